"""What the report says, chapter by chapter."""
from dataclasses import dataclass
from functools import partial
from typing import Callable, Optional

import numpy as np
from matplotlib.figure import Figure

from ..arrays import Floats
from ..bands import BandAnalysis, follow_band, growing_band
from ..page import Chapter, Picture
from ..results.layers import has_plies
from ..results.limit_points import LimitPoints, distinct_onset
from ..results.load_curve import LoadCurve
from ..results.mesh_error import cycle_table, mesh_error_entry
from ..results.run import Run
from ..results.section import Section, read_section
from ..results.strengths import end_of_results
from ..study.assumptions import Sensitivity
from ..tables import Cell, Table, format_cell
from ..units import Units, bracketed, spaced
from . import field_figures, history_figures, plate_figures, wording

BAND_FILE = "bands.csv"
FRAMES_OF_A_BAND = 12


@dataclass(frozen=True)
class Chapters:
    run: Run
    curve: LoadCurve
    units: Units

    def _time(self, time: float) -> str:
        return f"{time:.4g}{spaced(self.units.time)}"

    def _load_at(self, time: float) -> float:
        return float(np.interp(time, self.run.column("time"), self.curve.load))

    def specimen_caption(self) -> str:
        return ("The undeformed specimen, a zoom on it, and the load curve." if self.run.frames
                else "The load curve. The folder holds no field files to draw the specimen from.")

    def _facts(self) -> dict[str, str]:
        summary, times, curve = self.run.summary, self.run.column("time"), self.curve

        def entry(key: str) -> str:
            return format_cell(summary.get(key), 4)

        facts = {"Strength": wording.measure_text(self.run, "strength", self.units),
                 "Highest load": wording.measure_text(self.run, "ultimate", self.units)}
        if "yield" in summary:
            facts["Yield, 0.2% offset"] = wording.measure_text(self.run, "yield_strength",
                                                               self.units)
        if (onset := distinct_onset(self.run)) is not None:
            displacement = np.interp(onset, times, curve.displacement)
            facts["Onset: first instability or load drop"] = (
                f"{self._time(onset)}, {displacement:.4g}{spaced(self.units.length)}")
        return {
            **facts,
            "Status": entry("status"),
            "Solution concept": f"{entry('solution_concept')}, {self.run.dimension}D",
            "Reached": f"{times[-1]:.4g} of {entry('end_time')}{spaced(self.units.time)}, "
                       f"step {len(times) - 1}",
            "Last load": wording.load_text(curve.load[-1], curve, self.units,
                                           self.run.dimension, 6),
            "Largest |slip|": f"{self.run.column('max_slip').max():.4g}",
            "Energy residual": wording.residual_text(self.run, LimitPoints(self.run, curve)),
            "Unknowns": f"{self.run.column('n_dofs').max():,.0f}",
            "Newton iterations": entry("newton_iterations"),
            "Solve time": f"{entry('solve_seconds')} s",
            "MPI ranks": entry("ranks"),
            "kinkband": entry("version"),
        }

    def load(self, with_bands: Run, analysis: Optional[BandAnalysis]) -> Chapter:
        """`with_bands` is the run in the view of the analysis."""
        limits = LimitPoints(self.run, self.curve)
        bands = {event: growing_band(with_bands, analysis, event.start.time, event.end.time)
                 if analysis and event.end else None for event in limits.events()}
        caption = ("Load and displacement count positive in the direction in which the boundary "
                   "moves.")
        if end_of_results(self.run) < self.run.column("time")[-1]:
            caption += (" The mesh is checked only up to the highest load, so the later loads and "
                        "events are no results.")
        picture = Picture("load", caption, partial(history_figures.load_figure, self.run,
                                                   self.curve, self.units, bands))
        force, length, energy = map(bracketed, (
            self.units.force(self.run.dimension), self.units.length,
            self.units.energy(self.run.dimension)))
        header = ["Event", f"Time{bracketed(self.units.time)}", f"Displacement{length}",
                  f"Load{force}", f"Displacement after{length}", f"Load after{force}",
                  f"Energy released{energy}", f"Taken by slip{energy}", "Band"]
        rows: list[list[Cell]] = []
        for event, band in bands.items():
            start, end = event.start, event.end
            jump = next((jump for jump in limits.jumps
                         if event.kind == "jump" and jump.before.time == start.time), None)
            rows.append([f"{event.kind} {event.name}".strip()
                         + ", from a lower bound" * bool(jump and jump.is_lower_bound),
                         start.time, start.displacement, start.load,
                         *((end.displacement, end.load) if end else (None, None)),
                         *((jump.energy_released, jump.energy_dissipated) if jump
                           else (None, None)), band])
        return Chapter("Load", wording.events_text(self.run, limits, self.units), [picture],
                       Table(header, rows))

    def assumptions(self, sensitivity: Sensitivity) -> Chapter:
        return Chapter(
            "Assumptions",
            "Each assumption is changed by itself. Several together may move the result further.",
            [Picture("assumptions", "The result at both ends of each range.",
                     partial(sensitivity.figure, self.units))])

    def criteria(self, fields: Optional[tuple[float, Section, Floats]]) -> Chapter:
        """`fields` has a time, the section at that time, and its layers."""
        names = list(self.run.summary["criteria"])
        pictures = [Picture("criteria", "The largest index in the body.", partial(
            history_figures.index_figure, self.run, self.curve, self.units, names))]
        if fields:
            time, section, layers = fields
            pictures.append(Picture(
                "indices", f"The indices at {self._time(time)}."
                + wording.section_text(section, self.run.dimension, self.units),
                partial(field_figures.index_figure, section, layers, self.units, names)))
        return Chapter("Criteria", "A criterion is reached where its index is 1.", pictures)

    def cycles(self) -> Chapter:
        return Chapter("Mesh error", mesh_error_entry(self.run)["statement"] + " Each cycle solves "
                       "the case from its start, on a finer mesh than the one before. The rest of "
                       "this report shows the last.",
                       table=cycle_table(self.run, bracketed(self.units.stress)))

    def shear_curves(self) -> Chapter:
        return Chapter("Shear curve", pictures=[Picture(
            "shear", "As measured, and without offset, toe and noise.",
            partial(history_figures.shear_figure, self.run.summary["shear_curves"], self.units))])

    def bands(self, with_bands: Run, analysis: BandAnalysis, layers: Floats) -> Chapter:
        table = analysis.table()
        length = bracketed(self.units.length)
        header = ["Band", f"Position{length}", f"Width{length}", f"Deformed width{length}",
                  "Inclination (°)", "Wedge angle (°)", "Layer rotation (°)", "Slip",
                  f"Appears{bracketed(self.units.time)}"]
        rows = [[cell if "°" not in heading or not isinstance(cell, float) else round(cell, 1) + 0.0
                 for heading, cell in zip(header, row)] for row in table.rows]
        text = (f"Bands on the bold line at {self._time(analysis.time)}: {len(analysis.bands)}. "
                f"Sign changes of the slip: {analysis.sign_changes}. "
                f"A band's slip reaches at least {analysis.threshold:.2g}.")
        pictures = [Picture("bands", "The slip, and its profile along the line.",
                            partial(field_figures.band_figure, analysis, layers, self.units))]
        if band := analysis.strongest:
            pictures.append(Picture(
                "band_history", f"Band {band.number} as the run goes on. The ring marks its last "
                "state.", partial(self._band_history_figure, with_bands, analysis)))
        return Chapter("Bands", text, pictures, Table(header, rows), BAND_FILE)

    def _band_history_figure(self, with_bands: Run, analysis: BandAnalysis) -> Figure:
        area = self.curve.area
        history = [(self._load_at(time) / (area or 1), band)
                   for time, band in follow_band(with_bands, analysis, FRAMES_OF_A_BAND)]
        return field_figures.band_history_figure(
            history, f"Nominal stress{bracketed(self.units.stress)}" if area
            else f"Load{bracketed(self.units.force(self.run.dimension))}", self.units)

    def plate(self) -> Chapter:
        run, ultimate, pictures = self.run, self.run.summary["ultimate"], []
        if not ultimate:
            return Chapter("Bands", "The plate has borne no load.")
        if run.frames:
            sections = {
                f"At {wording.load_text(self._load_at(frame.time), self.curve, self.units, 2, 3)}"
                + ", after the highest load" * (frame.time > ultimate["time"]): read_section(frame)
                for frame in (run.frames_around(ultimate["time"])[0], run.frames[-1])}
            pictures.append(Picture("crush", "The undeformed plate, and where it has crushed.",
                                    partial(plate_figures.crush_figure, sections, self.units)))
        pictures.append(Picture("growth", "How the band grows as the load rises.",
                                partial(plate_figures.growth_figure, run, self.curve, self.units)))
        return Chapter("Bands", wording.plate_text(run, self.units), pictures)

    def fields(self, time: float, section: Section, layers: Floats,
               analysis: Optional[BandAnalysis]) -> Chapter:
        units, pictures = self.units, []
        lines = "the boundaries of the plies" if has_plies(section) else "layers"
        text = (f"The deformed body at {self._time(time)}, to scale."
                + " It is slender, so only a part is shown." * (not section.is_in_view.all())
                + f" The lines are {lines}." * bool(len(layers))
                + wording.section_text(section, self.run.dimension, units))

        def add(name: str, caption: str, draw: Callable[..., Figure], *arguments: str) -> None:
            pictures.append(Picture(name, caption,
                                    partial(draw, section, layers, units, *arguments)))

        if has_plies(section):
            add("plies", "The plies.", field_figures.ply_figure)
        if "crush" not in section.values:
            add("slip", "Slip and rotation of the layers.", field_figures.slip_figure)
        add("displacement", "Displacements.", field_figures.displacement_figure)
        for name, caption, title in (
                ("green_lagrange_strain", "Green–Lagrange strain.", "E ij"),
                ("euler_almansi_strain", "Euler–Almansi strain.", "e ij"),
                ("cauchy_stress", "Cauchy stress.", "T ij" + bracketed(units.stress))):
            add(name, caption, field_figures.tensor_figure, name, title)
        if "contact_pressure" in section.values:
            add("contact", "The nodes that touch a wall, and their pressure for each undeformed "
                "area.", field_figures.contact_figure)
        first_band = min((band.appearance_time for band in (analysis.bands if analysis else [])),
                         default=0)
        frames = [frame for frame in self.run.frames if first_band <= frame.time <= time]
        if len(frames) > 1 and "crush" not in section.values:
            pictures.append(Picture("evolution", "The growth of the slip.",
                                    partial(field_figures.evolution_figure, frames, layers, units)))
        pictures.append(Picture("mesh", "The mesh. A Q2 cell appears as two cells along each edge.",
                                partial(field_figures.mesh_figure, section, units)))
        return Chapter("Fields", text, pictures)

    def energy(self) -> Chapter:
        has_bounds = np.isfinite(self.run.column("energy_upper_bound")[1:]).any()
        return Chapter("Energy", pictures=[Picture(
            "energy", "A negative margin shows a step whose states are not both global minimisers."
            if has_bounds else "The balance of the work.",
            partial(history_figures.energy_figure, self.run, self.units))])

    def solver(self) -> Chapter:
        return Chapter("The run", pictures=[Picture(
            "solver", "The effort and the size of each step.",
            partial(history_figures.solver_figure, self.run, self.units))], facts=self._facts())
