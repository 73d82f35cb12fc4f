"""The look of all figures, and saving them."""
import io
import zlib
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .arrays import Floats

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7"

ROUND_OFF = 1e-9

LABEL_WIDTH = 0.85  # In inches: room for the name of a vertical axis and numbers of six digits.

# Run-length encoding is the fastest of zlib's strategies, and suits the plain areas of a plot.
PNG_OPTIONS = {"dpi": 150, "pil_kwargs": {"compress_type": zlib.Z_RLE}}

STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "axes.prop_cycle": matplotlib.cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE]),
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-3, 6),
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "text.usetex": False,  # TeX would interpret the names of cases and boundaries.
}


class ShownFigure(Figure):  # type: ignore[misc]  # matplotlib has no types here.
    """A figure that a notebook shows, though pyplot does not know it."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=110)
        return stream.getvalue()


def new_figure(width: float, height: float, is_laid_out: bool = False) -> Figure:
    """An empty figure. Sizes are in inches.

    The automatic layout takes as long as the drawing, so a caller may place the axes itself.
    """
    matplotlib.rcParams.update(STYLE)
    return ShownFigure(figsize=(width, height), layout=None if is_laid_out else "constrained")


def plot_grid(width: float, height: float, rows: int = 1, columns: int = 1,
              has_right_axis: bool = False) -> tuple[Figure, list[Axes]]:
    """A figure with a grid of plots, row by row, and with room for their titles and labels."""
    figure = new_figure(width, height, is_laid_out=True)
    cell = np.array([(width - (LABEL_WIDTH if has_right_axis else 0.15)) / columns,
                     (height - 0.2) / rows])
    lower_left, upper_right = np.array([LABEL_WIDTH, 0.3]), np.array([0, 0.27])
    corners = [cell * [column, row] + lower_left + [0, 0.2]
               for row in reversed(range(rows)) for column in range(columns)]
    size = (cell - lower_left - upper_right) / [width, height]
    return figure, [figure.add_axes([*corner / [width, height], *size]) for corner in corners]


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as a formula."""
    return text.encode(errors="replace").decode().replace("$", r"\$")


def colour_range(values: Floats, symmetric: bool = False) -> tuple[float, float]:
    """Symmetric about zero on request, or where both signs matter."""
    low, high = float(values.min()), float(values.max())
    largest = max(-low, high)
    if largest < ROUND_OFF:
        return -ROUND_OFF, ROUND_OFF
    if symmetric or min(-low, high) > 0.2 * largest:
        return -largest, largest
    # A uniform field should not have its round-off spread over all colours.
    margin = max(0.0, 1e-3 * largest - (high - low)) / 2
    return low - margin, high + margin


def save_figure(figure: Figure, folder: Path, name: str) -> Path:
    """Writes NAME.png and NAME.pdf, and returns the path of the first."""
    picture = folder / f"{name}.png"
    # Laid out once here; otherwise each file would cost a second drawing.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    figure.savefig(picture, **PNG_OPTIONS)
    # Only the smooth colours of a field are pixels in the PDF file. Lines and text are not.
    figure.savefig(folder / f"{name}.pdf", dpi=150, metadata={"CreationDate": None})
    return picture
