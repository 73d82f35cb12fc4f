"""The table and the figure of a study."""
import math
from dataclasses import dataclass
from typing import Optional

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from ..figures import literal, new_figure
from ..results.mesh_error import mesh_error_of, percent
from ..tables import Cell, Table
from .series import Outcome, Series

MARKERS = "osD^v"


@dataclass(frozen=True)
class Target:
    """What the errors of one quantity are measured against."""
    value: float
    source: str
    branch: Optional[int]
    """The branch that the value belongs to, where that is known."""


@dataclass(frozen=True)
class Study:
    series: list[Series]
    quantities: list[str]
    references: dict[str, float]

    def target(self, quantity: str) -> Target:
        """The user's reference, or else the first sweep's limit, or else the finest run."""
        if quantity in self.references:
            return Target(self.references[quantity], "reference", None)
        for series in self.series:
            limit = series.estimates(quantity, None)[-1].limit
            if limit is not None:
                return Target(limit, "extrapolated limit", series.outcomes[-1].branch)
        finest = max((series.outcomes[-1] for series in self.series), key=lambda run: run.unknowns)
        return Target(finest.quantities[quantity], "finest run", finest.branch)

    def table(self) -> Table:
        header = ["parameter", "value", "unknowns", "seconds", "branch", "sign_changes"]
        header += [name + suffix for name in self.quantities
                   for suffix in ("", "_error", "_rate", "_limit")]
        return Table([*header, "mesh_error"],
                     [[*row, mesh_error_of(outcome.run)] for series in self.series for row, outcome
                      in zip(self._rows(series, self.quantities), series.outcomes)])

    def _rows(self, series: Series, quantities: list[str]) -> list[list[Cell]]:
        rows: list[list[Cell]] = [
            [series.sweep.parameter, run.value, run.unknowns, run.seconds, run.branch,
             run.sign_changes] for run in series.outcomes]
        for name in quantities:
            target = self.target(name)
            estimates = series.estimates(name, self.references.get(name))
            for row, run, estimate in zip(rows, series.outcomes, estimates):
                value = run.quantities[name]
                # Two runs on one mesh agree whatever its error is.
                is_vacuous = (target.source != "reference" and value == target.value
                              and series.repeats_mesh(run))
                row += [value, None if is_vacuous else value - target.value, estimate.rate,
                        estimate.limit]
        return rows

    def as_text(self) -> str:
        """One narrow table for each quantity and sweep."""
        parts = []
        for name in self.quantities:
            target = self.target(name)
            parts.append(f"{name}: errors against the {target.source}, {target.value:.8g}")
            for series in self.series:
                rows = [[value, unknowns, _rounded(seconds), branch, result, _rounded(error),
                         _rounded(rate), limit] for _, value, unknowns, seconds, branch, _, result,
                        error, rate, limit in self._rows(series, [name])]
                header = [series.sweep.parameter, "unknowns", "seconds", "branch", name, "error",
                          "rate", "limit"]
                errors = [mesh_error_of(outcome.run, name) for outcome in series.outcomes]
                if any(error is not None for error in errors):
                    header.append("mesh error")
                    rows = [[*row, None if error is None else percent(error)]
                            for row, error in zip(rows, errors)]
                parts.append(Table(header, rows).as_text(digits=8) + "\n")
        return "\n".join(parts)

    def figure(self) -> Figure:
        figure = new_figure(7.5, 2.9 * len(self.quantities) + 0.3)
        grid = figure.subplots(len(self.quantities), 2, sharey="row", squeeze=False)
        for name, (by_unknowns, by_time) in zip(self.quantities, grid):
            target = self.target(name)
            for axes, cost, label in ((by_unknowns, "unknowns", "Unknowns"),
                                      (by_time, "seconds", "Solve time (s)")):
                self._plot_errors(axes, name, target, cost)
                axes.set_xlabel(label)
            by_unknowns.set_ylabel(literal(f"Error of {name}\nagainst the {target.source}"))
        if grid[0, 0].get_legend_handles_labels()[0]:
            grid[0, 0].legend()
        return figure

    def _plot_errors(self, axes: Axes, name: str, target: Target, cost: str) -> None:
        def error(run: Outcome) -> float:
            return abs(run.quantities[name] - target.value)

        for index, series in enumerate(self.series):
            runs = [run for run in series.outcomes if 0 < error(run) < math.inf]
            if not runs:
                continue
            style = {"color": f"C{index}", "marker": MARKERS[index % len(MARKERS)], "markersize": 5}
            axes.loglog([getattr(run, cost) for run in runs], list(map(error, runs)), **style,
                        label=literal(" " + series.sweep.parameter))
            branch = target.branch or series.outcomes[-1].branch
            for run in runs:
                place = getattr(run, cost), error(run)
                note = "" if run.branch == branch else f" (branch {run.branch})"
                if note:
                    axes.plot(*place, **style, markerfacecolor="white")
                axes.annotate(literal(run.value + note), place, (4, 4), fontsize=7,
                              textcoords="offset points", color=f"C{index}")
        if not axes.lines:
            axes.text(0.5, 0.5, "No error to show", ha="center", transform=axes.transAxes)
            return
        axes.margins(0.15)
        axes.grid(alpha=0.25)
        low, high = axes.get_xlim()
        if high < 100 * low:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.xaxis.set_major_formatter("{x:g}")
            axes.xaxis.set_minor_formatter(NullFormatter())


def _rounded(cell: Cell) -> Cell:
    return float(f"{cell:.3g}") if isinstance(cell, float) else cell
