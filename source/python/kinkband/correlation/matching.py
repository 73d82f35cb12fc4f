"""Lays a measured field onto the simulated body."""
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices
from ..errors import InputError
from ..results.run import Run
from ..results.section import Section, read_section
from ..units import units_of
from .measured import LEAST_POINTS, MeasuredField, rotation

STRAIN_NEIGHBOURS = 9
SHARE_THAT_FITS = 0.95


@dataclass(frozen=True)
class MatchedFields:
    """In mm, at the measured points that lie on the undeformed body."""
    time: float
    axis_names: list[str]
    points: Floats
    measured: Floats
    simulated: Floats
    notes: list[str]

    @property
    def difference(self) -> Floats:
        return self.simulated - self.measured

    @cached_property
    def _nearest(self) -> tuple[Floats, Indices]:
        distances, indices = cKDTree(self.points).query(
            self.points, min(STRAIN_NEIGHBOURS, len(self.points)))
        return distances, indices

    @property
    def spacing(self) -> float:
        return float(np.median(self._nearest[0][:, 1]))

    @property
    def neighbours(self) -> Indices:
        """The nearest other point of each."""
        return self._nearest[1][:, 1]

    def strain(self, displacement: Floats) -> Floats:
        """Green–Lagrange xx, yy and xy, from a plane through each point's neighbours."""
        indices = self._nearest[1]
        spokes = self.points[indices] - self.points[indices].mean(axis=1, keepdims=True)
        transposed = np.eye(2) + np.linalg.pinv(spokes) @ displacement[indices]
        strain: Floats = (transposed @ transposed.transpose(0, 2, 1) - np.eye(2)) / 2
        strain[np.linalg.matrix_rank(spokes, 1e-3 * self.spacing) < 2] = np.nan
        return strain[:, [0, 1, 0], [0, 1, 1]]


def match_fields(field: MeasuredField, run: Run, time: float) -> MatchedFields:
    """Between the times of two field files, the simulation is interpolated."""
    millimetres = units_of(run, field.options.units).millimetres_per_length
    frames = run.frames_around(time)
    sections = [read_section(frame, field.options.depth) for frame in frames]
    points, notes = _placed(field, sections[0], millimetres)
    first, last = (millimetres * section.sample(section.in_plane("displacement"),
                                                points / millimetres)
                   for section in (sections[0], sections[-1]))
    span = frames[-1].time - frames[0].time
    simulated = first + (last - first) * ((time - frames[0].time) / span if span else 0)

    is_inside = np.isfinite(simulated[:, 0])
    if is_inside.sum() < LEAST_POINTS:
        raise InputError(
            f"{field.path}: its points span {_extent(points)}, and miss the body, which spans "
            f"{_extent(millimetres * sections[0].points)}.\n"
            "  Check --scale, --origin and --y-axis.")
    if not is_inside.all():
        notes.append(f"{(~is_inside).sum()} of the points lie outside the body, and are left out."
                     + (" Check --scale and --origin." if is_inside.mean() < 0.5 else ""))
    points, simulated = points[is_inside], simulated[is_inside]
    measured = field.displacement[is_inside]
    if field.options.rigid_motion == "remove":
        moved, angle = _moved_onto(points + measured, points + simulated)
        shift = (measured - simulated).mean(axis=0)
        notes.append(f"The measured field is moved rigidly onto the simulated one: by "
                     f"({-shift[0]:.4g}, {-shift[1]:.4g}) mm and {np.degrees(angle):.3g}° "
                     "(--rigid-motion).")
        measured = moved - points
    return MatchedFields(time, sections[0].axis_names, points, measured, simulated, notes)


def _placed(field: MeasuredField, body: Section, millimetres: float) -> tuple[Floats, list[str]]:
    points = field.points
    is_on_body = np.isfinite(body.sample(body.values["slip"], points / millimetres))
    if field.options.origin or is_on_body.mean() >= SHARE_THAT_FITS:
        return points, []
    shift = (millimetres * np.sum(body.bounds, axis=0) - points.min(axis=0) - points.max(axis=0))
    return points + shift / 2, ["The points are centred on the body, since there is no --origin."]


def _moved_onto(points: Floats, targets: Floats) -> tuple[Floats, float]:
    """The rigid motion, of any size, that leaves the least squared distance."""
    (x, y), (p, q) = ((part - part.mean(axis=0)).T for part in (points, targets))
    angle = float(np.arctan2(x @ q - y @ p, x @ p + y @ q))
    return np.column_stack([x, y]) @ rotation(angle) + targets.mean(axis=0), angle


def _extent(points: Floats) -> str:
    return " by ".join(f"{axis.min():.4g} to {axis.max():.4g}" for axis in points.T) + " mm"
