"""The report's first page, which an engineer can sign off."""
import math
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, Optional

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from ..figures import PNG_OPTIONS
from ..results.load_curve import LoadCurve
from ..results.mesh_error import mesh_error_of, percent
from ..results.run import Run
from ..results.strengths import MEASURE_NAMES, entry_of, result_measure, stress_or_load
from ..study.assumptions import Sensitivity
from ..tables import Cell, Table
from ..units import Units, spaced
from . import specimen, wording
from .sheet import A4, Row, Sheet

# The inches that the closing remark and the signature take, with the margin below them.
FOOT_HEIGHT = 1.6


@dataclass(frozen=True)
class Baseline:
    """The run that a knockdown refers to."""
    description: str
    run: Run


@dataclass(frozen=True)
class Answer:
    run: Run
    curve: LoadCurve
    units: Units
    baseline: Optional[Baseline] = None
    sensitivity: Optional[Sensitivity] = None

    @property
    def lead(self) -> str:
        return wording.lead(self.run, self.curve, self.units)

    @property
    def notices(self) -> list[str]:
        summary = self.run.summary
        notices = list(summary.get("warnings", []))
        if self.baseline:
            notices += [f"Baseline: {text}" for text in self.baseline.run.summary["warnings"]
                        if text not in notices]
            knockdown, error = self._knockdown(self.baseline)
            if knockdown * (1 + (error or 0)) >= 1:
                notices.append("The specimen is not weaker than its baseline by more than the "
                               "mesh error. Check that its flaw lies in the plies that fail.")
        if self.sensitivity:
            notices += self.sensitivity.warnings()
        if summary.get("status") != "finished":
            notices.insert(0, "This run has not finished: its status is "
                           f"“{summary.get('status')}”. {summary.get('message') or ''}")
        return notices

    @property
    def facts(self) -> dict[str, str]:
        run, measure = self.run, result_measure(self.run)
        entry = entry_of(run, measure) or {}
        is_strength = measure == "failure" and not run.summary.get("criteria")
        facts = {"Strength" if is_strength else MEASURE_NAMES[measure]:
                 wording.measure_text(run, measure, self.units, "")}
        if entry and (cause := wording.cause_text(run)):
            facts["Cause"] = cause
        if not entry:
            facts["Highest load"] = wording.measure_text(run, "ultimate", self.units, "")
        facts["Mesh error"] = wording.mesh_error_text(run)
        if self.baseline:
            facts["Knockdown"] = self._knockdown_text(self.baseline)
            facts[f"Baseline, {self.baseline.description}"] = wording.measure_text(
                self.baseline.run, measure, self.units, "")
        if self.sensitivity:
            results = [self.sensitivity.result, *(
                value for each in self.sensitivity.effects for value in each.results
                if not math.isnan(value))]
            facts["With one assumption changed"] = self._range_text(min(results), max(results))
        if layup := run.summary.get("layup") or (run.summary.get("plate") or {}).get("layup"):
            facts[f"Layup, {len(layup)} plies"] = _layup_text(layup)
        return facts

    def _knockdown(self, baseline: Baseline) -> tuple[float, Optional[float]]:
        """The ratio of the two results, and its relative mesh error if both runs have one."""
        runs, measure = (self.run, baseline.run), result_measure(self.run)
        own, reference = (stress_or_load(run, measure) for run in runs)
        errors = [error for run in runs if (error := mesh_error_of(run, measure)) is not None]
        return own / reference, sum(errors) if len(errors) == 2 else None

    def _knockdown_text(self, baseline: Baseline) -> str:
        knockdown, error = self._knockdown(baseline)
        if math.isnan(knockdown):
            return "none, as a run has not failed"
        if error is None:
            return f"{knockdown:.3f}"
        return f"{knockdown:.{3 if error >= 1e-3 else 4}f} ± {percent(error)}"

    @property
    def inputs(self) -> str:
        """The values that tell this specimen from others of the same cards. It may be empty."""
        values = [f"{name} = {value}"
                  for name, value in self.run.summary.get("constants", {}).items()]
        plate = self.run.summary.get("plate") or {}
        values += self._crushing_constants(plate)
        sentences = [f"Inputs: {'; '.join(values)}."] if values else []
        for name, laminate in plate.get("regions", {}).items():
            constants = "; ".join(self._crushing_constants(laminate)) or "it cannot crush"
            sentences.append(f"Region {name}: {_layup_text(laminate['layup'])}; {constants}.")
        return " ".join(sentences)

    def _crushing_constants(self, laminate: dict[str, Any]) -> list[str]:
        if not laminate.get("crushing_strength"):
            return []
        return [f"crushing strength {laminate['crushing_strength']:.4g}{spaced(self.units.stress)}",
                f"crushing energy of the laminate {laminate['crushing_energy']:.4g}"
                + spaced(self.units.force(2))]

    def _range_text(self, *results: float) -> str:
        unit = self.units.stress if self.curve.area else self.units.force(self.run.dimension)
        return " to ".join("none" if math.isnan(value) else f"{value:.4g}"
                           for value in results) + spaced(unit)

    @property
    def assumptions(self) -> Table:
        header = ["Assumed", "Value", "Range"]
        if not self.sensitivity:
            return Table(header, [[each["name"], each["value"], " to ".join(each["range"])]
                                  for each in self.run.summary.get("assumptions", [])])
        rows: list[list[Cell]] = [
            [each.assumption["name"], each.assumption["value"],
             " to ".join(each.assumption["range"]), self._range_text(*each.results)]
            for each in self.sensitivity.ranked()]
        return Table([*header, "Result at its ends"], rows)

    @property
    def remark(self) -> str:
        summary = self.run.summary
        return (("The case marks no value as assumed. " if not summary.get("assumptions") else
                 "" if self.sensitivity else "With --assumptions, the report says what each "
                 "assumption does to the result. ")
                + "The mesh error does not include the error of the model: see the manual's "
                f"comparison with measurements. Computed by kinkband {summary.get('version', '')}.")

    def figure(self) -> Figure:
        return specimen.specimen_figure(self.run, self.curve, self.units)

    def save(self, folder: Path) -> Path:
        """Writes the page as answer.pdf, and its drawing as specimen.png, which it returns."""
        sheet = Sheet()
        sheet.paragraph(self.run.name, 15, "bold")
        sheet.paragraph(self.lead, 11)
        facts = list(self.facts.items())
        for start in range(0, len(facts), 3):
            labels, values = zip(*facts[start:start + 3])
            sheet.write(Row(labels, [1 / 3] * 3, colour="0.35", gap=0))
            sheet.write(Row(values, [1 / 3] * 3, 10, weight="bold", gap=0.08))
        if self.inputs:
            sheet.write(Row([self.inputs], [1]))

        table, widths = self.assumptions, [0.34, 0.12, 0.33, 0.21]
        rows = [Row([f"Warning: {notice}"], [1], colour="#a04000") for notice in self.notices]
        if table.rows:
            rows.append(Row(table.header, widths, weight="bold"))
        rows += [Row(list(map(str, row)), widths) for row in table.rows]

        # The drawing shrinks a little if that lets all these rows fit.
        spare = sheet.room - sum(row.height for row in rows) - FOOT_HEIGHT - 0.1
        height = (min(max(spare, 0.75 * specimen.HEIGHT), specimen.HEIGHT) if self.run.frames
                  else specimen.HEIGHT / 2)
        place = sheet.reserve(height)
        specimen.draw_specimen(sheet.figure, self.run, self.curve, self.units, place)
        for row in rows:
            if sheet.room - row.height < FOOT_HEIGHT - 0.01:
                sheet.paragraph("More warnings or assumptions are in the report than fit on this "
                                "page. Read them before you sign.", 8, "bold")
                break
            sheet.write(row)
        sheet.reserve(0)
        sheet.paragraph(self.remark, 8, colour="0.35")
        sheet.signature()
        sheet.figure.savefig(folder / "answer.pdf", dpi=200, metadata={"CreationDate": None})
        sheet.figure.savefig(picture := folder / "specimen.png", **PNG_OPTIONS,
                             bbox_inches=Bbox.from_bounds((A4[0] - specimen.WIDTH) / 2,
                                                          place[0] * A4[1], specimen.WIDTH, height))
        return picture


def _layup_text(angles: list[float]) -> str:
    half = len(angles) // 2
    is_symmetric = half > 0 and angles[:half] == angles[half:][::-1]
    plies = angles[:half] if is_symmetric else angles
    count = next(n for n in range(len(plies), 0, -1)
                 if plies == plies[:len(plies) // n] * n)
    runs = [(angle, len(list(same))) for angle, same in groupby(plies[:len(plies) // count])]
    text = "/".join(f"{angle:g}" + f"_{n}" * (n > 1) for angle, n in runs)
    return f"[{text}]" + str(count) * (count > 1) + "s" * is_symmetric
