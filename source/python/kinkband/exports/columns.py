"""Recognises the columns of a table, and their units."""
import re
from dataclasses import dataclass
from typing import Optional

from ..errors import InputError
from ..units import FORCES, LENGTHS, STRESSES
from .layout import RawTable, is_missing


@dataclass(frozen=True)
class Quantity:
    name: str
    words: str
    """A pattern for column names. Dots stand for accents, which code pages disagree on."""
    units: dict[str, float]
    """As multiples of the first."""
    option: str
    """The stem of the options that choose its column and unit."""

    @property
    def unit(self) -> str:
        return next(iter(self.units))

    def scale_of(self, unit: str) -> Optional[float]:
        """Letter case matters only where it must: mN and MN."""
        if unit in self.units:
            return self.units[unit]
        scales = [scale for name, scale in self.units.items() if name.lower() == unit.lower()]
        return scales[0] if len(scales) == 1 else None


LOAD = Quantity("load", r"load|force|kraft|\blast\b|belastung|\bcharge\b|effort|^f$", FORCES,
                "load")
DISPLACEMENT = Quantity(
    "displacement", r"disp|extension|position|stroke|travel|crosshead|elongation|deflection|"
    r"shortening|d.{1,2}formation|weg|verschiebung|verformung|stauchung|dehnung|l.{1,2}ngen.{1,2}nd"
    r"|d.{1,2}placement|course|allongement|traverse|.crasement", LENGTHS, "displacement")
STRESS = Quantity("stress", r"stress|spannung|contrainte|^tau|^sigma", STRESSES, "load")
STRAIN = Quantity(
    "strain", r"strain|dehnung|stauchung|gleitung|d.{1,2}formation|^gamma|^eps",
    {"mm/mm": 1, "m/m": 1, "in/in": 1, "rad": 1, "1": 1, "%": 1e-2, "mm/m": 1e-3, "μm/m": 1e-6,
     "um/m": 1e-6, "με": 1e-6, "microstrain": 1e-6}, "displacement")
OTHER_UNITS = re.compile(r"s|sec|ms|min|h|%|[kmg]?pa|psi|ksi|v|.?c|px|pixels?|deg|rad|.+/.+",
                         re.IGNORECASE)
FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
"""Turns the signs of East Asian keyboards into those of ASCII."""


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    unit: str
    heading: str
    """As written, before a unit is split off."""

    def __str__(self) -> str:
        return f'{self.index + 1} "{self.name}"' + (f" ({self.unit})" if self.unit else "")


def describe_columns(table: RawTable) -> list[Column]:
    width = max(len(row.cells) for row in table.rows)
    rows = table.above
    units: list[str] = []
    if rows and _is_units_row(rows[-1].cells):
        units, rows = rows[-1].cells, rows[:-1]
    names: list[str] = next((row.cells for row in reversed(rows) if row.is_heading), [])
    if table.delimiter == " ":
        names = _join_bracketed_units(names[1:] if names[:1] == ["#"] else names)
        if len(names) != width:
            names = []  # Names of several words cannot be matched to their columns.

    columns = []
    for index in range(width):
        heading = names[index].lstrip("# ").strip('"') if index < len(names) else ""
        name, unit = _split_unit(heading.translate(FULL_WIDTH))
        if index < len(units) and not unit:
            unit = units[index].translate(FULL_WIDTH).strip("()[]- ")
        columns.append(Column(index, name, unit, heading))
    return columns


def candidates_for(quantity: Quantity, columns: list[Column],
                   choice: Optional[str]) -> list[Column]:
    """The columns that the user's choice, or else names and units, leave."""
    if choice is not None:
        wanted = _split_unit(choice.strip())[0].casefold()
        return [column for column in columns
                if wanted in (column.name.casefold(), str(column.index + 1))]
    named = [column for column in columns
             if re.search(quantity.words, column.name.replace("_", " "), re.IGNORECASE)]
    measured = [column for column in columns if quantity.scale_of(column.unit)]
    return ([column for column in named if column in measured or not _is_unit(column.unit)]
            or measured)


def unit_scale(quantity: Quantity, column: Column, override: Optional[str], origin: str) -> float:
    scale = quantity.scale_of(override or column.unit)
    if scale is None:
        problem = f"is not in a known unit of {quantity.name}" if column.unit else "has no unit"
        raise InputError(f"{origin}: column {column} {problem}.\n"
                         f"  Give it with --{quantity.option}-unit: {', '.join(quantity.units)}.")
    return scale


def _is_unit(text: str) -> bool:
    return bool(LOAD.scale_of(text) or DISPLACEMENT.scale_of(text) or OTHER_UNITS.fullmatch(text))


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    units = [cell for cell in filled
             if re.fullmatch(r"[(\[].*[)\]]", cell) or (len(cell) <= 6 and _is_unit(cell))]
    return 2 * len(units) > len(filled)


def _split_unit(heading: str) -> tuple[str, str]:
    """Reads "Load (kN)", "Kraft [N]", "F / kN", "Weg in mm" and "load_kN"."""
    bracketed = re.fullmatch(r"(.*?)[\s_]*[(\[]([^(\[]*)[)\]]", heading, re.DOTALL)
    if bracketed:
        return bracketed[1], bracketed[2].strip()
    trailing = re.fullmatch(r"(.+?)(?: in | en |[\s_/,]+)([^\s_/,]+(?:/\w+)?)", heading)
    if trailing and _is_unit(trailing[2]):
        return trailing[1], trailing[2]
    return heading, ""


def _join_bracketed_units(words: list[str]) -> list[str]:
    names: list[str] = []
    for word in words:
        if names and word.startswith(("(", "[")):
            names[-1] += " " + word
        else:
            names.append(word)
    return names
