"""Runs a case with each of its assumptions at both ends of its range."""
import math
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

from matplotlib.figure import Figure

from ..errors import InputError, ToolError
from ..figures import BLUE, RED, literal, new_figure, save_figure
from ..files import make_folder, write_json
from ..results.mesh_error import mesh_error_of
from ..results.run import Run, without_numbers
from ..results.strengths import MEASURE_NAMES, result_measure, stops_for, stress_or_load
from ..running.batch import open_batch
from ..running.solver import FIELD_INTERVAL, Solver
from ..tables import Cell, Table
from ..units import Units, bracketed, units_of

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Effect:
    assumption: dict[str, Any]
    """As in summary.json."""
    results: list[float]
    """At both ends of the range. Where a run has given none, it is nan."""
    remarks: list[str]
    """Why a result is missing, or what its run has warned of."""


@dataclass(frozen=True)
class Sensitivity:
    run: Run
    """That with the assumed values."""
    effects: list[Effect]

    @property
    def measure(self) -> str:
        return result_measure(self.run)

    @property
    def result(self) -> float:
        return stress_or_load(self.run, self.measure)

    def swing_of(self, effect: Effect) -> float:
        values = [self.result, *(value for value in effect.results if not math.isnan(value))]
        return max(values) - min(values)

    def ranked(self) -> list[Effect]:
        return sorted(self.effects, key=self.swing_of, reverse=True)

    def warnings(self) -> list[str]:
        return [f"For the assumption “{each.assumption['name']}”. {remark}"
                for each in self.ranked() for remark in each.remarks]

    def table(self) -> Table:
        rows: list[list[Cell]] = [
            [each.assumption["name"], each.assumption["parameter"], each.assumption["value"],
             *each.assumption["range"], *each.results, " ".join(each.remarks)]
            for each in self.ranked()]
        return Table(["assumption", "parameter", "value", "low", "high", "result_at_low",
                      "result_at_high", "remarks"], rows)

    def figure(self, units: Units) -> Figure:
        """A tornado chart: a bar from the result to that at each end of a range."""
        effects = self.ranked()[::-1]
        figure = new_figure(7.5, 1.1 + 0.5 * len(effects))
        axes = figure.subplots()
        for end, (colour, label) in enumerate([(BLUE, "lowest value"), (RED, "highest value")]):
            bars = axes.barh([row + 0.19 - 0.38 * end for row in range(len(effects))],
                             [each.results[end] - self.result for each in effects], 0.36,
                             self.result, color=colour, label=f"At its {label}")
            axes.bar_label(bars, [literal(textwrap.fill(each.assumption["range"][end], 14))
                                  for each in effects], padding=3, fontsize=7)
        if error := mesh_error_of(self.run, self.measure):
            axes.axvspan(self.result * (1 - error), self.result * (1 + error), color="0.88",
                         zorder=0, label="Mesh error")
        axes.axvline(self.result, color="black", linewidth=0.8)
        axes.set_yticks(range(len(effects)), [literal(each.assumption["name"]) for each in effects])
        has_stress = self.run.summary[self.measure]["stress"] is not None
        axes.set_xlabel(MEASURE_NAMES[self.measure] + bracketed(
            units.stress if has_stress else units.force(self.run.dimension)))
        axes.use_sticky_edges = False
        axes.margins(x=0.25)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)
        return figure

    def write(self, folder: Path) -> str:
        """Returns what to tell the user."""
        table = self.table()
        table.write_csv(folder / "assumptions.csv")
        write_json(folder / "assumptions.json", {
            "format_version": FORMAT_VERSION, "quantity": self.measure, "result": self.result,
            "mesh_error": mesh_error_of(self.run, self.measure),
            "assumptions": [dict(zip(table.header, row)) for row in table.rows]})
        brief = Table([table.header[0], *table.header[2:7]],
                      [[row[0], *row[2:7]] for row in table.rows])
        return "\n".join([
            "", f"{MEASURE_NAMES[self.measure]} with the assumed values: {self.result:.4g}",
            brief.as_text(),
            *(f"Warning: {text}" for text in [*self.run.summary["warnings"], *self.warnings()]),
            f"Table: {folder / 'assumptions.csv'}",
            f"Figure: {save_figure(self.figure(units_of(self.run)), folder, 'assumptions')}"])


def ending_at_result(solver: Solver) -> Solver:
    """The same case, without field files and without what follows its result."""
    aims_at_ultimate = solver.describe().value("Time/Stop at load drop").strip("0.") != ""
    solver = solver.with_defaults({FIELD_INTERVAL: 0})
    return solver if aims_at_ultimate else solver.with_defaults(stops_for(["failure"]))


def _further_warnings(varied: Run, run: Run) -> list[str]:
    """The warnings of a varied run that the case's own run does not have."""
    known = set(map(without_numbers, run.summary["warnings"]))
    return [text for text in varied.summary["warnings"] if without_numbers(text) not in known]


def vary_assumptions(solver: Solver, folder: Path, jobs: Optional[int],
                     tell: Callable[[str], None], run: Optional[Run] = None) -> Sensitivity:
    """Varies one assumption at a time. `run` is that of the case itself, if it exists already."""
    if not any(name.startswith("Assumption ") for name in solver.describe().entries):
        raise InputError(f"{solver.case} marks no value as assumed.\n"
                         "  Add a subsection Assumption NAME, with a Parameter and a Range.")
    solver = ending_at_result(solver)
    with open_batch(make_folder(folder) / "runs", jobs, solver.ranks) as batch:
        if run is None:
            outcome = next(batch.run([(batch.freeze(solver, {}), {})]))
            if (run := outcome.result) is None:
                raise ToolError(f"the case itself has not finished: {outcome.complaint}")
        measure = result_measure(run)
        if math.isnan(stress_or_load(run, measure)):
            raise InputError(f"{solver.case} reaches no failure, so there is nothing to compare.\n"
                             "  Let its load go further.")
        assumptions = run.summary["assumptions"]
        grid = [{each["parameter"]: value} for each in assumptions for value in each["range"]]
        for settings in grid:
            solver.validate(settings)
        outcomes = batch.run([(batch.freeze(solver.with_settings(settings), {}), {})
                              for settings in grid])
        effects = []
        for assumption in assumptions:
            ends = [next(outcomes) for _ in assumption["range"]]
            results = [stress_or_load(end.result, measure) if end.result else math.nan
                       for end in ends]
            remarks = [f"At {value}: {end.complaint or 'the run ends without a failure.'}"
                       for value, end, result in zip(assumption["range"], ends, results)
                       if math.isnan(result)]
            remarks += [f"At {value}: {warning}"
                        for value, end in zip(assumption["range"], ends) if end.result
                        for warning in _further_warnings(end.result, run)]
            effects.append(Effect(assumption, results, remarks))
            tell(f"Assumption {len(effects)} of {len(assumptions)}: {assumption['name']}")
    return Sensitivity(run, effects)
