"""Finds the table of samples among the preambles, summaries and notes of an export."""
import csv
import re
from dataclasses import dataclass, field
from typing import Optional

from ..errors import InputError
from .numbers import is_number

# Commas and spaces also occur inside numbers, so they come last.
DELIMITERS = ("\t", ";", "|", ",", " ")
COMMENT = re.compile(r"#(?![A-Z]+[/!?])")  # But not a spreadsheet's #N/A or #VALUE!.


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
    if sum(table.headings[-1:] == longest.headings[-1:] for table in tables) > 1:
        raise InputError(f"{origin} has several tables with the same columns, perhaps one for "
                         f"each specimen.\n  Choose one with --table NUMBER:\n{listing}")
    return longest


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


def _group_into_tables(lines: list[str], delimiter: str) -> list[RawTable]:
    tables: list[RawTable] = []
    text_rows: list[Row] = []
    for number, line in enumerate(lines, start=1):
        row = _split(number, line, delimiter)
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
