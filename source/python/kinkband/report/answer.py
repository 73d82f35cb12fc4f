"""The report's first page, which an engineer can sign off."""
import math
import textwrap
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Optional, Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from ..figures import PNG_OPTIONS, literal, new_figure
from ..results.load_curve import LoadCurve
from ..results.mesh_error import mesh_error_of, percent
from ..results.run import Run
from ..results.strengths import MEASURE_NAMES, entry_of, result_measure, stress_or_load
from ..study.assumptions import Sensitivity
from ..tables import Cell, Table
from ..units import Units, spaced
from . import specimen, wording

A4 = 8.27, 11.69  # In inches, as are the next two.
MARGIN = 0.6
SIGNATURE_HEIGHT = 0.9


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

    def _knockdown_text(self, baseline: Baseline) -> str:
        runs, measure = (self.run, baseline.run), result_measure(self.run)
        own, reference = (stress_or_load(run, measure) for run in runs)
        if math.isnan(own / reference):
            return "none, as a run has not failed"
        errors = [error for run in runs if (error := mesh_error_of(run, measure)) is not None]
        return f"{own / reference:.3f}" + f" ± {percent(sum(errors))}" * (len(errors) == 2)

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
        sheet = _Sheet()
        sheet.paragraph(self.run.name, 15, "bold")
        sheet.paragraph(self.lead, 11)
        facts = list(self.facts.items())
        for start in range(0, len(facts), 3):
            labels, values = zip(*facts[start:start + 3])
            sheet.row(labels, [1 / 3] * 3, 8, colour="0.35", gap=0)
            sheet.row(values, [1 / 3] * 3, 10, weight="bold", gap=0.08)
        height = specimen.HEIGHT if self.run.frames else specimen.HEIGHT / 2
        place = sheet.reserve(height)
        specimen.draw_specimen(sheet.figure, self.run, self.curve, self.units, place)

        table, widths = self.assumptions, [0.34, 0.12, 0.33, 0.21]
        lines = [partial(sheet.row, [f"Warning: {notice}"], [1], colour="#a04000")
                 for notice in self.notices]
        if table.rows:
            lines.append(partial(sheet.row, table.header, widths, weight="bold"))
        lines += [partial(sheet.row, list(map(str, row)), widths) for row in table.rows]
        for write_line in lines:
            if sheet.room < SIGNATURE_HEIGHT + 0.75:
                sheet.paragraph("More warnings or assumptions are in the report than fit on this "
                                "page. Read them before you sign.", 8, "bold")
                break
            write_line(size=8, gap=0.03)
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


class _Sheet:
    """An A4 page that is filled from the top."""

    def __init__(self) -> None:
        self.figure = new_figure(*A4, is_laid_out=True)
        self.room = A4[1] - MARGIN
        """The height of what is still empty, in inches."""

    def reserve(self, height: float) -> tuple[float, float]:
        """Returns the lower and the upper end, as shares of the page."""
        self.room -= height + 0.1
        return (self.room + 0.1) / A4[1], (self.room + 0.1 + height) / A4[1]

    def row(self, cells: Sequence[str], shares: list[float], size: float,
            weight: str = "normal", colour: str = "black", gap: float = 0.1) -> None:
        """Sets texts side by side, each in its share of the width. The size is in points."""
        left, n_lines = MARGIN, 1
        for text, share in zip(cells, shares):
            width = share * (A4[0] - 2 * MARGIN)
            # A letter of matplotlib's font is about this share of its size wide.
            letter = (0.64 if weight == "bold" else 0.55) * size / 72
            lines = textwrap.wrap(text, int(width / letter) - 1, max_lines=5, placeholder=" …")
            self.figure.text(left / A4[0], self.room / A4[1], literal("\n".join(lines)), va="top",
                             fontsize=size, fontweight=weight, color=colour, linespacing=1.3)
            left, n_lines = left + width, max(n_lines, len(lines))
        self.room -= n_lines * 1.35 * size / 72 + gap

    def paragraph(self, text: str, size: float, weight: str = "normal",
                  colour: str = "black") -> None:
        self.row([text], [1], size, weight, colour)

    def signature(self) -> None:
        self.room = MARGIN
        for start, end in ((0, 0.55), (0.6, 1)):
            ends = [(MARGIN + share * (A4[0] - 2 * MARGIN)) / A4[0] for share in (start, end)]
            self.figure.add_artist(Line2D(ends, [(MARGIN + 0.04) / A4[1]] * 2, color="0.35",
                                          linewidth=0.6))
        self.row(["Checked by", "Date"], [0.6, 0.4], 8, colour="0.35")
