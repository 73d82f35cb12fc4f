"""What the report says, chapter by chapter."""
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from ..arrays import Floats
from ..bands import BandAnalysis, growing_band
from ..page import Chapter, make_picture
from ..results.layers import has_plies
from ..results.limit_points import LimitPoints, distinct_onset
from ..results.load_curve import LoadCurve
from ..results.mesh_error import cycle_table, mesh_error_entry
from ..results.run import Run
from ..results.section import read_section
from ..tables import Cell, Table, format_cell
from ..units import Units, bracketed, spaced
from . import field_figures, history_figures, plate_figures, wording

BAND_FILE = "bands.csv"


@dataclass(frozen=True)
class Chapters:
    run: Run
    units: Units
    folder: Path

    def _time(self, time: float) -> str:
        return f"{time:.4g}{spaced(self.units.time)}"

    def facts(self, curve: LoadCurve) -> dict[str, str]:
        summary, times = self.run.summary, self.run.column("time")

        def entry(key: str) -> str:
            return format_cell(summary.get(key), 4)

        facts = {"Strength": wording.measure_text(self.run, "strength", self.units),
                 "Highest load": wording.measure_text(self.run, "ultimate", self.units)}
        if summary.get("criteria"):
            cause = f", by {summary['failure']['cause']}" if summary["failure"] else ""
            facts = {"Failure": wording.measure_text(self.run, "failure", self.units) + cause,
                     **facts}
        if "yield" in summary:
            facts["Yield, 0.2% offset"] = wording.measure_text(self.run, "yield_strength",
                                                               self.units)
        if (onset := distinct_onset(self.run)) is not None:
            displacement = np.interp(onset, times, curve.displacement)
            facts["Onset: first instability or load drop"] = (
                f"{self._time(onset)}, {displacement:.4g}{spaced(self.units.length)}")
        return {
            **facts,
            "Mesh error": wording.mesh_error_text(self.run),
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

    def load(self, curve: LoadCurve, analysis: Optional[BandAnalysis]) -> Chapter:
        limits = LimitPoints(self.run, curve)
        bands = {event: growing_band(self.run, analysis, event.start.time, event.end.time)
                 if analysis and event.end else None for event in limits.events()}
        picture = make_picture(history_figures.load_figure(self.run, curve, self.units, bands),
                               self.folder, "load", "Load and displacement count positive in "
                               "the direction in which the boundary moves.")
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

    def criteria(self, curve: LoadCurve, analysis: Optional[BandAnalysis],
                 layers: Floats) -> Chapter:
        names = list(self.run.summary["criteria"])
        pictures = [make_picture(history_figures.index_figure(self.run, curve, self.units, names),
                                 self.folder, "criteria", "The largest index in the body.")]
        if analysis:
            pictures.append(make_picture(
                field_figures.index_figure(analysis.section, layers, self.units, names),
                self.folder, "indices", f"The indices at {self._time(analysis.time)}."
                + wording.section_text(analysis.section, self.run.dimension, self.units)))
        return Chapter("Criteria", "A criterion is reached where its index is 1.", pictures)

    def cycles(self) -> Chapter:
        return Chapter("Mesh error", mesh_error_entry(self.run)["statement"] + " Each cycle solves "
                       "the case from its start, on a finer mesh than the one before. The rest of "
                       "this report shows the last.",
                       table=cycle_table(self.run, bracketed(self.units.stress)))

    def shear_curves(self) -> Chapter:
        figure = history_figures.shear_figure(self.run.summary["shear_curves"], self.units)
        return Chapter("Shear curve", pictures=[make_picture(
            figure, self.folder, "shear", "As measured, and without offset, toe and noise.")])

    def bands(self, analysis: BandAnalysis, layers: Floats) -> Chapter:
        table = analysis.table()
        table.write_csv(self.folder / BAND_FILE)
        length = bracketed(self.units.length)
        header = ["Band", f"Position{length}", f"Width{length}", f"Deformed width{length}",
                  "Inclination (°)", "Wedge angle (°)", "Layer rotation (°)", "Slip",
                  f"Appears{bracketed(self.units.time)}"]
        rows = [[cell if "°" not in heading or not isinstance(cell, float) else round(cell, 1) + 0.0
                 for heading, cell in zip(header, row)] for row in table.rows]
        text = (f"Bands on the bold line at {self._time(analysis.time)}: {len(analysis.bands)}. "
                f"Sign changes of the slip: {analysis.sign_changes}. "
                f"A band's slip reaches at least {analysis.threshold:.2g}.")
        picture = make_picture(field_figures.band_figure(analysis, layers, self.units),
                               self.folder, "bands", "The slip, and its profile along the line.")
        return Chapter("Bands", text, [picture], Table(header, rows), BAND_FILE)

    def plate(self, curve: LoadCurve) -> Chapter:
        ultimate, pictures = self.run.summary["ultimate"], []
        if not ultimate:
            return Chapter("Bands", "The plate has borne no load.")
        if self.run.frames:
            frames = {frame.time: frame for frame in (
                self.run.frames_around(ultimate["time"])[0], self.run.frames[-1])}
            sections = {}
            for time, frame in frames.items():
                load = float(np.interp(time, self.run.column("time"), curve.load))
                title = f"At {wording.load_text(load, curve, self.units, 2, 3)}"
                sections[title + ", after the highest load" * (time > ultimate["time"])] = (
                    read_section(frame))
            pictures.append(make_picture(
                plate_figures.crush_figure(sections, self.units), self.folder, "crush",
                "The undeformed plate, and where it has crushed."))
        pictures.append(make_picture(
            plate_figures.growth_figure(self.run, curve, self.units), self.folder, "growth",
            "How the band grows as the load rises."))
        return Chapter("Bands", wording.plate_text(self.run, self.units), pictures)

    def fields(self, analysis: BandAnalysis, layers: Floats) -> Chapter:
        section, units = analysis.section, self.units
        lines = "the boundaries of the plies" if has_plies(section) else "layers"
        text = (f"The deformed body at {self._time(analysis.time)}, to scale."
                + f" The lines are {lines}." * bool(len(layers))
                + wording.section_text(section, self.run.dimension, units))
        figures = [("slip", "Slip and rotation of the layers.",
                    field_figures.slip_figure(section, layers, units)),
                   ("displacement", "Displacements.",
                    field_figures.displacement_figure(section, layers, units))]
        if "crush" in section.values:
            del figures[0]
        if has_plies(section):
            figures.insert(0, ("plies", "The plies.",
                               field_figures.ply_figure(section, layers, units)))
        for name, caption, title in (
                ("green_lagrange_strain", "Green–Lagrange strain.", "$E_{ij}$"),
                ("euler_almansi_strain", "Euler–Almansi strain.", "$e_{ij}$"),
                ("cauchy_stress", "Cauchy stress.", "$T_{ij}$" + bracketed(units.stress))):
            figures.append((name, caption,
                            field_figures.tensor_figure(section, layers, units, name, title)))
        if "contact_pressure" in section.values:
            figures.append(("contact", "The nodes that touch a wall, and their pressure for each "
                            "undeformed area.",
                            field_figures.contact_figure(section, layers, units)))
        first_band = min((band.appearance_time for band in analysis.bands), default=0)
        frames = [frame for frame in self.run.frames if first_band <= frame.time <= analysis.time]
        if len(frames) > 1:
            figures.append(("evolution", "The growth of the slip.",
                            field_figures.evolution_figure(frames, layers, units)))
        figures.append(("mesh", "The mesh. A Q2 cell appears as two cells along each edge.",
                        field_figures.mesh_figure(section, units)))
        return Chapter("Fields", text, [make_picture(figure, self.folder, name, caption)
                                        for name, caption, figure in figures])

    def energy(self) -> Chapter:
        has_bounds = np.isfinite(self.run.column("energy_upper_bound")[1:]).any()
        return Chapter("Energy", pictures=[make_picture(
            history_figures.energy_figure(self.run, self.units), self.folder, "energy",
            "A negative margin shows a step whose states are not both global minimisers."
            if has_bounds else "The balance of the work.")])

    def solver(self) -> Chapter:
        return Chapter("Solver and mesh", pictures=[make_picture(
            history_figures.solver_figure(self.run, self.units), self.folder, "solver",
            "The effort and the size of each step.")])
