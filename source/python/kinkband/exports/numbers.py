"""Numbers with a decimal point or comma, and perhaps with grouped thousands."""
import math
import re
from typing import Iterable, Optional

PLAIN_SIGNS = str.maketrans("−–’", "--'")


def _pattern(decimal: str, grouping: str) -> "re.Pattern[str]":
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{grouping} ']\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_number(cell: str) -> bool:
    text = cell.translate(PLAIN_SIGNS)
    return any(pattern.fullmatch(text) for pattern in PATTERNS.values())


def parse_number(cell: str, decimal: str) -> Optional[float]:
    text = cell.translate(PLAIN_SIGNS)
    if not PATTERNS[decimal].fullmatch(text):
        return None
    value = float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return value if math.isfinite(value) else None


def evident_decimal_mark(cells: Iterable[str]) -> Optional[str]:
    """The mark of the first number that can be read in one way only, unlike 1,234."""
    for cell in cells:
        marks = [mark for mark in PATTERNS if parse_number(cell, mark) is not None]
        if len(marks) == 1:
            return marks[0]
    return None
