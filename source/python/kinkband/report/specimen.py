"""Draws the specimen with its plies, supports and flaw, and a zoom on where it fails."""
from dataclasses import replace
from typing import Any, Optional

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.patheffects import withStroke
from matplotlib.tri import Triangulation

from ..arrays import Floats
from ..figures import BLUE, GREEN, PURPLE, RED, literal, new_figure
from ..results.layers import has_plies, trace_layers
from ..results.limit_points import LimitPoints
from ..results.load_curve import LoadCurve
from ..results.run import Run, View
from ..results.section import Section, read_section
from ..results.strengths import end_of_results, entry_of, result_measure
from ..units import Units, bracketed
from .body_view import WALL_COLOUR, add_colour_bar, draw_field, draw_lines, draw_walls, frame_body
from .views import choose_view, failure_site
from .wording import plane_text

WIDTH, HEIGHT = 7.5, 5.4  # In inches.
BODY_COLOUR = "#d9dde1"
PLY_COLOURS = {0: "#9ecae1", 45: "#fdd49e", -45: "#b8e0b0", 90: "#d9d9d9"}
DAMAGE_COLOURS = LinearSegmentedColormap.from_list("damage", ["#eef0f2", "#f0a060", RED, "#501000"])
FAILURE_MARK: dict[str, Any] = {
    "marker": "o", "markersize": 13, "markeredgewidth": 1.6, "fillstyle": "none",
    "color": "black", "linestyle": "", "zorder": 5, "clip_on": False,
    "path_effects": [withStroke(linewidth=3.2, foreground="white")]}
LEAST_TILT = 0.3  # In degrees.
N_LAYERS = 12


def specimen_figure(run: Run, curve: LoadCurve, units: Units) -> Figure:
    figure = new_figure(WIDTH, HEIGHT if run.frames else HEIGHT / 2, is_laid_out=True)
    draw_specimen(figure, run, curve, units, (0, 1))
    return figure


def draw_specimen(figure: Figure, run: Run, curve: LoadCurve, units: Units,
                  heights: tuple[float, float]) -> None:
    """Fills the figure between two shares of its height."""
    margin = (1 - WIDTH / figure.get_figwidth()) / 2

    def add_axes(left: float, bottom: float, width: float, height: float) -> Axes:
        span = heights[1] - heights[0]
        return figure.add_axes([margin + left * (1 - 2 * margin), heights[0] + bottom * span,
                                width * (1 - 2 * margin), height * span])

    if not run.frames:
        _draw_curve(add_axes(0.25, 0.2, 0.5, 0.75), run, curve, units)
        return
    site = failure_site(run)
    section = _undeformed(run, site)
    lines = np.empty((0, 0, 2)) if run.summary.get("plate") else trace_layers(section, N_LAYERS)
    whole = add_axes(0.085, 0.585, 0.64, 0.37)
    _draw_whole(whole, run, section, lines, units)
    zoom = add_axes(0.085, 0.085, 0.38, 0.36)
    low, high = _draw_zoom(zoom, section, site, lines, units)
    if not np.allclose([low, high], section.bounds):
        whole.add_patch(Rectangle(low, *(high - low), fill=False, linewidth=0.7, zorder=4))
    if site:
        whole.plot(*section.from_space(site["position"]), label="Where it fails", **FAILURE_MARK)
    handles = [*_colour_keys(run, section), *whole.get_legend_handles_labels()[0]]
    if section.walls:
        handles.append(Patch(color=WALL_COLOUR, label="Rigid walls"))
    if handles:
        figure.legend(handles=handles, loc="upper left", fontsize=7, labelspacing=0.6,
                      bbox_to_anchor=(margin + 0.74 * (1 - 2 * margin), heights[1]),
                      markerscale=0.7)
    _draw_curve(add_axes(0.66, 0.085, 0.31, 0.36), run, curve, units)


def _undeformed(run: Run, site: Optional[dict[str, Any]]) -> Section:
    """The fields at the failure on the undeformed body, which is laid on its long side."""
    usual = read_section(run.frames[-1])
    if site and run.dimension == 3 and not (usual.is_chosen or usual.is_oblique):
        run = run.seen_in(choose_view(run, View(usual.normal_axis)))
    frame = run.frames[-1]
    if site and run.summary.get("plate"):
        frame = run.frames_around(run.summary["ultimate"]["time"])[0]
    elif site:
        frame = run.frames_around(site["time"])[-1]
    section = read_section(frame)
    section = replace(section, centre=None, walls=run.frames[0].walls, values={
        **section.values, "displacement": 0 * section.values["displacement"]})
    width, height = np.ptp(section.points, axis=0)
    return section if height < 1.5 * width else replace(
        section, axes=section.axes[::-1], points=section.points[:, ::-1])


def _ply_colour(angle: float) -> Any:
    angle = 90 - (90 - round(angle)) % 180
    return to_rgba(PLY_COLOURS.get(int(angle)) or colormaps["Set3"](int(angle) % 11))


def _ply_angles(run: Run, section: Section) -> Optional[Floats]:
    """For each cell, as the Layup has them, where the section crosses plies."""
    if not has_plies(section):
        return None
    angles: Floats = section.cell_values["ply_angle"].round()
    if layup := run.summary.get("layup"):
        angles = np.array(layup)[section.cell_values["ply"].astype(int) - 1]
    return angles


def _material_colour(index: float) -> Any:
    """The index 0 stands for `Material`, and the others for the regions in their order."""
    return colormaps["Pastel1"](int(index) % 8) if index else to_rgba(BODY_COLOUR)


def _plate_regions(run: Run) -> list[str]:
    return list((run.summary.get("plate") or {}).get("regions", {}))


def _cell_colours(run: Run, section: Section) -> Any:
    if (angles := _ply_angles(run, section)) is not None:
        return list(map(_ply_colour, angles))
    if _plate_regions(run):
        return list(map(_material_colour, section.cell_values["material"]))
    return BODY_COLOUR


def _colour_keys(run: Run, section: Section) -> list[Patch]:
    if (angles := _ply_angles(run, section)) is None:
        return [Patch(color=_material_colour(index), label=literal(f"Region {name[:20]}"))
                for index, name in enumerate(_plate_regions(run)[:6], 1)]
    return [Patch(color=_ply_colour(angle), label=f"Plies at {angle + 0:g}°")
            for angle in np.unique(angles)[:6]]


def _draw_whole(axes: Axes, run: Run, section: Section, lines: Floats, units: Units) -> None:
    axes.add_collection(PolyCollection(section.points[section.polygons], edgecolors="face",
                                       facecolors=_cell_colours(run, section), linewidths=0.2,
                                       rasterized=True))
    if not has_plies(section):
        draw_lines(axes, section, lines)
    draw_walls(axes, section)
    if not run.summary.get("plate"):
        _draw_flaw(axes, section)
    for support in run.summary.get("supports", []):
        _draw_support(axes, run, section, support)
    frame_body(axes, section, units)
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    margin = 0.05 * (high - low).max()
    axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
    axes.spines[["top", "right"]].set_visible(False)
    if run.dimension == 3:
        plies = np.unique(section.cell_values.get("ply", []))
        is_in_one_ply = len(plies) == 1 and run.summary.get("layup")
        axes.set_title(f"The cut {plane_text(section, units)}"
                       + (f", in ply {plies[0]:.0f}" if is_in_one_ply else ""))


def _draw_flaw(axes: Axes, section: Section) -> None:
    """Outlines where the layers are tilted most against their usual plane."""
    normals = section.values["slip_normal"]
    mean = np.linalg.eigh(normals.T @ normals)[1][:, -1]
    # A flaw tilts the mean, and draws many points to itself. It hardly moves the median by area.
    low, high = section.bounds
    places = np.stack(np.meshgrid(*np.linspace(low, high, 41).T), axis=-1).reshape(-1, 2)
    usual = np.nanmedian(section.sample(normals * np.sign(normals @ mean)[:, None], places), axis=0)
    tilts = np.degrees(np.arccos(np.abs(normals @ usual / np.linalg.norm(usual)).clip(max=1)))
    if np.ptp(tilts) > LEAST_TILT:
        axes.tricontour(Triangulation(*section.points.T, section.triangles), tilts,
                        [tilts.min() + 0.75 * np.ptp(tilts)], colors=PURPLE, linewidths=1.1)
        axes.plot([], [], color=PURPLE, label=f"Steepest layers, to {tilts.max():.2g}°")


def _draw_support(axes: Axes, run: Run, section: Section, support: dict[str, Any]) -> None:
    name, ends = support["name"], np.array([section.from_space(support[key])
                                            for key in ("from", "to")])
    actions = [f"{verb} in {', '.join(support[verb])}" for verb in ("held", "moved", "loaded")
               if support[verb]] + ["under pressure"] * support["pressure"]
    if not actions:
        return
    is_driven = bool(support["moved"] or support["loaded"] or support["pressure"])
    extent, size = np.ptp(ends, axis=0), np.ptp(section.points, axis=0).max()
    # A boundary that is curved, or that faces the viewer, is only named.
    is_line = extent.min() < 1e-6 * size
    # The label starts with a space of no width, since a legend drops one that starts with "_".
    axes.plot(*(ends.T if is_line else ([], [])), color=BLUE if is_driven else GREEN, linewidth=3,
              marker="" if extent.any() else "^", markersize=7, solid_capstyle="butt",
              alpha=1 if is_line else 0,
              label=literal(f"\u200b{name[:20]}: {'; '.join(actions)}"))
    for axis in filter(lambda _: is_line, support["moved"] + support["loaded"]):
        quantity = "displacement" if axis in support["moved"] else "force"
        values = run.column(f"{quantity}_{name}_{axis}")
        way = section.from_space(np.sign(values[np.abs(values).argmax()])
                                 * np.eye(3)["xyz".index(axis)]) * 0.05 * size
        middle = ends.mean(axis=0)
        pushes = way @ (np.mean(section.bounds, axis=0) - middle) > 0
        axes.annotate("", middle + way * (not pushes), middle - way * pushes, annotation_clip=False,
                      arrowprops={"arrowstyle": "-|>", "color": BLUE, "shrinkA": 0})


def _draw_zoom(axes: Axes, section: Section, site: Optional[dict[str, Any]], lines: Floats,
               units: Units) -> Floats:
    """Returns the corners of what it shows."""
    cause = (site or {}).get("cause", "strength")
    if cause != "strength":
        title, values = literal(f"Index of {cause}"), section.values[f"index_{cause}"]
    elif "crush" in section.values:
        title, values = "Crush", section.values["crush"]
    else:
        title, values = "Size of the slip", np.abs(section.values.get("slip_magnitude",
                                                                      section.values["slip"]))
    scale = ScalarMappable(Normalize(0, values.max() if values.max() > 0 else 1), DAMAGE_COLOURS)
    draw_field(axes, section, values, scale, lines)
    frame_body(axes, section, units)
    low, high = section.bounds
    place = section.from_space(site["position"]) if site else section.points[values.argmax()]
    width, length = np.sort(high - low)
    is_slender = length > 3 * width
    if site or is_slender:
        # A slender body is shown in its whole thickness, and a stocky one in part.
        half = np.minimum(np.array([1.5, 1]) * (width / 2 if is_slender else width / 6),
                          (high - low) / 2)
        middle = np.clip(place, low + half, high - half)
        low, high = middle - half, middle + half
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    if site:
        axes.plot(*place, **FAILURE_MARK)
    axes.set_title(title + (", where it fails" if site else ", at the end"))
    add_colour_bar(axes, scale)
    return np.array([low, high])


def _draw_curve(axes: Axes, run: Run, curve: LoadCurve, units: Units) -> None:
    time, travel, load = np.concatenate(LimitPoints(run, curve).stretches()).T
    load, n = load / (curve.area or 1), np.count_nonzero(time <= end_of_results(run))
    axes.plot(travel[:n], load[:n], color=BLUE)
    if n < len(time):
        axes.plot(travel[n - 1:], load[n - 1:], ":", color="0.5", label="Not resolved")
        axes.legend(loc="upper left", fontsize=7)
    entry = entry_of(run, result_measure(run))
    if entry and entry.get("displacement") is not None and entry.get("boundary") == curve.boundary:
        axes.plot(entry["displacement"], entry["load"] / (curve.area or 1),
                  **{**FAILURE_MARK, "markersize": 9})
    axes.set(xlabel=f"Displacement{bracketed(units.length)}",
             ylabel=f"Nominal stress{bracketed(units.stress)}" if curve.area
             else f"Load{bracketed(units.force(run.dimension))}")
    axes.locator_params(nbins=5)
    axes.grid(alpha=0.25)
