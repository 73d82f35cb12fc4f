"""Reads the bulk data of Nastran.

meshio ignores coordinate systems and included files, and stumbles over optional fields.
"""
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..exports.decoding import read_text
from .plain_mesh import Block, PlainMesh

# For each card, meshio's cell types by their number of nodes.
ELEMENTS = {
    **dict.fromkeys(["CROD", "CBAR", "CBEAM"], {2: "line"}),
    **dict.fromkeys(["CTRIA3", "CTRIAR"], {3: "triangle"}),
    **dict.fromkeys(["CQUAD4", "CQUADR", "CSHEAR"], {4: "quad"}),
    "CTRIA6": {3: "triangle", 6: "triangle6"},
    "CQUAD8": {4: "quad", 8: "quad8"},
    "CQUAD": {4: "quad", 8: "quad8", 9: "quad9"},
    "CTETRA": {4: "tetra", 10: "tetra10"},
    **dict.fromkeys(["CPYRAM", "CPYRA"], {5: "pyramid", 13: "pyramid13"}),
    "CPENTA": {6: "wedge", 15: "wedge15"},
    "CHEXA": {8: "hexahedron", 20: "hexahedron20"}}
UPRIGHT_EDGES_LAST = {"wedge15": [*range(9), 12, 13, 14, 9, 10, 11],
                      "hexahedron20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]}
"""meshio lists the middles of the upright edges last. Nastran and Exodus have them second."""
HARMLESS = re.compile(r"PARAM|MDLPRM|CORD[12][RCS]|GRDSET|EIG\w+|NLPARM")
DEEPEST_INCLUDE = 20

Line = tuple[str, str]
"""Its origin, as FILE:NUMBER, and its text."""


@dataclass(frozen=True)
class Card:
    name: str
    fields: list[str]
    origin: str

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def number(self, index: int) -> float:
        """A blank field is zero, and an exponent may lack its E, as in 1.5-3."""
        text = self.text(index).upper().replace("D", "E") or "0"
        try:
            return float(re.sub(r"(?<=[\d.])([+-])", r"E\1", text))
        except ValueError as error:
            raise self.fault(f"has {self.text(index)!r} where a number is expected") from error

    def point(self, first: int) -> Floats:
        return np.array([self.number(first + k) for k in range(3)])

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.origin}: this {self.name} {cause}.\n"
                          "  Mend the line, or export the mesh again.")


def read_nastran(path: Path) -> tuple[PlainMesh, list[str]]:
    """Returns the mesh, and phrases that name what has not been read."""
    lines, unread = _bulk_data(path)
    cards = list(_cards(lines))
    numbers, points = _grids(cards)
    unread |= {f"the cards {card.name}" for card in cards if card.name not in ("GRID", *ELEMENTS)
               and not HARMLESS.fullmatch(card.name)}
    unread |= {f"the supports on the cards {card.name}" for card in cards
               if card.name in ("GRID", "GRDSET") and card.text(6).strip("0")}
    cells, properties = defaultdict(list), defaultdict(list)
    for card in cards:
        if kinds := ELEMENTS.get(card.name):
            nodes = [int(card.number(2 + k)) for k in range(max(kinds))]
            count = np.count_nonzero(nodes)
            if count not in kinds or 0 in nodes[:count]:
                raise card.fault("lacks some of its nodes")
            if undefined := [node for node in nodes[:count] if node not in numbers]:
                raise card.fault(f"has the node {undefined[0]}, which no GRID defines")
            order = UPRIGHT_EDGES_LAST.get(kinds[count], range(count))
            cells[kinds[count]].append([numbers[nodes[k]] for k in order])
            properties[kinds[count]].append(int(card.number(1) or card.number(0)))
            if any(text.strip("0.") for text in card.fields[2 + max(kinds):]):
                unread.add(f"the angles, offsets and thicknesses on the cards {card.name}")
    return PlainMesh(points, [Block(kind, np.array(nodes)) for kind, nodes in cells.items()],
                     cell_data={"nastran:ref": list(map(np.array, properties.values()))}
                     ), sorted(unread)


def _grids(cards: list[Card]) -> tuple[dict[int, int], Floats]:
    """The row of each GRID by its number, and the positions in the basic system."""
    systems = {int(card.number(0)): card for card in cards if card.name.startswith("CORD")}
    default = next((card.number(1) for card in cards if card.name == "GRDSET"), 0)

    def in_basic(card: Card, system: int, point: Floats, depth: int = 0) -> Floats:
        if system == 0:
            return point
        if (frame := systems.get(system)) is None or not frame.name.startswith("CORD2") \
                or depth > len(systems):
            raise card.fault(f"refers to the coordinate system {system}, which no CORD2R, CORD2C "
                             "or CORD2S defines")
        origin, on_z, in_xz = (in_basic(frame, int(frame.number(1)), frame.point(first), depth + 1)
                               for first in (2, 5, 8))
        z, y = on_z - origin, np.cross(on_z - origin, in_xz - origin)
        if not y.any():
            raise frame.fault("has three points on one line")
        axes = np.array([axis / np.linalg.norm(axis) for axis in (np.cross(y, z), y, z)])
        place: Floats = origin + _rectangular(frame.name[-1], point) @ axes
        return place

    numbers: dict[int, int] = {}
    points: list[Floats] = []
    for card in cards:
        if card.name == "GRID":
            if numbers.setdefault(int(card.number(0)), len(points)) != len(points):
                raise card.fault("repeats the number of another")
            points.append(in_basic(card, int(card.number(1) if card.text(1) else default),
                                   card.point(2)))
    return numbers, np.reshape(points, (-1, 3))


def _rectangular(kind: str, point: Floats) -> Floats:
    """From (R, θ, z) for the kind C, and from (R, θ, φ) for S. The angles are in degrees."""
    radius, (theta, phi) = point[0], np.radians(point[1:])
    if kind == "C":
        return np.array([radius * np.cos(theta), radius * np.sin(theta), point[2]])
    if kind == "S":
        return np.array([radius * np.sin(theta) * np.cos(phi), radius * np.sin(theta) * np.sin(phi),
                         radius * np.cos(theta)])
    return point


def _bulk_data(path: Path) -> tuple[list[Line], set[str]]:
    """The lines between BEGIN BULK and ENDDATA, and a phrase for any that follow those."""
    lines = list(_lines(path, path.parent, 0))
    starts = [k for k, (_, line) in enumerate(lines) if re.match(r"\s*BEGIN\b", line, re.I)]
    for origin, line in (lines[k] for k in starts):
        if line.upper().split() != ["BEGIN", "BULK"]:
            raise InputError(f"{origin}: superelements and parts are not supported.\n"
                             "  Export the body as one bulk data section.")
    lines = [line for k, line in enumerate(lines) if k not in starts][min(starts, default=0):]
    is_end = [line.strip().upper().startswith("ENDDATA") for _, line in lines] + [True]
    end = is_end.index(True)
    return lines[:end], set() if all(is_end[end:]) else {
        f"the lines after the ENDDATA at {lines[end][0]}"}


def _cards(lines: list[Line]) -> Iterator[Card]:
    card, open_mark, marks = None, "", set()
    for origin, line in lines:
        head, fields, mark = _fields(origin, line)
        if any("=" in text for text in (head, *fields)):
            raise InputError(f"{origin}: cards that repeat others with = are not supported.\n"
                             "  Export a file that lists all of them.")
        if card and head[:1] in ("", "+", "*"):
            # A mark with a name may continue any earlier card that ends with the same.
            if (name := head[1:].strip()) != open_mark and name in marks:
                raise InputError(f"{origin}: the continuation {head} does not follow its card.\n"
                                 "  Move it there, or export the mesh again.")
            card.fields.extend(fields)
        else:
            if card:
                yield card
            card = Card(head.rstrip("*_"), fields, origin)
        if open_mark := mark[1:].strip():
            marks.add(open_mark)
    if card:
        yield card


def _fields(origin: str, line: str) -> tuple[str, list[str], str]:
    """The first field, those of data, and the mark of continuation.

    A line has eight short fields of data, or four long ones after a star.
    """
    if "," not in line:
        line = line.upper().expandtabs(8)
        width = 16 if "*" in line[:8] else 8
        return line[:8].strip(), [line[at:at + width].strip() for at in range(8, 72, width)], \
            line[72:80]
    head, *fields = (text.strip() for text in line.upper().rstrip(", ").split(","))
    count = 4 if "*" in head else 8
    mark, *rest = fields[count:] or [""]
    # Some programs write on where the mark would stand, and do not start a new line.
    if re.fullmatch(r"[-+]?\d*\.[-+\dED]*|-?\d+", mark):
        return head, fields, ""
    if rest:
        raise InputError(f"{origin}: this line goes on after its tenth field, which is no number.\n"
                         "  Start a new line there.")
    return head, (fields + [""] * count)[:count], mark


def _lines(path: Path, folder: Path, depth: int) -> Iterator[Line]:
    """Each line that is no comment with its origin, and with included files in their place."""
    lines = enumerate(read_text(path, None).splitlines(), start=1)
    for number, line in lines:
        if not re.match(r"\s*INCLUDE\b", line, re.I):
            if content := line.partition("$")[0].rstrip():
                yield f"{path}:{number}", content
            continue
        # A name in quotes may go on over several lines.
        while line.count("'") == 1:
            line += next(lines, (0, "'"))[1].strip()
        name = line.split("'")[1] if "'" in line else line.strip()[len("INCLUDE"):].strip(' "')
        files = [each / name for each in (folder, path.parent) if (each / name).is_file()]
        if not files or depth == DEEPEST_INCLUDE:
            raise InputError(f"{path}:{number}: the included file {name!r} "
                             + ("includes itself." if files else "is not found.")
                             + "\n  Mend the name, or put the file beside this one.")
        yield from _lines(files[0], folder, depth + 1)
