"""The numbers in the columns of a table."""
from collections import Counter
from typing import Optional

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .columns import Column, Quantity, candidates_for, describe_columns, unit_scale
from .layout import RawTable, is_missing
from .numbers import evident_decimal_mark, is_number, parse_number


class TableReader:
    def __init__(self, origin: str, table: RawTable, decimal: Optional[str]) -> None:
        self._origin = origin
        self._table = table
        self._decimal = decimal
        self._drop_footer()
        self._check_widths()
        self.columns = describe_columns(table)

    def read(self, quantity: Quantity, choice: Optional[str],
             unit: Optional[str]) -> tuple[Column, Floats]:
        """The column of a quantity, in its base unit."""
        candidates = candidates_for(quantity, self.columns, choice)
        flag = f"--{quantity.option}-column NAME or NUMBER"
        if not candidates:
            wanted = f'"{choice}"' if choice else f"that is recognised as the {quantity.name}"
            raise InputError(f"{self._origin} has no column {wanted}.\n"
                             f"  Choose with {flag}: {', '.join(map(str, self.columns))}.")
        if len(candidates) > 1 and not self._are_mirrored(candidates):
            raise InputError(f"{self._origin} has several columns that could be the "
                             f"{quantity.name}: {', '.join(map(str, candidates))}.\n"
                             f"  Choose with {flag}.")
        column = candidates[0]
        return column, unit_scale(quantity, column, unit, self._origin) * self.values(column)

    def _drop_footer(self) -> None:
        """Rows such as "Mean" or "Total" begin with a word, unlike the samples."""
        rows = self._table.rows
        usual = rows[len(rows) // 2]
        while rows[-1].cells[0][:1].isalpha() and not usual.cells[0][:1].isalpha():
            self._table.skipped.append(rows.pop())
        # An export that was cut off may stop in the middle of a number.
        if len(rows) > 1 and len(rows[-1].cells) < min(len(row.cells) for row in rows[:-1]):
            self._table.skipped.append(rows.pop())

    def _check_widths(self) -> None:
        """Numbers beyond the last heading show that cells have been split or shifted."""
        table = self._table
        usual = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
        width = max(map(len, table.headings[-2:]), default=usual)
        for row in table.rows:
            if table.delimiter != " " and any(map(is_number, row.cells[width:])):
                raise InputError(f"{self._origin}:{row.line}: {len(row.cells)} values stand "
                                 f"under {width} headings.\n  If the numbers have decimal commas, "
                                 "export them with semicolons or tabs between the columns.")

    def _are_mirrored(self, columns: list[Column]) -> bool:
        """Instron machines write both "Load" and its negative, "Compressive load"."""
        return len({column.unit for column in columns}) == 1 and all(
            len({row.cell(column.index).lstrip("+-−") for column in columns}) == 1
            for row in self._table.rows)

    def values(self, column: Column) -> Floats:
        """NaN where the file has none."""
        decimal = self._decimal or self._decimal_mark(column)
        values = np.full(len(self._table.rows), np.nan)
        for index, row in enumerate(self._table.rows):
            cell = row.cell(column.index)
            if is_missing(cell):
                continue
            value = parse_number(cell, decimal)
            if value is None:
                mark = "point" if decimal == "." else "comma"
                raise InputError(f'{self._origin}:{row.line}: "{cell}" in column {column} is not '
                                 f"a number with a decimal {mark}.\n  Correct or delete the line.")
            values[index] = value
        return values

    def _decimal_mark(self, column: Column) -> str:
        rows = self._table.rows
        mark = (evident_decimal_mark(row.cell(column.index) for row in rows)
                or evident_decimal_mark(cell for row in rows for cell in row.cells))
        if mark or self._table.delimiter == ",":
            return mark or "."
        for row in rows:
            cell = row.cell(column.index)
            if parse_number(cell, ".") != parse_number(cell, ","):
                raise InputError(f'{self._origin}:{row.line}: "{cell}" may have a decimal mark '
                                 "or grouped thousands.\n"
                                 "  Decide with --decimal point or --decimal comma.")
        return "."
