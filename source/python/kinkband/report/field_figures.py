"""Figures of the fields on the deformed body."""
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ..arrays import Floats
from ..bands import Band, BandAnalysis
from ..figures import BLUE, RED, literal, plot_grid
from ..results.kink_plane import TENSOR_PLACES
from ..results.layers import deform_lines
from ..results.run import Frame, spread_frames
from ..results.section import Section, read_section
from ..units import Units, bracketed, spaced
from .body_view import (BAND_LABEL, add_colour_bar, colour_scale, common_bounds, draw_cells,
                        draw_field, draw_lines, frame_body, panel_grid)

SNAPSHOTS = 4


def slip_figure(section: Section, layers: Floats, units: Units) -> Figure:
    panels = {"Slip γ": section.values["slip"],
              "Layer rotation (°)": section.values["layer_rotation"]}
    if "slip_magnitude" in section.values:
        panels["Magnitude of all slip"] = section.values["slip_magnitude"]
    return _panels(section, layers, units, panels, symmetric=True)


def ply_figure(section: Section, layers: Floats, units: Units) -> Figure:
    figure, (axes,) = panel_grid(section, 1, units)
    angles = 90 - (90 - section.cell_values["ply_angle"]) % 180
    cells = PolyCollection(section.deformed_points[section.polygons], array=angles,
                           cmap="twilight_shifted", clim=(-90, 90), antialiased=False,
                           alpha=0.75, linewidths=0, rasterized=True)
    axes.add_collection(cells)
    draw_lines(axes, section, layers)
    add_colour_bar(axes, cells).set_yticks(range(-90, 91, 45))
    axes.set_title("Ply angle (°)")
    return figure


def contact_figure(section: Section, layers: Floats, units: Units) -> Figure:
    figure, (axes,) = panel_grid(section, 1, units)
    draw_field(axes, section, 0 * section.values["slip"], colour_scale(np.ones(1), True), layers)
    pressure = section.values["contact_pressure"]
    # A cut also has points on the edges that lead inwards from the nodes.
    places = section.in_space(section.deformed_points)
    gaps = np.min([wall.distance(places) for wall in section.walls], axis=0, initial=np.inf)
    scale, touching = colour_scale(pressure), (pressure > 0) & (gaps < 0.02 * np.ptp(places))
    axes.scatter(*section.deformed_points[touching].T, color=scale.to_rgba(pressure[touching]),
                 s=10, linewidths=0, zorder=3)
    add_colour_bar(axes, scale)
    axes.set_title(f"Contact pressure{bracketed(units.stress)}")
    return figure


def index_figure(section: Section, layers: Floats, units: Units, names: list[str]) -> Figure:
    return _panels(section, layers, units,
                   {literal(name): section.values[f"index_{name}"] for name in names})


def displacement_figure(section: Section, layers: Floats, units: Units) -> Figure:
    panels = {f"Displacement {name}{bracketed(units.length)}": values
              for name, values in zip(section.axis_names, section.in_plane("displacement").T)}
    return _panels(section, layers, units, panels)


def tensor_figure(section: Section, layers: Floats, units: Units, field: str,
                  title: str) -> Figure:
    """The three components in the plane. The title has ij in place of the indices."""
    names = dict(zip(section.axes, section.axis_names))
    first, second = section.axes
    panels = {title.replace("ij", (names[i] + names[j]).replace("′", "'")):
              section.values[field][:, TENSOR_PLACES[i, j]]
              for i, j in ((first, first), (second, second), (first, second))}
    return _panels(section, layers, units, panels)


def _panels(section: Section, layers: Floats, units: Units, panels: dict[str, Floats],
            symmetric: bool = False) -> Figure:
    figure, all_axes = panel_grid(section, len(panels), units)
    for axes, (title, values) in zip(all_axes, panels.items()):
        scale = colour_scale(values[section.is_in_view],
                             symmetric and not title.startswith("Magnitude"))
        draw_field(axes, section, values, scale, layers)
        add_colour_bar(axes, scale)
        axes.set_title(title)
    return figure


def evolution_figure(frames: list[Frame], layers: Floats, units: Units) -> Figure:
    """The slip at evenly spaced frames, on one colour scale."""
    chosen = spread_frames(frames, SNAPSHOTS)
    sections = [read_section(frame) for frame in chosen]
    scale = colour_scale(np.concatenate([section.values["slip"] for section in sections]), True)
    figure, all_axes = panel_grid(sections[0], len(sections), units, extra_width=0.15)
    across, up = common_bounds(sections).T
    for axes, frame, section in zip(all_axes, chosen, sections):
        draw_field(axes, section, section.values["slip"], scale, layers)
        axes.set(title=f"t = {frame.time:.4g}{spaced(units.time)}", xlim=across, ylim=up)
    add_colour_bar(all_axes[-1], scale).set_ylabel("Slip γ")
    return figure


def mesh_figure(section: Section, units: Units) -> Figure:
    figure, (axes,) = panel_grid(section, 1, units)
    draw_cells(axes, section)
    axes.set_title("Cells and their refinement level" if np.ptp(section.levels) else "Cells")
    return figure


def band_figure(analysis: BandAnalysis, layers: Floats, units: Units) -> Figure:
    section, line = analysis.section, analysis.line
    figure, (body, profile) = plot_grid(7.5, 4.0, columns=2)
    slip = section.values["slip"]
    draw_field(body, section, slip, colour_scale(slip, symmetric=True), layers)
    body.plot(*deform_lines(section, line.points_at(line.positions)).T, color="black")
    frame_body(body, section, units)

    profile.plot(line.positions, analysis.slip, color="black")
    profile.axhline(0, color="black", linewidth=0.6)
    profile.set(xlabel=f"Undeformed position along the line{bracketed(units.length)}",
                ylabel="Slip γ")
    profile.margins(x=0)
    for band in analysis.bands:
        profile.axvspan(band.position - band.width / 2, band.position + band.width / 2,
                        color=RED if band.slip > 0 else BLUE, alpha=0.15, linewidth=0)
        profile.text(band.position, 1.01, band.number, ha="center", va="bottom",
                     transform=profile.get_xaxis_transform())
        centre = deform_lines(section, line.points_at(np.array([band.position])))[0]
        body.text(*centre, band.number, clip_on=True, **BAND_LABEL)
    return figure


def band_history_figure(history: list[tuple[float, Band]], load_label: str,
                        units: Units) -> Figure:
    """One band in successive frames, with the load of each."""
    figure, all_axes = plot_grid(7.5, 2.8, columns=3)
    loads = [load for load, _ in history]
    for axes, (quantity, label) in zip(all_axes, [
            ("inclination", "Band angle (°)"),
            ("deformed_width", f"Band width{bracketed(units.length)}"),
            ("layer_rotation", "Rotation of the layers (°)")]):
        values = np.abs([getattr(band, quantity) for _, band in history])
        axes.plot(loads, values, ".-", color=BLUE)
        axes.plot(loads[-1], values[-1], "o", color="black", fillstyle="none", markersize=8)
        # An angle that is nearly zero should not have its noise spread over the axis.
        axes.set(xlabel=load_label, ylabel=label,
                 ylim=(0, 1.1 * np.nanmax([*values, 5 if "°" in label else 0])))
        axes.locator_params(nbins=5)
        axes.grid(alpha=0.25)
    return figure
