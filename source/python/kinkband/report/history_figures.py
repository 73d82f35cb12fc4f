"""Figures of the history: load, criteria, energy, solver and mesh."""
from itertools import cycle
from pathlib import Path
from typing import Mapping, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..figures import BLUE, GREEN, ORANGE, PURPLE, RED, literal, plot_grid
from ..results.limit_points import Event, LimitPoints, distinct_onset
from ..results.load_curve import LoadCurve
from ..results.run import Run
from ..units import Units, bracketed, spaced
from .body_view import BAND_LABEL
from .wording import load_text

MARKS = {"yield": ("Yield", "s"), "ultimate": ("Highest load", "^")}
CRITERION_MARKERS = "DvP<>Xph"


def load_figure(run: Run, curve: LoadCurve, units: Units,
                bands: Optional[Mapping[Event, Optional[int]]] = None) -> Figure:
    """`bands` has the number to write at the end of each load drop and jump."""
    figure, (axes,) = plot_grid(6.2, 4.0, has_right_axis=bool(curve.area))
    limits = LimitPoints(run, curve)
    for stretch in limits.stretches():
        axes.plot(*stretch.T[1:], color=BLUE)
    if len(curve.load) <= 100:
        axes.plot(curve.displacement, curve.load, ".", color=BLUE)
    where = literal(f"{curve.boundary}, along {curve.component}")
    axes.set(xlabel=f"Displacement of {where}{bracketed(units.length)}",
             ylabel=f"Load{bracketed(units.force(run.dimension))}")
    area = curve.area
    if area:
        stress_axis = axes.secondary_yaxis(
            "right", functions=(lambda load: load / area, lambda stress: stress * area))
        stress_axis.set_ylabel(f"Nominal stress{bracketed(units.stress)}")
    if limits.strength:
        _mark_limit_points(axes, limits, curve, units)
    else:
        _mark_drops(axes, run, curve)
    _mark_events(axes, run, curve, units)
    _mark_criteria(axes, limits, curve, units)
    for event, band in (bands or {}).items():
        if band and event.end:
            axes.annotate(band, (event.end.displacement, event.end.load), (0, -11),
                          textcoords="offset points", **BAND_LABEL)
        elif event.kind in MARKS and event.start != limits.strength:
            label, marker = MARKS[event.kind]
            axes.plot(event.start.displacement, event.start.load, marker, color="black", zorder=3,
                      fillstyle="none", label=f"{label}, "
                      + load_text(event.start.load, curve, units, run.dimension))
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
    axes.grid(alpha=0.25)
    return figure


def _mark_limit_points(axes: Axes, limits: LimitPoints, curve: LoadCurve, units: Units) -> None:
    if strength := limits.strength:
        axes.plot(strength.displacement, strength.load, "*", markersize=11, color="black", zorder=3,
                  label=f"Strength, {load_text(strength.load, curve, units, limits.dimension)}")
    for number, jump in enumerate(limits.jumps):
        axes.plot([jump.before.displacement, jump.after.displacement],
                  [jump.before.load, jump.after.load], linestyle=(0, (2, 1)), color=RED,
                  label=None if number else "Jump: no equilibrium in between")
    for number, part in enumerate(limits.softening()):
        axes.plot(*part.T[1:], color=PURPLE, linewidth=2.5,
                  label=None if number else "Softening, in equilibrium")


def _mark_criteria(axes: Axes, limits: LimitPoints, curve: LoadCurve, units: Units) -> None:
    criteria = [event for event in limits.events() if event.kind == "criterion"]
    for event, marker in zip(criteria, cycle(CRITERION_MARKERS)):
        load = load_text(event.start.load, curve, units, limits.dimension)
        axes.plot(event.start.displacement, event.start.load, marker, color=RED, markersize=6,
                  zorder=4, label=literal(f"Criterion {event.name}, {load}"))


def _mark_drops(axes: Axes, run: Run, curve: LoadCurve) -> None:
    times = run.column("time")
    for number, drop in enumerate(run.summary.get("load_drops", [])):
        first, last = (np.abs(times - drop[key]).argmin() for key in ("start_time", "end_time"))
        axes.plot(curve.displacement[first:last + 1], curve.load[first:last + 1], color=RED,
                  linewidth=2.5, label=None if number else "Load drop")


def _mark_events(axes: Axes, run: Run, curve: LoadCurve, units: Units) -> None:
    times = run.column("time")
    for time, label, colour, marker in (
            (run.summary.get("instability_time"), "Loss of stability", ORANGE, "x"),
            (distinct_onset(run), "Onset", GREEN, "o")):
        if time is not None and time <= times[-1]:
            displacement = np.interp(time, times, curve.displacement)
            axes.plot(displacement, np.interp(time, times, curve.load), linestyle="", markersize=8,
                      color=colour, marker=marker, fillstyle="none",
                      label=f"{label} at {displacement + 0:.4g}{spaced(units.length)}")


def index_figure(run: Run, curve: LoadCurve, units: Units, names: list[str]) -> Figure:
    figure, (axes,) = plot_grid(6.0, 3.2)
    for name in names:
        axes.plot(curve.displacement, run.column(f"index_{name}"), label=literal(" " + name))
    axes.axhline(1, color="black", linewidth=0.6)
    # Far beyond failure an index means nothing.
    axes.set(xlabel=f"Displacement{bracketed(units.length)}", ylabel="Index",
             ylim=np.clip(axes.get_ylim(), -2, 2))
    axes.legend()
    axes.grid(alpha=0.25)
    return figure


def shear_figure(curves: Mapping[str, Mapping[str, ArrayLike]], units: Units) -> Figure:
    figure, (axes,) = plot_grid(6.0, 3.6)
    for number, (file, curve) in enumerate(curves.items()):
        axes.plot(*np.transpose(curve["measured"]), ".", color=f"C{number}", alpha=0.4,
                  label=literal(f" {Path(file).name}, measured"))
        axes.plot(*np.transpose(curve["used"]), color=f"C{number}", label=" as used")
    axes.set(xlabel="Shear strain", ylabel=f"Shear stress{bracketed(units.stress)}")
    axes.legend()
    axes.grid(alpha=0.25)
    return figure


def energy_figure(run: Run, units: Units) -> Figure:
    figure, (balance, dissipation, residual, inequality) = plot_grid(7.5, 5.0, 2, 2)
    times, stored = run.column("time"), run.column("stored_energy")
    unit, time_label = units.energy(run.dimension), f"Time{bracketed(units.time)}"

    balance.plot(times, run.column("external_work"), label="External work")
    balance.plot(times, stored - stored[0], "--", label="Stored, above initial")
    balance.plot(times, run.column("dissipation"), label="Dissipated")
    balance.set(title="Balance", ylabel=f"Energy{bracketed(unit)}")

    dissipation.plot(times, run.column("dissipation"), color=GREEN, label="Total")
    _plot_unless_zero(dissipation, run, "viscous_dissipation", "Viscous part")
    dissipation.set(title="Dissipation")
    if "wall_dissipation" in run.history:
        _plot_unless_zero(dissipation, run, "wall_dissipation", "At the walls", ORANGE)

    residual.plot(times, run.column("energy_residual"), label="Stored + dissipated − work")
    _plot_unless_zero(residual, run, "remeshing_energy", "Due to remeshing")
    residual.set(title="Residual", xlabel=time_label, ylabel=f"Energy{bracketed(unit)}")

    # The bounds differ from the change by far less than its size, so the margins are drawn.
    change = run.column("energy_change")
    inequality.plot(times, run.column("energy_upper_bound") - change, label="Upper bound − change")
    inequality.plot(times, change - run.column("energy_lower_bound"), "--",
                    label="Change − lower bound")
    inequality.axhline(0, color="black", linewidth=0.6)
    inequality.set(title="Margins of the energy inequality", xlabel=time_label)
    for axes in figure.axes:
        axes.legend()
        axes.locator_params(nbins=5)
    if not np.isfinite(run.column("energy_upper_bound")[1:]).any():
        inequality.remove()
    return figure


def _plot_unless_zero(axes: Axes, run: Run, column: str, label: str, colour: str = RED) -> None:
    if run.column(column).any():
        axes.plot(run.column("time"), run.column(column), "--", color=colour, label=label)


def solver_figure(run: Run, units: Units) -> Figure:
    counts = {"newton_iterations": "Newton iterations", "linear_iterations": "Linear iterations",
              "n_dofs": "Unknowns", "n_cells": "Cells"}
    measures = {"max_slip": "Largest |slip|", "lowest_eigenvalue": "Lowest free-slip eigenvalue",
                "error_estimate": "Error estimate"}
    titles = {column: title for column, title in {**counts, **measures}.items()
              if np.isfinite(run.column(column)).any()}
    rows = (len(titles) + 1) // 2
    figure, all_axes = plot_grid(7.5, 1.7 * rows + 0.2, rows, 2)
    if len(titles) % 2:
        all_axes.pop().remove()
    for place, (axes, (column, title)) in enumerate(zip(all_axes, titles.items()), start=1):
        if place > 1:
            axes.sharex(all_axes[0])
        axes.locator_params(nbins=4)
        axes.set(title=title,
                 xlabel=f"Time{bracketed(units.time)}" if place > len(titles) - 2 else "")
        values = run.column(column)
        if column in counts:
            axes.step(run.column("time"), values)
            axes.set_ylim(0, 1.1 * max(values.max(), 1))
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        else:
            axes.plot(run.column("time"), values, ".-", markersize=2.5)
            axes.axhline(0, color="black", linewidth=0.6)
    return figure
