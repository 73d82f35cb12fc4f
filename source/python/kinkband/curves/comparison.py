"""The tables and the figure that compare two curves."""
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from matplotlib.figure import Figure

from ..figures import BLUE, RED, literal, new_figure, save_figure
from ..results.run import Run
from ..tables import Cell, Table
from .curve import Curve, misfit
from .measured import MeasuredCurve


@dataclass(frozen=True)
class CurveComparison:
    source: MeasuredCurve
    simulated: Curve
    offset: float
    case: str

    @classmethod
    def of(cls, source: MeasuredCurve, run: Run) -> "CurveComparison":
        simulated = source.simulated(run)
        return cls(source, simulated, source.tangent_offset(simulated), run.name)

    @property
    def measured(self) -> Curve:
        return self.source.curve.shifted(self.offset)

    def write(self, folder: Path) -> str:
        """Returns the text for the console."""
        name, table, unit = self.source.path.stem, self.table(), self.source.travel.unit
        table.write_csv(folder / f"{name}-comparison.csv")
        self.drop_table().write_csv(folder / f"{name}-drops.csv")
        picture = save_figure(self.figure(), folder, f"{name}-comparison")
        span = misfit(self.simulated, self.measured)
        return "\n".join([
            *self.source.notes,
            f"Contact is taken {self.offset:.4g} {unit} after the first sample (--offset).",
            f"The misfit covers first loading from {span.start:.4g} to {span.end:.4g} {unit}."
            if span else "The curves share no range of displacement, so there is no misfit.",
            f"\n{table.as_text()}\n\nFigure: {picture}"])

    def table(self) -> Table:
        simulated, measured = self._features(self.simulated), self._features(self.measured)
        rows: list[list[Cell]] = []
        for (name, first), second in zip(simulated.items(), measured.values()):
            difference = None if first is None or second is None else first - second
            rows.append([name, first, second, difference])
        if gap := misfit(self.simulated, self.measured):
            unit = self.source.force.unit
            rows += [[name, None, None, value] for name, value in (
                (f"misfit, rms ({unit})", gap.root_mean_square),
                ("misfit, rms (% of measured)", 100 * gap.relative),
                (f"misfit, largest ({unit})", gap.largest))]
        return Table(["quantity", "simulated", "measured", "difference"], rows)

    def _features(self, curve: Curve) -> dict[str, Optional[float]]:
        force, travel = self.source.force, self.source.travel
        slope = force.unit if self.source.options.gauge_length else f"{force.unit}/{travel.unit}"
        drops = curve.drops
        sizes = [drop.load_before - drop.load_after for drop in drops]
        return {
            f"stiffness ({slope})": curve.tangent.stiffness if curve.tangent else None,
            f"peak {force.name} ({force.unit})": curve.peak[1],
            f"{travel.name} at peak ({travel.unit})": curve.peak[0],
            "load drops": len(sizes),
            f"first drop at ({travel.unit})": drops[0].displacement if drops else None,
            f"{force.name} before first drop ({force.unit})":
                drops[0].load_before if drops else None,
            f"largest drop ({force.unit})": max(sizes, default=None),
        }

    def drop_table(self) -> Table:
        force, travel = self.source.force, self.source.travel
        return Table(["curve", f"{travel.name} ({travel.unit})",
                      f"{force.name} before ({force.unit})", f"{force.name} after ({force.unit})"],
                     [[name, drop.displacement, drop.load_before, drop.load_after]
                      for name, curve in (("simulated", self.simulated),
                                          ("measured", self.measured)) for drop in curve.drops])

    def figure(self) -> Figure:
        force, travel = self.source.force, self.source.travel
        simulated, measured = self.simulated, self.measured
        figure = new_figure(6.0, 3.8)
        axes = figure.subplots()
        is_large = force.unit == "N" and max(simulated.peak[1], measured.peak[1]) > 1e4
        scale, unit = (1e-3, "kN") if is_large else (1, force.unit)
        for curve, colour, style, label in (
                (measured, RED, "-", f"Measured: {self.source.path.name}"),
                (simulated, BLUE, "--", f"Simulated: {self.case}")):
            axes.plot(curve.displacement, scale * curve.load, style, color=colour,
                      label=literal(label))
            axes.plot([drop.displacement for drop in curve.drops],
                      [scale * drop.load_before for drop in curve.drops], "v", color=colour)
        if simulated.drops or measured.drops:
            axes.plot([], [], "v", color="grey", label="Start of a load drop")
        axes.set(xlabel=f"{travel.name.title()} ({travel.unit})",
                 ylabel=f"{force.name.title()} ({unit})")
        axes.grid(alpha=0.25)
        axes.legend(loc="best")
        return figure
