"""Figures of a plate: where its bands lie, and how they grow with the load."""
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.tri import Triangulation

from ..arrays import Floats
from ..figures import BLUE, RED, new_figure
from ..results.load_curve import LoadCurve
from ..results.run import Run
from ..results.section import Section
from ..units import Units, bracketed
from .body_view import add_colour_bar

CRUSH_COLOURS = LinearSegmentedColormap.from_list("crush", ["#d9dde1", "#f0a060", RED, "#501000"])


def crush_figure(sections: dict[str, Section], units: Units) -> Figure:
    """The undeformed plate, and beside it a zoom on its bands for each titled section."""
    first = next(iter(sections.values()))
    low, high = _window(first)
    largest = max(float(section.values["crush"].max()) for section in sections.values())
    # The root lets the faint tip of a band show beside its crushed root.
    scale = ScalarMappable(PowerNorm(0.5, 0, largest or 1), CRUSH_COLOURS)

    figure = new_figure(7.5, 4.4)
    grid = figure.add_gridspec(len(sections), 2, width_ratios=[2, 3])
    whole = figure.add_subplot(grid[:, 0])
    _draw_plate(whole, first, scale, units)
    whole.add_patch(Rectangle(low, *(high - low), fill=False, linewidth=0.6))
    for row, (title, section) in enumerate(sections.items()):
        zoom = figure.add_subplot(grid[row, 1])
        _draw_plate(zoom, section, scale, units)
        zoom.set(title=title, xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        add_colour_bar(zoom, scale).set_ylabel("Crush γ")
    return figure


def _window(section: Section) -> Floats:
    """The corners of a box around all that has crushed, or else of the whole plate."""
    crushed = section.points[section.values["crush"] > 0]
    if not len(crushed):
        return np.array(section.bounds)
    centre, extent = (crushed.min(axis=0) + crushed.max(axis=0)) / 2, np.ptp(crushed, axis=0)
    half = np.maximum(0.7 * extent, max(0.35 * extent.max(), 0.02 * np.ptp(section.points)))
    return np.array([centre - half, centre + half])


def _draw_plate(axes: Axes, section: Section, scale: ScalarMappable, units: Units) -> None:
    axes.tripcolor(Triangulation(*section.points.T, section.triangles),
                   np.maximum(section.values["crush"], 0), shading="gouraud", cmap=scale.cmap,
                   norm=scale.norm, rasterized=True)
    length = bracketed(units.length)
    axes.set(aspect="equal", xlabel=f"x{length}", ylabel=f"y{length}")


def growth_figure(run: Run, curve: LoadCurve, units: Units) -> Figure:
    """The length and the overlap of the band, up to the highest load."""
    ultimate = run.summary["ultimate"]
    before = run.column("time") < ultimate["time"]
    loads = np.append(curve.load[before], ultimate["load"]) / (curve.area or 1)
    figure = new_figure(7.5, 3.2)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, column, label in zip(panels, ("band_length", "band_overlap"),
                                   ("Length of the longest band", "Largest overlap")):
        axes.plot(np.append(run.column(column)[before], ultimate[column]), loads, ".-", color=BLUE)
        axes.plot(ultimate[column], loads[-1], "*", markersize=11, color="black",
                  label="Highest load")
        axes.set(xlabel=label + bracketed(units.length), ylim=(0, None))
        axes.locator_params(axis="x", nbins=5)
        axes.grid(alpha=0.25)
    panels[0].set_ylabel(f"Nominal stress{bracketed(units.stress)}" if curve.area
                         else f"Load{bracketed(units.force(2))}")
    panels[0].legend(loc="lower right")
    return figure
