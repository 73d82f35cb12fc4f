"""An A4 page, on which rows of text are set from the top down. Lengths are in inches."""
import textwrap
from dataclasses import dataclass
from typing import Sequence

from matplotlib.lines import Line2D

from ..figures import literal, new_figure

A4 = 8.27, 11.69
MARGIN = 0.6
TEXT_WIDTH = A4[0] - 2 * MARGIN


@dataclass(frozen=True)
class Row:
    """Texts side by side, each in its share of the width."""
    cells: Sequence[str]
    shares: Sequence[float]
    size: float = 8
    """That of the font, in points."""
    weight: str = "normal"
    colour: str = "black"
    gap: float = 0.03
    """The space below the row."""

    def wrapped(self) -> list[list[str]]:
        """The lines of each cell."""
        # A letter of matplotlib's font is about this share of its size wide.
        letter = (0.64 if self.weight == "bold" else 0.55) * self.size / 72
        return [textwrap.wrap(text, int(share * TEXT_WIDTH / letter) - 1, max_lines=5,
                              placeholder=" …") for text, share in zip(self.cells, self.shares)]

    @property
    def height(self) -> float:
        return max(1, *map(len, self.wrapped())) * 1.35 * self.size / 72 + self.gap


class Sheet:
    def __init__(self) -> None:
        self.figure = new_figure(*A4, is_laid_out=True)
        self.room = A4[1] - MARGIN
        """The height of what is still empty."""

    def reserve(self, height: float) -> tuple[float, float]:
        """Leaves room for a drawing, and returns its lower and upper end as shares of the page."""
        self.room -= height + 0.1
        return (self.room + 0.1) / A4[1], (self.room + 0.1 + height) / A4[1]

    def write(self, row: Row) -> None:
        left = MARGIN
        for lines, share in zip(row.wrapped(), row.shares):
            self.figure.text(left / A4[0], self.room / A4[1], literal("\n".join(lines)), va="top",
                             fontsize=row.size, fontweight=row.weight, color=row.colour,
                             linespacing=1.3)
            left += share * TEXT_WIDTH
        self.room -= row.height

    def paragraph(self, text: str, size: float, weight: str = "normal",
                  colour: str = "black") -> None:
        self.write(Row([text], [1], size, weight, colour, gap=0.1))

    def signature(self) -> None:
        self.room = MARGIN
        for start, end in ((0, 0.55), (0.6, 1)):
            ends = [(MARGIN + share * TEXT_WIDTH) / A4[0] for share in (start, end)]
            self.figure.add_artist(Line2D(ends, [(MARGIN + 0.04) / A4[1]] * 2, color="0.35",
                                          linewidth=0.6))
        self.write(Row(["Checked by", "Date"], [0.6, 0.4], colour="0.35"))
