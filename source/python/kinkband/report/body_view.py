"""Draws fields, layers and cells on the deformed body."""
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection, TriMesh
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ..arrays import Floats
from ..figures import colour_range, new_figure
from ..results.layers import deform_lines
from ..results.section import Section
from ..units import Units, bracketed

WALL_COLOUR, WALL_MARGIN, WALL_SAMPLES = "#c8c8c8", 0.07, 300
TITLE_HEIGHT, LABEL_MARGINS = 0.35, np.array([0.7, 0.45])  # In inches.
BAND_LABEL = {"ha": "center", "va": "center", "fontsize": 7,
              "bbox": {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.5}}


def colour_scale(values: Floats, symmetric: bool = False) -> ScalarMappable:
    low, high = colour_range(values, symmetric)
    return ScalarMappable(Normalize(low, high), "RdBu_r" if low == -high else "viridis")


def panel_grid(section: Section, count: int, units: Units,
               extra_width: float = 0.85) -> tuple[Figure, list[Axes]]:
    """Side by side for a tall body, stacked for a flat one. Sizes are in inches."""
    low, high = view_bounds(section)
    aspect = float(np.clip((high[1] - low[1]) / (high[0] - low[0]), 0.15, 4))
    columns = count if aspect > 1 else min(count, 2) if aspect > 0.4 else 1
    rows = -(-count // columns)
    width = min(7.0 / columns - extra_width, 4.2 / aspect)
    cell = np.array([width + extra_width, width * aspect + TITLE_HEIGHT])
    size = cell * [columns, rows] + LABEL_MARGINS + [max(0.85 - extra_width, 0) + 0.2, 0]
    figure = new_figure(size[0], size[1], is_laid_out=True)

    all_axes: list[Axes] = []
    for row, column in (divmod(index, columns) for index in range(count)):
        corner = LABEL_MARGINS + cell * [column, rows - 1 - row]
        axes = figure.add_axes([*corner / size, width / size[0], width * aspect / size[1]])
        frame_body(axes, section, units)
        if column > 0:
            axes.set_ylabel("")
        if len(all_axes) + columns < count:
            axes.set_xlabel("")
        axes.tick_params(labelleft=column == 0, labelbottom=bool(axes.get_xlabel()))
        all_axes.append(axes)
    return figure, all_axes


def frame_body(axes: Axes, section: Section, units: Units) -> None:
    """Shows the part in view, to scale, with the names and the units of the axes."""
    across, up = view_bounds(section).T
    horizontal, vertical = (f"{name}{bracketed(units.length)}" for name in section.axis_names)
    axes.set(aspect="equal", xlabel=horizontal, ylabel=vertical, xlim=across, ylim=up)
    axes.locator_params(nbins=5)


def draw_field(axes: Axes, section: Section, values: Floats, scale: ScalarMappable,
               layers: Floats) -> None:
    # It is rasterized, since PDF viewers show seams between vector patches. Unlike tripcolor(),
    # this finds the limits without making a path of every triangle.
    points = section.deformed_points
    axes.add_collection(TriMesh(Triangulation(*points.T, section.triangles), array=values,
                                cmap=scale.cmap, norm=scale.norm, rasterized=True), autolim=False)
    axes.update_datalim(points)
    axes.autoscale_view()
    draw_lines(axes, section, layers)
    draw_walls(axes, section)


def draw_lines(axes: Axes, section: Section, lines: Floats) -> None:
    if len(lines):
        _plot_as_one(axes, deform_lines(section, lines), color="black", linewidth=0.4)


def _plot_as_one(axes: Axes, lines: Floats, **style: Any) -> None:
    """One artist draws faster than many. A point that is no number parts the lines."""
    points = np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    axes.plot(*points.reshape(-1, 2).T, solid_capstyle="butt", **style)


def view_bounds(section: Section) -> Floats:
    """The lower and the upper corner of the deformed body in view, with room for any walls."""
    points = section.deformed_points[section.is_in_view]
    extent = np.ptp(points, axis=0)
    margin = np.minimum(WALL_MARGIN * extent.max(), extent) if section.walls else 0
    return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])


def common_bounds(sections: list[Section]) -> Floats:
    """Those of a view that holds all the sections."""
    corners = np.concatenate([view_bounds(section) for section in sections])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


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
    inch = 1 / (axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi)
    bar = axes.inset_axes([1 + 0.06 * inch, 0, 0.09 * inch, 1])
    axes.figure.colorbar(scale, cax=bar, ticks=MaxNLocator(6, steps=[1, 2, 5]))
    return bar


def draw_cells(axes: Axes, section: Section) -> None:
    levels = np.arange(section.levels.min(), section.levels.max() + 1)
    colours = LinearSegmentedColormap.from_list(
        "levels", ["#f7f7f7", "#fee391", "#fe9929"], max(len(levels), 2))
    corners = section.deformed_points[section.polygons]
    cells = PolyCollection(
        corners, array=section.levels, cmap=colours, antialiased=False, rasterized=True,
        norm=BoundaryNorm(np.append(levels, levels[-1] + 1) - 0.5, len(levels)), linewidths=0)
    axes.add_collection(cells)
    _plot_as_one(axes, np.concatenate([corners, corners[:, :1]], axis=1), color="#303030",
                 linewidth=min(0.4, 15 / np.sqrt(len(corners))), rasterized=len(corners) > 20000)
    if len(levels) > 1:
        add_colour_bar(axes, cells).set_yticks(levels)
