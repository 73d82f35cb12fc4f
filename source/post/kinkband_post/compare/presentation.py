"""The table and the figure of a comparison."""
from typing import Optional

from matplotlib.figure import Figure

from ..figures import BLUE, RED, literal, new_figure
from ..tables import Cell, Table
from .curve import Curve, Misfit


def comparison_table(simulated: Curve, measured: Curve, misfit: Optional[Misfit]) -> Table:
    rows: list[list[Cell]] = []
    for (name, first), second in zip(_features(simulated).items(), _features(measured).values()):
        difference = None if first is None or second is None else first - second
        rows.append([name, first, second, difference])
    if misfit:
        rows += [[name, None, None, value] for name, value in (
            ("misfit, rms (N)", misfit.root_mean_square),
            ("misfit, rms (% of measured)", 100 * misfit.relative),
            ("misfit, largest (N)", misfit.largest))]
    return Table(["quantity", "simulated", "measured", "difference"], rows)


def _features(curve: Curve) -> dict[str, Optional[float]]:
    sizes = [drop.load_before - drop.load_after for drop in curve.drops]
    return {
        "stiffness (N/mm)": curve.tangent.stiffness if curve.tangent else None,
        "peak load (N)": curve.peak[1],
        "displacement at peak (mm)": curve.peak[0],
        "load drops": len(sizes),
        "first drop at (mm)": curve.drops[0].displacement if sizes else None,
        "load before first drop (N)": curve.drops[0].load_before if sizes else None,
        "largest drop (N)": max(sizes, default=None),
    }


def drop_table(simulated: Curve, measured: Curve) -> Table:
    return Table(["curve", "displacement (mm)", "load before (N)", "load after (N)"],
                 [[name, drop.displacement, drop.load_before, drop.load_after]
                  for name, curve in (("simulated", simulated), ("measured", measured))
                  for drop in curve.drops])


def comparison_figure(simulated: Curve, measured: Curve, case: str, export: str) -> Figure:
    figure = new_figure(6.0, 3.8)
    axes = figure.subplots()
    scale, unit = (1e-3, "kN") if max(simulated.peak[1], measured.peak[1]) > 1e4 else (1, "N")
    for curve, colour, style, label in ((measured, RED, "-", f"Measured: {export}"),
                                        (simulated, BLUE, "--", f"Simulated: {case}")):
        axes.plot(curve.displacement, scale * curve.load, style, color=colour, label=literal(label))
        axes.plot([drop.displacement for drop in curve.drops],
                  [scale * drop.load_before for drop in curve.drops], "v", color=colour)
    if simulated.drops or measured.drops:
        axes.plot([], [], "v", color="grey", label="Start of a load drop")
    axes.set(xlabel="Displacement (mm)", ylabel=f"Load ({unit})")
    axes.grid(alpha=0.25)
    axes.legend(loc="best")
    return figure
