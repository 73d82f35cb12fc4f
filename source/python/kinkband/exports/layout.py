"""Finds the table of samples among the preambles, summaries and notes of an export."""
import csv
import re
from dataclasses import dataclass, field, replace
from typing import Optional

import numpy as np

from ..errors import InputError
from .numbers import is_number, parse_number

# Commas and spaces also occur inside numbers, so they come last.
DELIMITERS = ("\t", ";", "|", ",", " ")
COMMENT = re.compile(r"#(?![A-Z]+[/!?])")  # But not a spreadsheet's #N/A or #VALUE!.
RESTART = 0.2  # A column that is back within this share of its way belongs to a new test.


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    numbers: int
    """How many of the cells are numbers."""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_data(self) -> bool:
        return self.numbers >= 2 and not COMMENT.match(self.cells[0])

    @property
    def is_heading(self) -> bool:
        return self.numbers == 0 and sum(map(bool, self.cells)) >= 2


@dataclass
class RawTable:
    delimiter: str
    above: list[Row]
    """The text between the previous table and this one."""
    rows: list[Row] = field(default_factory=list)
    skipped: list[Row] = field(default_factory=list)

    @property
    def headings(self) -> list[list[str]]:
        return [row.cells for row in self.above if row.is_heading]


def find_table(text: str, origin: str, number: Optional[int] = None) -> RawTable:
    """The longest table, or the one with the given number, counted from 1."""
    lines = re.split(r"\r\n|\r|\n", text)
    tables = _group_into_tables(lines, _find_delimiter(lines))
    if not tables:
        raise InputError(f"{origin} has no table with two or more columns of numbers.")
    listing = "\n".join(f"    {index}: lines {table.rows[0].line} to {table.rows[-1].line}"
                        for index, table in enumerate(tables[:20], start=1))
    if number is not None:
        if number > len(tables):
            raise InputError(f"{origin} has no table {number}. Its tables are\n{listing}")
        return tables[number - 1]
    longest = max(tables, key=lambda table: len(table.rows))
    alike = [table for table in tables if _labels(table) == _labels(longest)]
    if not all(map(_continues, alike, alike[1:])):
        raise InputError(f"{origin} has several tables with the same columns, perhaps one for "
                         f"each specimen.\n  Choose one with --table NUMBER:\n{listing}")
    return replace(alike[0], rows=[row for table in alike for row in table.rows],
                   skipped=[row for table in alike for row in table.skipped])


def _labels(table: RawTable) -> list[list[str]]:
    return [[cell for cell in cells if not is_number(cell)] for cells in table.headings[-1:]]


def _continues(earlier: RawTable, later: RawTable) -> bool:
    """Whether a column that runs one way, such as the time, goes on, and none starts again."""
    goes_on = False
    for column in range(len(later.rows[0].cells)):
        cells = [row.cell(column) for row in [*earlier.rows, later.rows[0]]]
        mark = "," if earlier.delimiter != "," and any("," in cell for cell in cells) else "."
        *values, following = np.array([parse_number(cell, mark) for cell in cells], dtype=float)
        travel = values[-1] - values[0]
        if abs(travel) > 0.5 * np.ptp(values) and (following - values[0]) / travel < RESTART:
            return False
        goes_on |= bool(np.all(np.diff([*values, following]) * travel > 0))
    return goes_on


def _split(number: int, line: str, delimiter: str) -> Row:
    # Line by line, so that a stray quote in the preamble cannot swallow the table.
    try:
        cells: list[str] = next(csv.reader([line.strip() if delimiter == " " else line],
                                           delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, sum(map(is_number, cells)))


def _find_delimiter(lines: list[str]) -> str:
    sample = lines[::len(lines) // 500 + 1]
    counts = [sum(_split(0, line, delimiter).is_data for line in sample)
              for delimiter in DELIMITERS]
    return next(delimiter for delimiter, count in zip(DELIMITERS, counts)
                if 2 * count >= max(counts))


def _read_rows(lines: list[str], delimiter: str) -> list[Row]:
    """The numbers in a heading, such as that of the specimen, do not count."""
    rows: list[Row] = []
    below: Optional[Row] = None
    for number, line in reversed(list(enumerate(lines, start=1))):
        row = _split(number, line, delimiter)
        if below and 0 < row.numbers < below.numbers and len(row.cells) == len(below.cells):
            names = sum(cell[:1].isalpha() and not is_missing(cell) and is_number(value)
                        for cell, value in zip(row.cells, below.cells))
            if names > row.numbers:
                row = replace(row, numbers=0)
        below = row if row.is_data else below
        rows.append(row)
    return rows[::-1]


def _group_into_tables(lines: list[str], delimiter: str) -> list[RawTable]:
    tables: list[RawTable] = []
    text_rows: list[Row] = []
    for row in _read_rows(lines, delimiter):
        if not row.is_data:
            text_rows += [row] if row.cells else []
            continue
        if not tables or any(above.is_heading and not _lacks_values(above) for above in text_rows):
            tables.append(RawTable(delimiter, text_rows))
        else:
            tables[-1].skipped += text_rows
        tables[-1].rows.append(row)
        text_rows = []
    if tables:
        tables[-1].skipped += text_rows
    return tables


def is_missing(cell: str) -> bool:
    return cell.lower().strip("-–—#") in ("", "nan", "na", "n/a", "null", "none")


def _lacks_values(row: Row) -> bool:
    return all(map(is_missing, row.cells))
