"""A plane view of the fields: the body itself in 2D, a cut through it in 3D."""
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices
from ..errors import InputError
from .fields import Fields, read_fields
from .locator import Locator, doubled_areas
from .run import Frame
from .walls import Wall

HEXAHEDRON_EDGES = np.array([(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4),
                             (0, 4), (1, 5), (2, 6), (3, 7)])
TETRAHEDRON_EDGES = np.array([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)])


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

    @property
    def axis_names(self) -> list[str]:
        return ["xyz"[axis] for axis in self.axes]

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
    def _locator(self) -> Locator:
        return Locator(self.points, self.triangles)

    def in_plane(self, vector_field: str) -> Floats:
        return self.values[vector_field][:, self.axes]

    def sample(self, point_values: Floats, positions: Floats) -> Floats:
        """Interpolates at reference positions of shape (n, 2); NaN outside the body."""
        corners, weights = self._locator.locate(positions)
        sampled: Floats = np.einsum("nc,nc...->n...", weights, point_values[corners])
        return sampled


def read_section(frame: Frame, depth: float = 0.5) -> Section:
    """In 3D, cuts at a fraction of the depth, in the coordinate plane nearest that of s and m."""
    fields = read_fields(frame.path)
    if not np.ptp(fields.points[:, 2]):
        return Section([0, 1], 0.0, fields.points[:, :2], fields.cells, fields.levels,
                       fields.values, frame.walls)
    kink_axes = np.cross(fields.values["slip_direction"], fields.values["slip_normal"])
    normal = int(np.argmax(np.abs(kink_axes).sum(axis=0)))
    heights = fields.points[:, normal]
    offset = float(heights.min() + depth * np.ptp(heights))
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
                   {name: on_edges(values) for name, values in fields.values.items()})


def _order_corners(points: Floats, corners: Indices, used: NDArray[np.bool_]) -> Indices:
    """Sorts the used corners of each row by their angle about the centre."""
    centres = points[corners].mean(axis=1, where=used[..., None], keepdims=True)
    spokes = points[corners] - centres
    angles = np.where(used, np.arctan2(spokes[..., 1], spokes[..., 0]), np.inf)
    order = np.argsort(angles, axis=1)[:, :used.sum(axis=1).max()]
    ordered = np.take_along_axis(corners, order, axis=1)
    return np.where(np.take_along_axis(used, order, axis=1), ordered, ordered[:, :1])
