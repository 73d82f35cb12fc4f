"""A plane view of the fields: the body itself in 2D, a cut through it in 3D."""
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices
from ..errors import InputError
from .fields import Fields, read_fields
from .kink_plane import read_kink_plane, turned
from .locator import doubled_areas, locate
from .run import Frame
from .walls import Wall

HEXAHEDRON_EDGES = np.array([(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4),
                             (0, 4), (1, 5), (2, 6), (3, 7)])
TETRAHEDRON_EDGES = np.array([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)])
SLENDER, ZOOMED = 4, 2.5
"""A body that is more slender than the first is shown over the second multiple of its width."""


@dataclass(frozen=True)
class Section:
    axes: list[int]
    """The two coordinate axes that span the plane."""
    offset: float
    """The third coordinate."""
    points: Floats
    """Reference coordinates in the plane."""
    polygons: Indices
    """One row per cell. Polygons with fewer corners repeat their first."""
    levels: Indices
    values: dict[str, Floats]
    walls: list[Wall] = field(default_factory=list)
    cell_values: dict[str, Floats] = field(default_factory=dict)
    turn: Floats = field(default_factory=lambda: np.eye(3))
    """Its rows are the axes to which all coordinates here refer."""
    focus: Optional[Floats] = None
    """Where the slip is largest, if it has several components."""
    centre: Optional[Floats] = None
    """See View."""
    is_chosen: bool = False
    """Whether a view has named the cut. Slip of several components then shows as its size."""

    @property
    def is_oblique(self) -> bool:
        return bool((self.turn != np.eye(3)).any())

    @property
    def axis_names(self) -> list[str]:
        return ["xyz"[axis] + "′" * self.is_oblique for axis in self.axes]

    @property
    def normal_axis(self) -> int:
        return 3 - sum(self.axes)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        return self.points.min(axis=0), self.points.max(axis=0)

    @cached_property
    def deformed_points(self) -> Floats:
        return self.points + self.in_plane("displacement")

    @cached_property
    def triangles(self) -> Indices:
        fans = np.concatenate([self.polygons[:, [0, corner, corner + 1]]
                               for corner in range(1, self.polygons.shape[1] - 1)])
        areas = np.abs(doubled_areas(self.points[fans]))
        proper: Indices = fans[areas > 1e-12 * areas.max()]
        return proper

    @cached_property
    def layer_direction(self) -> Floats:
        """The mean reference direction of the layers; its larger component is positive."""
        directions = self.in_plane("slip_direction")
        # The principal axis, because s and -s describe the same layers.
        axis: Floats = np.linalg.eigh(directions.T @ directions)[1][:, -1]
        return axis * float(np.sign(axis[np.argmax(np.abs(axis))]))

    @cached_property
    def is_in_view(self) -> NDArray[np.bool_]:
        """Flags the points that pictures show: all, or those near the centre of a slender body."""
        extent = np.ptp(self.points, axis=0)
        if self.centre is None or extent.max() <= SLENDER * extent.min():
            return np.ones(len(self.points), dtype=bool)
        along, half = self.points[:, extent.argmax()], ZOOMED * extent.min() / 2
        middle = np.clip(self.centre[extent.argmax()], along.min() + half, along.max() - half)
        # A coarse mesh may have hardly a point that near.
        reach = max(half, np.sort(np.abs(np.unique(along) - middle))[:3].max())
        near: NDArray[np.bool_] = np.abs(along - middle) <= reach
        return near

    def in_space(self, positions: Floats) -> Floats:
        """In the case's own three coordinates."""
        places = np.full((*positions.shape[:-1], 3), self.offset)
        places[..., self.axes] = positions
        return places @ self.turn

    def from_space(self, place: Sequence[float]) -> Floats:
        """The projection onto the plane of a point with the case's two or three coordinates."""
        return (self.turn @ [*place, 0][:3])[self.axes]

    def in_plane(self, vector_field: str) -> Floats:
        return self.values[vector_field][:, self.axes]

    def sample(self, point_values: Floats, positions: Floats) -> Floats:
        """Interpolates at reference positions of shape (n, 2); NaN outside the body."""
        corners, weights = locate(self.points, self.triangles, positions)
        sampled: Floats = np.einsum("nc,nc...->n...", weights, point_values[corners])
        return sampled


def read_section(frame: Frame, depth: Optional[float] = None) -> Section:
    """In 3D, cuts at a fraction of the depth, in the coordinate plane nearest that of the slip.

    By default that is the middle. Slip of several components is cut in its own plane instead,
    where it is largest at the end of the run. `slip` is then the part that lies in the plane.
    The frame's view may name another cut.
    """
    section = _read_section(frame, depth)
    centre = frame.view.centre
    return section if centre is None else replace(section, centre=section.from_space(centre))


def _read_section(frame: Frame, depth: Optional[float]) -> Section:
    fields, view = read_fields(frame.path), frame.view
    if view.normal_axis is not None:
        section = replace(_cut(frame, fields, view.normal_axis, depth, view.offset), is_chosen=True)
        if "slip_magnitude" not in fields.values:
            return section
        return replace(section, values={**section.values, "slip": section.values["slip_magnitude"]})
    if "slip_magnitude" not in fields.values:
        kink_axes = np.cross(fields.values["slip_direction"], fields.values["slip_normal"])
        return _cut(frame, fields, int(np.argmax(np.abs(kink_axes).sum(axis=0))), depth)

    plane = read_kink_plane(frame.last_path or frame.path)
    turn = plane.turn if depth is None else np.eye(3)
    point, normal = turn @ plane.point, plane.nearest_axis
    section = _cut(frame, turned(plane.resolve(fields), turn), normal, depth,
                   point[normal] if depth is None else None)
    return replace(section, turn=turn, focus=point[section.axes],
                   values={**section.values, "layer_rotation": _rotation_of_layers(section)})


def _rotation_of_layers(section: Section) -> Floats:
    """Of their traces in the plane: in degrees, anticlockwise."""
    old, new = (np.diff(points[section.triangles], axis=1).swapaxes(1, 2)
                for points in (section.points, section.deformed_points))
    # Each triangle adds its deformation gradient new old⁻¹ to its corners, weighted by its area.
    adjugates = old[:, ::-1, ::-1].swapaxes(1, 2) * [[1, -1], [-1, 1]]
    weighted = new @ adjugates * np.sign(np.linalg.det(old))[:, None, None]
    gradients = np.column_stack([
        np.bincount(section.triangles.ravel(), entry.repeat(3), len(section.points))
        for entry in weighted.reshape(-1, 4).T]).reshape(-1, 2, 2)
    before = section.in_plane("slip_direction")
    after = np.einsum("nij,nj->ni", gradients, before)
    angles: Floats = np.angle((after @ [1, 1j]) * (before @ [1, -1j]), deg=True)
    return angles


def _cut(frame: Frame, fields: Fields, normal: int, depth: Optional[float],
         offset: Optional[float] = None) -> Section:
    if not np.ptp(fields.points[:, 2]):
        return Section([0, 1], 0.0, fields.points[:, :2], fields.cells, fields.levels,
                       fields.values, frame.walls, fields.cell_values)
    heights = fields.points[:, normal]
    if offset is None:
        offset = float(heights.min() + (0.5 if depth is None else depth) * np.ptp(heights))
    # A node in the plane counts as above it, so that a face in the plane is cut once.
    above = (heights >= offset - 1e-6 * np.ptp(heights))[fields.cells]
    edges = HEXAHEDRON_EDGES if fields.cells.shape[1] == 8 else TETRAHEDRON_EDGES
    crossed = above[:, edges[:, 0]] != above[:, edges[:, 1]]
    if not crossed.any():
        raise InputError(f"{frame.path}: the plane {'xyz'[normal]} = {offset:g} misses the body.")
    return replace(_cut_cells(fields, normal, offset, edges, crossed), walls=frame.walls)


def _cut_cells(fields: Fields, normal: int, offset: float, edges: Indices,
               crossed_edges: NDArray[np.bool_]) -> Section:
    is_cut = crossed_edges.any(axis=1)
    crossed = crossed_edges[is_cut]
    ends, edge_numbers = np.unique(np.sort(fields.cells[is_cut][:, edges][crossed]),
                                   axis=0, return_inverse=True)
    first, second = fields.points[ends, normal].T
    fractions = np.clip((offset - first) / (second - first), 0, 1)
    weights = np.column_stack([1 - fractions, fractions])

    def on_edges(point_values: Floats) -> Floats:
        interpolated: Floats = np.einsum("ne,ne...->n...", weights, point_values[ends])
        return interpolated

    axes = [axis for axis in range(3) if axis != normal]
    points = on_edges(fields.points[:, axes])
    corners = np.zeros(crossed.shape, dtype=np.int64)
    corners[crossed] = edge_numbers.ravel()
    return Section(axes, offset, points, _order_corners(points, corners, crossed),
                   fields.levels[is_cut],
                   {name: on_edges(values) for name, values in fields.values.items()}, [],
                   {name: values[is_cut] for name, values in fields.cell_values.items()})


def _order_corners(points: Floats, corners: Indices, used: NDArray[np.bool_]) -> Indices:
    """Sorts the used corners of each row by their angle about the centre."""
    centres = points[corners].mean(axis=1, where=used[..., None], keepdims=True)
    spokes = points[corners] - centres
    angles = np.where(used, np.arctan2(spokes[..., 1], spokes[..., 0]), np.inf)
    order = np.argsort(angles, axis=1)[:, :used.sum(axis=1).max()]
    ordered = np.take_along_axis(corners, order, axis=1)
    return np.where(np.take_along_axis(used, order, axis=1), ordered, ordered[:, :1])
