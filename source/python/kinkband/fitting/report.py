"""The outcome of a fit, and its files."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from matplotlib.figure import Figure

from ..api import Result
from ..arrays import root_mean_square
from ..files import write_json, write_text
from ..page import Chapter, Page, Picture
from ..results.mesh_error import mesh_error_entry
from ..running.case import Case
from ..tables import Table
from .targets import Target
from .uncertainty import Uncertainty
from .variables import Variable

FORMAT_VERSION = 1
NOTABLE_REDUNDANCY = 2


@dataclass(frozen=True)
class Fit:
    variables: list[Variable]
    values: dict[str, float]
    uncertainty: Uncertainty
    converged: bool
    method: str
    n_runs: int
    failures: dict[str, str]
    """The solver's messages, by the values that were tried."""
    matches: list[tuple[Target, Result]]
    """Each target with its run at the fitted values."""
    case: Case
    folder: Path

    def table(self) -> Table:
        return Table(["parameter", "value", "standard error", "unit", "start", "low", "high"],
                     [[variable.name, self.values[variable.name],
                       self.uncertainty.standard_errors[variable.name], variable.unit or None,
                       variable.start, variable.low, variable.high] for variable in self.variables])

    def warnings(self) -> list[str]:
        uncertainty = self.uncertainty
        grouped = {name for group in uncertainty.indistinguishable for name in group}
        texts = [] if self.converged else [
            f"The fit has not converged in {self.n_runs} runs, so these values are only the best "
            "so far. Repeat the command with a larger --max-runs to go on."]
        texts += [f"{' and '.join(group)} cannot be told apart by these data. Fix one of them, or "
                  "add another kind of test." for group in uncertainty.indistinguishable]
        texts += [f"The data cannot determine {name}." for name in uncertainty.undetermined
                  if name not in grouped]
        texts += [f"{name} sits on its {side} bound, so its standard error means little."
                  for name, side in uncertainty.on_bound.items()]
        for target, run in self.matches:
            if (redundancy := target.redundancy(run)) > NOTABLE_REDUNDANCY:
                texts.append(f"The misfit to {target.name} is not independent noise. It counts as "
                             f"if it were {redundancy ** 0.5:.2g} times as large, which makes the "
                             "standard errors wider, but only a guide.")
        if self.failures:
            texts.append(f"Runs at {len(self.failures)} point(s) have failed, and the search has "
                         "gone round them. fit.json has their messages.")
        texts += [f"In the fitted run: {warning}" for _, run in self.matches
                  for warning in run.summary.get("warnings", [])]
        return list(dict.fromkeys(texts))

    @staticmethod
    def notes(target: Target, run: Result) -> list[str]:
        """What to know about the match of one target."""
        return [*target.notes(run), mesh_error_entry(run).get(
            "statement", "The mesh error of the fitted run was not estimated.")]

    def write(self) -> None:
        write_json(self.folder / "fit.json", self._content())
        state = "" if self.converged else " The fit has not converged."
        write_text(self.folder / "fitted.prm",
                   f"# The case with its fitted values; see fit.json.{state}\n{self.case.text}")
        write_text(self.folder / "values.prm", f"# The fitted values alone, to include.{state}\n"
                   + "".join(_entry(variable.name, variable.text(self.values[variable.name]))
                             for variable in self.variables))
        self._page().write(self.folder / "fit.html")

    def _content(self) -> dict[str, Any]:
        uncertainty, names = self.uncertainty, list(self.values)
        return {
            "format_version": FORMAT_VERSION, "converged": self.converged, "method": self.method,
            "parameters": {variable.name: {
                "value": self.values[variable.name],
                "standard_error": uncertainty.standard_errors[variable.name],
                "unit": variable.unit or None, "start": variable.start, "low": variable.low,
                "high": variable.high, "determined": variable.name not in uncertainty.undetermined,
                "on_bound": uncertainty.on_bound.get(variable.name)}
                for variable in self.variables},
            "correlations": {name: dict(zip(names, row))
                             for name, row in zip(names, uncertainty.correlations.tolist())},
            "indistinguishable": uncertainty.indistinguishable,
            "targets": [{"name": target.name, "unit": target.unit,
                         "values": len(target.differences(run)),
                         "misfit": root_mean_square(target.differences(run)),
                         "mesh_error": run.mesh_error,
                         "run": str(run.directory.relative_to(self.folder))}
                        for target, run in self.matches],
            "runs": self.n_runs, "failed_runs": self.failures, "warnings": self.warnings()}

    def _page(self) -> Page:
        for stale in [*self.folder.glob("target-*-*.png"), *self.folder.glob("target-*-*.pdf")]:
            stale.unlink()
        chapters = [Chapter("Parameters", "A standard error is the scatter that a value would have "
                            "if the tests were repeated and the model were right.",
                            table=self.table())]
        for number, (target, run) in enumerate(self.matches, start=1):
            misfit = root_mean_square(target.differences(run))
            chapters.append(Chapter(
                target.name, " ".join([f"The root mean square of the misfit is {misfit:.4g} "
                                       f"{target.unit}.", *self.notes(target, run)]),
                [Picture(f"target-{number}-{index}", "The measurement and the fitted case.",
                         _given(figure))
                 for index, figure in enumerate(target.figures(run), start=1)]))
        if len(self.values) > 1:
            rows = zip(self.values, self.uncertainty.correlations.round(4).tolist())
            chapters.append(Chapter(
                "Correlations", "Near ±1, a change of one parameter can be made up for by the "
                "other.", table=Table(["", *self.values], [[name, *row] for name, row in rows])))
        facts = {"Method": self.method, "Converged": "yes" if self.converged else "no",
                 "Runs": str(self.n_runs)}
        return Page(f"Fit of {self.matches[0][1].name}", "", self.warnings(), facts, chapters,
                    self.case.text)


def _entry(parameter: str, value: str) -> str:
    section, _, name = parameter.replace("#", "\\#").rpartition("/")
    return f"subsection {section}\n  set {name} = {value}\nend\n"


def _given(figure: Figure) -> Callable[[], Figure]:
    return lambda: figure
