"""Writes tables into doc/measurements.md."""
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "doc" / "measurements.md"
RUNS = ROOT / "output" / "measured"
"""Finished runs are kept here, so that an interrupted call goes on where it was."""


def number(value: float) -> str:
    return f"{value:.3f}" if value < 10 else f"{value:,.0f}"


def percent(error: float) -> str:
    return f"{error:+.0%}".replace("-", "−") if abs(error) >= 0.005 else "0%"


def replace_table(name: str, header: list[str], rows: list[list[str]]) -> None:
    """Replaces the table that follows the comment <!-- name -->."""
    table = "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])
    mark = f"<!-- {name} -->\n"
    text, count = re.subn(rf"{mark}(\|.*\n)*", lambda _: mark + table, PAGE.read_text("utf-8"))
    assert count == 1, f"{PAGE} has no place for the table {name}"
    PAGE.write_text(text, "utf-8")
