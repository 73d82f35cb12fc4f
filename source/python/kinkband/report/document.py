"""Puts a run's report together."""
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Optional, Sequence, Union

import numpy as np

from ..bands import analyse_bands
from ..errors import InputError, ToolError
from ..page import Chapter, Page, SelfSavingPicture
from ..results.layers import trace_layers
from ..results.load_curve import LoadCurve
from ..results.mesh_error import mesh_error_entry
from ..results.run import Run, View, spread_frames
from ..results.section import read_section
from ..running.batch import open_batch
from ..running.case import short_name
from ..running.solver import Settings, Solver
from ..study.assumptions import ending_at_result, vary_assumptions
from ..units import Units
from .answer import Answer, Baseline
from .chapters import BAND_FILE, Chapters
from .slider import plan_slider
from .views import choose_view

OPTIONAL_FIGURES = ("bands", "slip", "displacement", "green_lagrange_strain",
                    "euler_almansi_strain", "cauchy_stress", "contact", "evolution", "mesh",
                    "plies", "criteria", "indices", "shear", "crush", "growth", "band_history",
                    "assumptions")


@dataclass(frozen=True)
class ReportOptions:
    """The options of kinkband-post report, under the same names."""
    time: Optional[float] = None
    through: Optional[Sequence[float]] = None
    band_threshold: Optional[float] = None
    layers: int = 20
    frames: int = 100
    cut: Optional[View] = None
    whole: bool = False
    baseline: Union[Run, Settings, None] = None
    assumptions: bool = False
    jobs: Optional[int] = None
    tell: Callable[[str], None] = field(default=lambda _: None)


def write_report(run: Run, curve: LoadCurve, folder: Path, units: Units,
                 options: ReportOptions) -> Path:
    """Returns the page."""
    view = choose_view(run, options.cut, options.whole)
    seen, is_plate = run.seen_in(view), bool(run.summary.get("plate"))
    # Bands are measured in the plane of their slip, unless the user has chosen the cut.
    with_bands = seen if options.cut else run.seen_in(View(centre=view.centre))
    analysis = (analyse_bands(with_bands, options.time, options.through, options.band_threshold)
                if run.frames and not is_plate else None)
    answer = Answer(seen, curve, units, _baseline(run, folder, options),
                    vary_assumptions(_solver_of(run), folder, options.jobs, options.tell, run)
                    if options.assumptions else None)

    # Files of an earlier report that this one does not replace would pass for current ones.
    for name in [BAND_FILE] + [f"{figure}.{kind}" for figure in OPTIONAL_FIGURES
                               for kind in ("png", "pdf")]:
        (folder / name).unlink(missing_ok=True)

    write = Chapters(seen, curve, units)
    chapters = [write.load(with_bands, analysis)]
    if answer.sensitivity:
        chapters.append(write.assumptions(answer.sensitivity))
    if is_plate:
        chapters.append(write.plate())
    if mesh_error_entry(run):
        chapters.append(write.cycles())
    if run.frames:
        frame = seen.frame_at(options.time)
        section = read_section(frame)
        layers = np.empty((0, 0, 2)) if is_plate else trace_layers(section, options.layers)
        if run.summary.get("criteria"):
            chapters.append(write.criteria((frame.time, section, layers)))
        if len(frames := spread_frames(seen.frames, options.frames)) > 1:
            chapters.append(Chapter(
                "Step by step", f"The slider, or the arrow keys, move through {len(frames)} of the "
                f"{len(run.frames)} saved fields. The ring marks each on the load curve.",
                slider=plan_slider(seen, curve, frames, layers, units, frame.time)))
        if analysis:
            analysis.table().write_csv(folder / BAND_FILE)
            chapters.append(write.bands(with_bands, analysis, layers if view.normal_axis is None
                                        else trace_layers(analysis.section, options.layers)))
        chapters.append(write.fields(frame.time, section, layers, analysis))
    else:
        if run.summary.get("criteria"):
            chapters.append(write.criteria(None))
        chapters.append(Chapter(
            "Fields", "The folder holds no field files, so there are no pictures of the body and "
            "no band table. Output/Field interval controls them."))
    if run.summary.get("shear_curves"):
        chapters.append(write.shear_curves())

    parameters = run.directory / "parameters.prm"
    first_page = Chapter("", f"{answer.inputs} {answer.remark}".strip(), [SelfSavingPicture(
        "specimen", write.specimen_caption(), answer.save, "answer.pdf")], answer.assumptions)
    return Page(run.name, answer.lead, answer.notices, answer.facts,
                [*chapters, write.energy(), write.solver()],
                parameters.read_text("utf-8", "replace") if parameters.is_file() else "",
                first_page).write(folder / "index.html")


def _solver_of(run: Run) -> Solver:
    """It repeats the run."""
    case = run.directory / "parameters.prm"
    if not case.is_file():
        raise InputError(f"{case} is missing, so the case cannot be run with other values.")
    return Solver(case, {})


def _baseline(run: Run, folder: Path, options: ReportOptions) -> Optional[Baseline]:
    if isinstance(options.baseline, Run):
        return Baseline(options.baseline.directory.name, options.baseline)
    if not options.baseline:
        return None
    solver = ending_at_result(_solver_of(run))
    solver.validate(options.baseline)
    with open_batch(folder / "runs", 1, 1) as batch:
        outcome = next(batch.run([(batch.freeze(solver.with_settings(options.baseline), {}), {})]))
    if outcome.result is None:
        raise ToolError(f"the baseline has not finished: {outcome.complaint}")
    return Baseline(", ".join(f"{short_name(name)} = {value}"
                              for name, value in options.baseline.items()), outcome.result)
