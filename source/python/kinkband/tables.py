"""Tables as CSV files and as aligned text."""
import csv
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence, Union

Cell = Union[str, int, float, None]


def format_cell(cell: Cell, digits: int = 6) -> str:
    if _is_missing(cell):
        return "-"
    return f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell)


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def write_csv(self, path: Path) -> None:
        with path.open("w", newline="", encoding="utf-8", errors="replace") as stream:
            csv.writer(stream).writerows(
                [_csv_cell(cell) for cell in row] for row in [self.header, *self.rows])

    def as_text(self, digits: int = 6) -> str:
        lines = [[format_cell(cell, digits) for cell in row] for row in [self.header, *self.rows]]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join("  ".join([line[0].ljust(widths[0]),
                                    *map(str.rjust, line[1:], widths[1:])]) for line in lines)


def _is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        try:
            float(cell)
        except ValueError:
            return "'" + cell  # A spreadsheet would evaluate it as a formula.
    return None if _is_missing(cell) else cell
