"""The plane in which most of the slip happens, where that has several components."""
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..arrays import Floats
from .fields import Fields, read_fields

# A plane that is nearer than this to one of two axes, in radians, is taken for that.
LEAST_TURN = 0.1
CORE_SHARE = 0.8
TENSOR_PLACES = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@dataclass(frozen=True)
class KinkPlane:
    direction: Floats
    """That of the slip."""
    across: Floats
    """The normal of what slips."""
    point: Floats
    """The most central of the cells that have nearly the largest slip."""

    @property
    def normal(self) -> Floats:
        return np.cross(self.direction, self.across)

    @property
    def nearest_axis(self) -> int:
        return int(np.abs(self.normal).argmax())

    @property
    def turn(self) -> Floats:
        """The rotation that takes the normal to its nearest axis."""
        normal = self.normal * np.sign(self.normal[self.nearest_axis]) / np.linalg.norm(self.normal)
        axis = np.eye(3)[self.nearest_axis]
        skew, cosine = np.outer(axis, normal) - np.outer(normal, axis), normal @ axis
        matrix: Floats = np.eye(3) + skew + skew @ skew / (1 + cosine)  # Rodrigues' formula.
        return matrix if cosine < np.cos(LEAST_TURN) else np.eye(3)

    def resolve(self, fields: Fields) -> Fields:
        """With the traces of the layers in the plane, and the slip along those."""
        s, m = fields.values["slip_direction"], fields.values["slip_normal"]
        cuts_layers = np.abs(m @ self.normal)[:, None] < np.sqrt(0.5)
        along = _towards(self.direction, np.where(cuts_layers, np.cross(self.normal, m),
                                                  s - np.outer(s @ self.normal, self.normal)))
        slip = np.einsum("ni,nij,nj->n", along, slip_tensors(fields), np.cross(self.normal, along))
        return replace(fields, values={**fields.values, "slip": slip, "slip_direction": along})


def slip_tensors(fields: Fields) -> Floats:
    """γ12 s⊗m + γ13 s⊗t + γ32 t⊗m at each point."""
    s, m = fields.values["slip_direction"], fields.values["slip_normal"]
    t = np.cross(m, s)
    tensors: Floats = np.sum([fields.values[name][:, None, None] * a[:, :, None] * b[:, None]
                              for name, a, b in (("slip_12", s, m), ("slip_13", s, t),
                                                 ("slip_32", t, m))], axis=0)
    return tensors


def read_kink_plane(path: Path) -> KinkPlane:
    return _kink_plane(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=8)
def _kink_plane(path: Path, _modified: int) -> KinkPlane:
    fields = read_fields(path)
    s, m = fields.values["slip_direction"], fields.values["slip_normal"]
    magnitudes = fields.values["slip_magnitude"][fields.cells].mean(axis=1)
    centres = fields.points[fields.cells[magnitudes >= CORE_SHARE * magnitudes.max()]].mean(axis=1)
    point = centres[np.linalg.norm(centres - centres.mean(axis=0), axis=1).argmin()]
    if not np.ptp(fields.points[:, 2]):
        across = _principal(m.T @ m)
        return KinkPlane(_principal(np.diag([1, 1, 0]) - np.outer(across, across)), across, point)

    tensors = slip_tensors(fields) if magnitudes.any() else np.einsum("ni,nj->nij", s, m)
    direction = _principal(np.einsum("nik,njk->ij", tensors, tensors))
    rest = tensors - np.einsum("nij,j,k->nik", tensors, direction, direction)
    return KinkPlane(direction, _principal(np.einsum("nki,nkj->ij", rest, rest)), point)


def turned(fields: Fields, turn: Floats) -> Fields:
    """The same in coordinates whose axes are the rows of a rotation."""
    def of(values: Floats) -> Floats:
        if values.shape[1:] == (6,):
            return (turn @ values[:, TENSOR_PLACES] @ turn.T)[:, [0, 1, 2, 0, 1, 0],
                                                              [0, 1, 2, 1, 2, 2]]
        return values @ turn.T if values.shape[1:] == (3,) else values

    return replace(fields, points=of(fields.points),
                   values={name: of(values) for name, values in fields.values.items()})


def _principal(matrix: Floats) -> Floats:
    axis: Floats = np.linalg.eigh(matrix)[1][:, -1]
    return axis * float(np.sign(axis[np.abs(axis).argmax()]))


def _towards(direction: Floats, vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=1).clip(min=1e-12)
    units: Floats = vectors / np.copysign(lengths, vectors @ direction)[:, None]
    return units
