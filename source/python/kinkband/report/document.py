"""Puts a run's report together."""
from pathlib import Path
from typing import Optional

import numpy as np

from ..bands import BandAnalysis
from ..page import Chapter, Page
from ..results.layers import trace_layers
from ..results.load_curve import LoadCurve
from ..results.mesh_error import mesh_error_entry
from ..results.run import Run, spread_frames
from ..units import Units
from .chapters import BAND_FILE, Chapters
from .slider import make_slider
from .wording import lead

OPTIONAL_FIGURES = ("bands", "slip", "displacement", "green_lagrange_strain",
                    "euler_almansi_strain", "cauchy_stress", "contact", "evolution", "mesh",
                    "plies", "criteria", "indices", "shear", "crush", "growth")


def write_report(run: Run, curve: LoadCurve, analysis: Optional[BandAnalysis], folder: Path,
                 units: Units, n_layers: int, n_frames: int) -> Path:
    """A run without field files has no analysis of its bands. Returns the page."""
    # Files of an earlier report that this one does not replace would pass for current ones.
    for name in [BAND_FILE] + [f"{figure}.{kind}" for figure in OPTIONAL_FIGURES
                               for kind in ("png", "pdf")]:
        (folder / name).unlink(missing_ok=True)

    write = Chapters(run, units, folder)
    is_plate = bool(run.summary.get("plate"))
    chapters = [write.load(curve, None if is_plate else analysis)]
    if is_plate:
        chapters.append(write.plate(curve))
    if mesh_error_entry(run):
        chapters.append(write.cycles())
    layers = (trace_layers(analysis.section, n_layers) if analysis and not is_plate
              else np.empty((0, 2)))
    if run.summary.get("criteria"):
        chapters.append(write.criteria(curve, analysis, layers))
    if analysis:
        if len(frames := spread_frames(run.frames, n_frames)) > 1:
            chapters.append(Chapter(
                "Step by step", f"The slider, or the arrow keys, move through {len(frames)} of the "
                f"{len(run.frames)} saved fields. The ring marks each on the load curve.",
                slider=make_slider(run, curve, frames, layers, units, analysis.time)))
        if not is_plate:
            chapters.append(write.bands(analysis, layers))
        chapters.append(write.fields(analysis, layers))
    else:
        chapters.append(Chapter(
            "Fields", "The folder holds no field files, so there are no pictures of the body and "
            "no band table. Output/Field interval controls them."))
    if run.summary.get("shear_curves"):
        chapters.append(write.shear_curves())
    parameters = run.directory / "parameters.prm"
    page = Page(run.name, lead(run, curve, units), _notices(run), write.facts(curve),
                [*chapters, write.energy(), write.solver()],
                parameters.read_text("utf-8", "replace") if parameters.is_file() else "")
    return page.write(folder / "index.html")


def _notices(run: Run) -> list[str]:
    status, warnings = run.summary.get("status"), list(run.summary.get("warnings", []))
    if status == "finished":
        return warnings
    return [f"This run has not finished: its status is “{status}”. "
            + (run.summary.get("message") or ""), *warnings]
