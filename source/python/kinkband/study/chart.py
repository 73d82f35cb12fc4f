"""The table and the figure of a family of curves."""
import math
from collections import Counter
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Optional

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..figures import literal, new_figure, save_figure
from ..files import write_json
from ..results.mesh_error import mesh_error_of
from ..results.run import without_numbers
from ..results.strengths import SUMMARY_KEYS, entry_of, is_lower_bound
from ..running.batch import Outcome
from ..running.case import number_and_unit, short_name
from ..tables import Cell, Table
from .presentation import MARKERS
from .quantities import Quantities

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Point:
    settings: list[str]
    """The values of the parameters."""
    values: dict[str, float]
    ratios: dict[str, float]
    baselines: dict[str, float]
    cause: Optional[str]
    mesh_error: Optional[float]
    """Of the first quantity that has an estimate."""
    remarks: list[str]
    stress_unit: str
    folder: Path
    has_failed: bool

    @staticmethod
    def of(settings: list[str], outcome: Outcome, baseline: Optional[Outcome],
           quantities: Quantities) -> "Point":
        values, remarks = _read(outcome, quantities)
        ratios: dict[str, float] = {}
        divisors: dict[str, float] = {}
        if baseline:
            divisors, about_baseline = _read(baseline, quantities)
            ratios = {name: values[name] / (divisors[name] or math.nan) for name in values}
            remarks += [f"Baseline: {text}" for text in about_baseline]
        run = outcome.result
        cause = (entry_of(run, "failure") or {}).get("cause") if run else None
        errors = [mesh_error_of(run, name) for name in values] if run else []
        return Point(settings, values, ratios, divisors, cause,
                     next((error for error in errors if error is not None), None), remarks,
                     (run.units or {}).get("stress", "") if run else "", outcome.folder,
                     bool(outcome.complaint or baseline and baseline.complaint))


def _read(outcome: Outcome, quantities: Quantities) -> tuple[dict[str, float], list[str]]:
    if (run := outcome.result) is None:
        return dict.fromkeys(quantities.names, math.nan), [outcome.complaint]
    values = quantities.of(run)
    return values, [*(f"The run ends without {name}." for name in values
                      if math.isnan(values[name])),
                    *(f"Its {name} is a lower bound." for name in values
                      if name in SUMMARY_KEYS and is_lower_bound(run, name)),
                    *run.summary["warnings"]]


@dataclass(frozen=True)
class Chart:
    parameters: list[str]
    """That of the axis, and perhaps that of the curves."""
    quantities: list[str]
    baseline: dict[str, str]
    points: list[Point]

    def write(self, folder: Path) -> str:
        """Returns what to tell the user."""
        table = self.table()
        table.write_csv(folder / "chart.csv")
        write_json(folder / "chart.json", {
            "format_version": FORMAT_VERSION, "baseline": self.baseline,
            "points": [dict(zip(table.header, row)) for row in table.rows]})
        shown = [k for k, name in enumerate(table.header) if name not in ("run", "remarks")]
        brief = Table([table.header[k] for k in shown],
                      [[row[k] for k in shown] for row in table.rows])
        return "\n".join(["", brief.as_text(), *self._warnings(), f"Table: {folder / 'chart.csv'}",
                          f"Figure: {save_figure(self.figure(), folder, 'chart')}"])

    def table(self) -> Table:
        ratios = [f"{name}_ratio" for name in self.quantities if self.baseline]
        rows: list[list[Cell]] = [
            [*point.settings, *point.values.values(), *point.ratios.values(), point.cause,
             f"runs/{point.folder.name}", " ".join(point.remarks), point.mesh_error,
             *point.baselines.values()]
            for point in self.points]
        return Table([*self.parameters, *self.quantities, *ratios, "cause", "run", "remarks",
                      "mesh_error", *(name.replace("_ratio", "_baseline") for name in ratios)],
                     rows)

    def _warnings(self) -> list[str]:
        """One of each kind, whatever its numbers."""
        remarks = [(without_numbers(text), text)
                   for point in self.points for text in point.remarks]
        return [f"Warning, at {count} of {len(self.points)} points, such as: {dict(remarks)[kind]}"
                for kind, count in Counter(kind for kind, _ in remarks).items()]

    def figure(self) -> Figure:
        figure = new_figure(6.5, 3.4 * len(self.quantities) + 0.3)
        panels = figure.subplots(len(self.quantities), squeeze=False, sharex=True)[:, 0]
        unit = max(point.stress_unit for point in self.points)
        for name, axes in zip(self.quantities, panels):
            if self.parameters:
                self._plot(axes, name, self._lay_out(panels[-1]))
            else:
                self._compare(axes, name)
            label = name.replace("_", " ").capitalize()
            if self.baseline and self.parameters:
                label += ", as a share of that with\n" + ", ".join(
                    f"{short_name(key)} = {value}" for key, value in self.baseline.items())
            elif unit and name in ("stress", "yield", *SUMMARY_KEYS):
                label += f" ({unit})"
            axes.set_ylabel(literal(label))
        return figure

    def _compare(self, axes: Axes, name: str) -> None:
        """Two bars, for a case without a sweep and for its baseline."""
        point, = self.points
        change = ", ".join(f"{short_name(key)} = {value}" for key, value in self.baseline.items())
        bars = axes.bar([0, 1], [point.baselines[name], point.values[name]], 0.5,
                        color=["grey", "C0"], tick_label=[literal(change), "the case"])
        axes.bar_label(bars, [f"{point.baselines[name]:.4g}",
                              f"{point.values[name]:.4g}, or {point.ratios[name]:.3f} of that"])

    def _lay_out(self, axes: Axes) -> dict[str, float]:
        """Where each value lies on the axis: evenly, unless all are numbers with one unit."""
        texts = list(dict.fromkeys(point.settings[0] for point in self.points))
        numbers = {text: parts for text in texts if (parts := number_and_unit(text))}
        units = {unit for number, unit in numbers.values() if number}
        label = short_name(self.parameters[0])
        if len(numbers) == len(texts) and len(units) <= 1:
            axes.set_xlabel(literal(label + "".join(f" ({unit})" for unit in units if unit)))
            return {text: number for text, (number, _) in numbers.items()}
        axes.set_xlabel(literal(label))
        axes.set_xticks(range(len(texts)), list(map(literal, texts)))
        return {text: place for place, text in enumerate(texts)}

    def _plot(self, axes: Axes, name: str, places: dict[str, float]) -> None:
        causes = dict.fromkeys(point.cause for point in self.points if name == "failure")
        markers = dict(zip(filter(None, causes), cycle(MARKERS)))
        curves: dict[str, list[tuple[float, float, str]]] = {}
        for point in self.points:
            label = "".join(f" {short_name(self.parameters[1])} = {value}"
                            for value in point.settings[1:])
            curves.setdefault(label, []).append((
                places[point.settings[0]], (point.ratios or point.values)[name],
                markers.get(point.cause or "", "o")))
        for number, (label, marks) in enumerate(curves.items()):
            axes.plot(*list(zip(*sorted(marks)))[:2], color=f"C{number}", label=literal(label),
                      linestyle=("-", "--", ":")[number // 5 % 3])
            for mark in marks:
                axes.plot(*mark, color=f"C{number}")
        for cause, marker in markers.items():
            axes.plot([], [], marker, color="grey", label=literal(f" {cause}"))
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        axes.update_datalim([(min(places.values()), 0)])
        axes.grid(alpha=0.25)
