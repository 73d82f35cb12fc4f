"""Draws fields, layers and cells on the deformed body."""
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ..arrays import Floats
from ..figures import colour_range, new_figure
from ..results.layers import deform_lines
from ..results.section import Section
from ..units import Units, bracketed

COLOUR_LEVELS = 63  # Odd, so that zero lies inside a level and noise about it does not show.
WALL_COLOUR, WALL_MARGIN, WALL_SAMPLES = "#c8c8c8", 0.07, 300
BAND_LABEL = {"ha": "center", "va": "center", "fontsize": 7,
              "bbox": {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.5}}


def colour_scale(values: Floats, symmetric: bool = False) -> ScalarMappable:
    low, high = colour_range(values, symmetric)
    return ScalarMappable(Normalize(low, high), "RdBu_r" if low == -high else "viridis")


def panel_grid(section: Section, count: int, units: Units,
               extra_width: float = 0.85) -> tuple[Figure, list[Axes]]:
    """Side by side for a tall body, stacked for a flat one. Sizes are in inches."""
    width, height = np.ptp(section.deformed_points, axis=0)
    aspect = float(np.clip(height / width, 0.15, 4))
    columns = count if aspect > 1 else min(count, 2) if aspect > 0.4 else 1
    rows = -(-count // columns)
    panel_width = min(7.0 / columns - extra_width, 4.2 / aspect)
    figure = new_figure(columns * (panel_width + extra_width) + 0.9,
                        rows * (panel_width * aspect + 0.4) + 0.45)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    horizontal, vertical = (f"{name}{bracketed(units.length)}" for name in section.axis_names)
    for axes in grid.flat:
        axes.set(aspect="equal", xlabel=horizontal, ylabel=vertical)
        axes.label_outer()
    for axes in grid.flat[count:]:
        axes.remove()
    return figure, list(grid.flat[:count])


def draw_field(axes: Axes, section: Section, values: Floats, scale: ScalarMappable,
               layers: Floats) -> None:
    low, high = scale.get_clim()
    margin = 1e-6 * (high - low)
    axes.tricontourf(
        Triangulation(*section.deformed_points.T, section.triangles), values,
        np.linspace(low - margin, high + margin, COLOUR_LEVELS + 1),
        cmap=scale.cmap, norm=scale.norm)
    for collection in axes.collections:
        collection.set_rasterized(True)  # PDF viewers show seams between vector patches.
    axes.plot(*deform_lines(section, layers).T, color="black", linewidth=0.4)
    draw_walls(axes, section)


def view_bounds(section: Section) -> Floats:
    """The lower and the upper corner of the deformed body, with room for any walls."""
    points = section.deformed_points
    extent = np.ptp(points, axis=0)
    margin = np.minimum(WALL_MARGIN * extent.max(), extent) if section.walls else 0
    return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])


def draw_walls(axes: Axes, section: Section) -> None:
    """As far as they lie near the body."""
    if not section.walls:
        return
    low, high = view_bounds(section)
    grid = np.meshgrid(*np.linspace(low, high, WALL_SAMPLES).T)
    places = section.in_space(np.stack(grid, axis=-1))
    for wall in section.walls:
        distances = wall.distance(places)
        if distances.min() < 0 < distances.max():
            axes.contourf(*grid, distances, [2 * distances.min(), 0], colors=WALL_COLOUR, zorder=0)
            axes.contour(*grid, distances, [0], colors="#404040", linewidths=0.7)


def add_colour_bar(axes: Axes, scale: ScalarMappable) -> Axes:
    """An inset is as tall as the body, whatever its aspect ratio."""
    bar = axes.inset_axes([1.04, 0, 0.05, 1])
    axes.figure.colorbar(scale, cax=bar)
    return bar


def draw_cells(axes: Axes, section: Section) -> None:
    levels = np.arange(section.levels.min(), section.levels.max() + 1)
    colours = LinearSegmentedColormap.from_list(
        "levels", ["#f7f7f7", "#fee391", "#fe9929"], max(len(levels), 2))
    cells = PolyCollection(
        section.deformed_points[section.polygons], array=section.levels, cmap=colours,
        norm=BoundaryNorm(np.append(levels, levels[-1] + 1) - 0.5, len(levels)),
        edgecolors="#303030", linewidths=min(0.4, 15 / np.sqrt(len(section.levels))),
        rasterized=len(section.levels) > 20000)
    axes.add_collection(cells)
    if len(levels) > 1:
        add_colour_bar(axes, cells).set_yticks(levels)
