"""The samples of an ensemble, and its files."""
from collections import Counter
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from ..arrays import Floats
from ..figures import BLUE, GREEN, RED, new_figure
from ..files import write_json
from ..page import Chapter, Page, Picture
from ..results.mesh_error import percent
from ..running.case import Case
from ..tables import Cell, Table
from .statistics import LEAST_SAMPLES, Statistics, describe_strengths

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Sample:
    number: int
    seed: int
    """That of the first random field."""
    status: str
    """One of: ok, lower bound, no strength, failed."""
    strength: Optional[float]
    reached: float
    """The strength, or else a stress that the sample has carried."""
    folder: Path
    remarks: list[str]
    unit: str = ""
    mesh_error: Optional[float] = None
    """The estimated relative error of the strength."""


@dataclass(frozen=True)
class Ensemble:
    samples: list[Sample]
    name: str
    case: Case
    folder: Path
    quantity: str = "strength"
    """What counts as a sample's strength."""

    @property
    def strengths(self) -> Floats:
        """Of the samples that have one."""
        return np.array([sample.reached for sample in self.samples if sample.status == "ok"])

    @cached_property
    def statistics(self) -> Statistics:
        return describe_strengths(self.strengths, [
            sample.reached for sample in self.samples if sample.status != "ok" and sample.reached])

    @property
    def unit(self) -> str:
        return max(sample.unit for sample in self.samples)

    @property
    def mesh_error(self) -> Optional[float]:
        """The largest of the strengths' estimates, if all of them have one."""
        errors = [sample.mesh_error for sample in self.samples if sample.status == "ok"]
        known = [error for error in errors if error is not None]
        return max(known) if known and len(known) == len(errors) else None

    def table(self) -> Table:
        figures, strengths = self.statistics, self.strengths
        rows: list[list[Cell]] = [
            ["samples with a strength", len(strengths)], ["mean", figures.mean],
            ["standard deviation", figures.standard_deviation],
            ["lowest", min(strengths, default=None)], ["highest", max(strengths, default=None)],
            ["Weibull shape", figures.weibull_shape], ["Weibull scale", figures.weibull_scale]]
        rows += [[f"B-basis, {name}" + (" (rejected)" if name in figures.rejected else ""), value]
                 for name, value in figures.b_basis_by_method.items()]
        return Table(["quantity", "value"], rows)

    def conclusion(self) -> str:
        return self._basis_text() + (
            " The mesh error was not estimated." if self.mesh_error is None
            else f" The mesh error of each strength is at most {percent(self.mesh_error)}.")

    def _basis_text(self) -> str:
        if (basis := self.statistics.b_basis) is None:
            return ("There is no B-basis value: no distribution fits, and 29 samples are needed "
                    "without one." if self.statistics.rejected else "There is no B-basis value: it "
                    f"needs at least {LEAST_SAMPLES} strengths that scatter.")
        return (f"The B-basis value is {f'{basis:.5g} {self.unit}'.strip()} "
                f"({self.statistics.b_basis_method}): with 95% confidence, 90% of such specimens "
                "are stronger.")

    def warnings(self) -> list[str]:
        statuses = Counter(sample.status for sample in self.samples if sample.status != "ok")
        texts = [f'{count} sample(s) have the status "{status}". Each counts as stronger than the '
                 "stress that it has reached, and there is no mean."
                 + (" Load the case further." if status == "no strength" else "")
                 for status, count in statuses.items()]
        remarks = [sample.remarks[0] for sample in self.samples if sample.remarks]
        if remarks:
            texts.append(f"The solver has remarks on {len(remarks)} sample(s), which ensemble.csv "
                         f"lists. The first is: {remarks[0]}")
        return texts

    def write(self) -> None:
        rows = Table(["sample", "seed", "status", "strength", "stress_reached", "run", "remarks",
                      "mesh_error"],
                     [[sample.number, sample.seed, sample.status, sample.strength, sample.reached,
                       str(sample.folder.relative_to(self.folder)), " ".join(sample.remarks),
                       sample.mesh_error]
                      for sample in self.samples])
        rows.write_csv(self.folder / "ensemble.csv")
        figures = self.statistics
        write_json(self.folder / "ensemble.json", {
            "format_version": FORMAT_VERSION, "quantity": self.quantity,
            "samples": len(self.samples),
            "strengths": len(self.strengths), "unit": self.unit or None, **asdict(figures),
            "b_basis": figures.b_basis, "b_basis_method": figures.b_basis_method,
            "mesh_error": self.mesh_error, "warnings": self.warnings()})
        picture = Picture("distribution", "The strengths, and the share of the samples that have "
                          "failed.", self._figure)
        chapters = [Chapter("Distribution", pictures=[picture], table=self.table()),
                    Chapter("Samples", table=Table(rows.header[:5], [row[:5] for row in rows.rows]),
                            table_file="ensemble.csv")]
        Page(f"Ensemble of {self.name}", self.conclusion(), self.warnings(), {}, chapters,
             self.case.text).write(self.folder / "ensemble.html")

    def _figure(self) -> Figure:
        figure = new_figure(7.5, 3.2)
        counts, shares = figure.subplots(1, 2, sharex=True)
        figures, strengths = self.statistics, np.sort(self.strengths)
        _, edges, _ = counts.hist(strengths, "sturges", color=BLUE, alpha=0.5, edgecolor="white")
        # Benard's median ranks.
        shares.plot(strengths, (np.arange(len(strengths)) + 0.7) / (len(self.samples) + 0.4), "o",
                    color=BLUE, label="Samples")
        if figures.weibull_shape:
            law = stats.weibull_min(figures.weibull_shape, scale=figures.weibull_scale)
            stresses = np.linspace(law.ppf(0.003), law.ppf(0.999), 200)
            counts.plot(stresses, law.pdf(stresses) * len(self.samples) * (edges[1] - edges[0]),
                        color=RED)
            shares.plot(stresses, law.cdf(stresses), color=RED,
                        label=f"Weibull, shape {figures.weibull_shape:.3g}")
        if figures.b_basis is not None:
            for axes in (counts, shares):
                axes.axvline(figures.b_basis, color=GREEN, linestyle="--", label="B-basis")
        label = self.quantity.replace("_", " ").capitalize() + f" ({self.unit})" * bool(self.unit)
        counts.set(xlabel=label, ylabel="Samples")
        shares.set(xlabel=label, ylabel="Share that has failed")
        shares.legend(loc="lower right", fontsize=8, handlelength=1.2)
        return figure
