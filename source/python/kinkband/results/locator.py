"""Finds the triangle around a point. matplotlib's finder refuses meshes with hanging nodes."""
from functools import lru_cache
from typing import Callable

import numpy as np

from ..arrays import Floats, Indices

# In barycentric coordinates; wide enough for points stored in single precision.
TOLERANCE = 1e-4


def doubled_areas(corners: Floats) -> Floats:
    """Twice the signed areas of triangles of shape (n, 3, 2)."""
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return _cross(first, second)


class Locator:
    """Sorts the triangles into a grid of about as many buckets."""

    def __init__(self, points: Floats, triangles: Indices) -> None:
        self._triangles = triangles
        self._corners = points[triangles]
        self._origin = points.min(axis=0)
        extent = np.ptp(points, axis=0)
        self._shape = np.ceil(extent * np.sqrt(len(triangles) / extent.prod())).astype(np.int64)
        self._bucket_size = extent / self._shape

        lowest = self._grid_position(self._corners.min(axis=1))
        spans = self._grid_position(self._corners.max(axis=1)) - lowest + 1
        triangle, within = _enumerate_groups(spans.prod(axis=1))
        positions = lowest[triangle] + np.column_stack(np.divmod(within, spans[triangle, 1]))
        buckets = self._bucket_number(positions)
        order = np.argsort(buckets)
        self._members = triangle[order]
        self._starts = np.searchsorted(buckets[order], np.arange(self._shape.prod() + 1))

    def locate(self, positions: Floats) -> tuple[Indices, Floats]:
        """Three vertices and their weights for each position; NaN weights outside the mesh."""
        buckets = self._bucket_number(self._grid_position(positions))
        query, within = _enumerate_groups(self._starts[buckets + 1] - self._starts[buckets])
        candidates = self._members[self._starts[buckets[query]] + within]

        spokes = self._corners[candidates] - positions[query, None]
        shares = _cross(spokes[:, [1, 2, 0]], spokes[:, [2, 0, 1]])
        shares /= doubled_areas(self._corners[candidates])[:, None]
        inside = shares.min(axis=1) >= -TOLERANCE

        vertices = np.zeros((len(positions), 3), dtype=np.int64)
        weights = np.full((len(positions), 3), np.nan)
        vertices[query[inside]] = self._triangles[candidates[inside]]
        weights[query[inside]] = shares[inside]
        return vertices, weights

    def _grid_position(self, positions: Floats) -> Indices:
        scaled = (positions - self._origin) / self._bucket_size
        cells: Indices = np.clip(scaled, 0, self._shape - 1).astype(np.int64)
        return cells

    def _bucket_number(self, grid_positions: Indices) -> Indices:
        return grid_positions[:, 0] * int(self._shape[1]) + grid_positions[:, 1]


def locate(points: Floats, triangles: Indices, positions: Floats) -> tuple[Indices, Floats]:
    """Locator.locate(), which is remembered: the frames of a run mostly share mesh and lines."""
    return _finder(points.tobytes(), triangles.tobytes())(positions.astype(float).tobytes())


@lru_cache(maxsize=2)
def _finder(points: bytes, triangles: bytes) -> Callable[[bytes], tuple[Indices, Floats]]:
    locator = Locator(np.frombuffer(points).reshape(-1, 2),
                      np.frombuffer(triangles, np.int64).reshape(-1, 3))
    return lru_cache(maxsize=64)(
        lambda positions: locator.locate(np.frombuffer(positions).reshape(-1, 2)))


def _cross(first: Floats, second: Floats) -> Floats:
    product: Floats = first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
    return product


def _enumerate_groups(sizes: Indices) -> tuple[Indices, Indices]:
    """For sizes (2, 3), the groups (0, 0, 1, 1, 1) and the places (0, 1, 0, 1, 2) in them."""
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - (np.cumsum(sizes) - sizes)[groups]
