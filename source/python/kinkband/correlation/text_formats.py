"""The text exports of DICe, VIC and DaVis, and plain tables."""
import re
from pathlib import Path
from typing import Optional

import numpy as np

from ..errors import InputError
from ..exports.columns import Column, describe_columns
from ..exports.decoding import read_text
from ..exports.layout import find_table
from ..exports.reader import TableReader
from .vectors import FORMATS, FieldOptions, Vectors

PIXEL_UNITS = ("px", "pix", "pixel", "pixels")
LINES_TO_RECOGNISE = 200

DICE_COLUMNS = ("COORDINATE_X", "COORDINATE_Y", "DISPLACEMENT_X", "DISPLACEMENT_Y")
# VIC tells lengths from pixels by the letter case: those of VIC-3D, of VIC-2D, and the pixels.
VIC_COLUMNS = ((("X", "Y", "U", "V"), "mm"), (("x_c", "y_c", "u_c", "v_c"), "mm"),
               (("x", "y", "u", "v"), "px"))
# These cover MatchID's "coor.X" and "disp.Horizontal Displacement U", and ARAMIS's "x_undf".
POSITION = r"(coord(inate)?s?|coor|pos(ition)?|unde?f(ormed)?|ref(erence)?|image|world)*"
MOTION = r"(u|d|disp(l|lacements?)?|verschiebung)"
PLAIN_COLUMNS = (
    f"{POSITION}x{POSITION}0?", f"{POSITION}y{POSITION}0?",
    f"u|u1|{MOTION}[xu]|[xu]{MOTION}|{MOTION}?horizontal{MOTION}u?",
    f"v|u2|{MOTION}[yv]|[yv]{MOTION}|{MOTION}?vertical{MOTION}v?")


def recognise_text(text: str) -> Optional[str]:
    """The format, if the text is a displacement field."""
    lines = re.split(r"\r\n|\r|\n", text, maxsplit=LINES_TO_RECOGNISE)
    beginning = "\n".join(lines[:LINES_TO_RECOGNISE])
    if _davis_header(beginning):
        return "davis"
    try:
        columns = describe_columns(find_table(beginning, ""))
    except InputError:
        return None
    if _with_headings(columns, DICE_COLUMNS):
        return "dice"
    if _with_headings(columns, ("sigma",)) and _vic_columns(columns):
        return "vic"
    return "table" if all(_matching(columns, pattern) for pattern in PLAIN_COLUMNS) else None


def read_text_format(path: Path, options: FieldOptions) -> Vectors:
    text = read_text(path, options.encoding)
    kind = options.format or recognise_text(text) or "table"
    header = _davis_header(text) if kind == "davis" else ""
    reader = TableReader(str(path), find_table(text.replace(header, "", 1), str(path),
                                               options.table), options.decimal)
    chosen, units = _choose(path, kind, reader.columns, options)
    if header:
        units = _davis_units(path, header)
    rows = np.column_stack([reader.values(column) for column in chosen])

    for column in reader.columns:
        name = column.name.lower()
        # A point that could not be correlated has -1 there.
        if name in ("sigma", "match") and kind in ("dice", "vic"):
            rows[~(reader.values(column) >= 0)] = np.nan
        elif name in ("valid", "isvalid", "is_valid"):
            rows[~(reader.values(column) > 0)] = np.nan
    if kind == "davis":
        rows[~rows[:, 2:].any(axis=1)] = np.nan
    units = ["px" if unit.lower() in PIXEL_UNITS else unit for unit in units]
    # MatchID keeps the picture's axes when it scales them.
    has_pixels = any(column.unit.lower() in PIXEL_UNITS for column in reader.columns)
    return Vectors(kind, rows, units, units[0] == "px" or (kind == "table" and has_pixels))


def _choose(path: Path, kind: str, columns: list[Column],
            options: FieldOptions) -> tuple[list[Column], list[str]]:
    """The columns of x, y, u and v, and their units."""
    unit = "px" if kind == "dice" else ""
    if options.columns:
        candidates = [[column for column in columns
                       if name in (column.heading, column.name, str(column.index + 1))]
                      for name in options.columns]
    elif kind == "dice":
        candidates = _with_headings(columns, DICE_COLUMNS)
    elif kind == "vic":
        candidates, unit = _vic_columns(columns) or ([], "")
    elif len(columns) == 4 and not any(column.name for column in columns):
        candidates = [[column] for column in columns]
    else:
        # Where a quantity comes both in pixels and as a length, the length is taken.
        candidates = [[column for column in found if column.unit.lower() not in PIXEL_UNITS]
                      or found for found in (_matching(columns, each) for each in PLAIN_COLUMNS)]
    if [len(choice) for choice in candidates] != [1, 1, 1, 1]:
        raise InputError(f"{path} is read as {FORMATS[kind]}, but it is not clear which columns "
                         "are the positions and the displacements.\n  Choose with --columns X Y "
                         f"U V, by name or number: {', '.join(map(str, columns))}.")
    chosen = [choice[0] for choice in candidates]
    return chosen, [unit if column.heading.endswith("_c") else column.unit or unit
                    for column in chosen]


def _with_headings(columns: list[Column], names: tuple[str, ...]) -> list[list[Column]]:
    """Empty unless all are there."""
    found = [[column for column in columns
              if re.fullmatch(rf"{name}\s*([(\[].*)?", column.heading)] for name in names]
    return found if all(found) else []


def _vic_columns(columns: list[Column]) -> Optional[tuple[list[list[Column]], str]]:
    return next(((found, unit) for names, unit in VIC_COLUMNS
                 if (found := _with_headings(columns, names))), None)


def _matching(columns: list[Column], pattern: str) -> list[Column]:
    def letters(column: Column) -> str:
        # The v of "disp_v" is no volt.
        name = column.heading if column.unit.lower() == "v" else column.name
        return re.sub(r"[\W_]", "", name.lower())

    return [column for column in columns if re.fullmatch(pattern, letters(column))]


def _davis_header(text: str) -> str:
    match = re.match(r'\s*"?#DaVis[^\r\n]*', text)
    return match[0] if match else ""


def _davis_units(path: Path, header: str) -> list[str]:
    """It ends with the name and the unit of x, of y, and of the vectors."""
    words = re.findall(r'"([^"]*)"', header)
    if len(words) < 6 or "2D-vector" not in header:
        raise InputError(f"{path}: its first line is not that of DaVis's 2D vectors.\n  Export "
                         "those, or use --format table with --columns and --scale.")
    return [words[1], words[3], words[5], words[5]]
