"""Material lines along the layers, for drawing. The layers may be curved."""
import numpy as np

from ..arrays import Floats
from .locator import Locator
from .section import Section

STEPS_EACH_WAY = 300


def trace_layers(section: Section, count: int) -> Floats:
    """Reference positions of shape (count, n, 2). The lines run on outside the body.

    Where the section has several plies, their boundaries are the one line instead.
    """
    if has_plies(section):
        return _ply_boundaries(section)
    along = section.layer_direction
    across = np.array([along[1], -along[0]])
    lengthwise, crosswise = section.points @ along, section.points @ across
    offsets = crosswise.min() + (np.arange(count) + 0.5) / count * np.ptp(crosswise)
    seeds = np.outer(offsets, across) + (lengthwise.min() + lengthwise.max()) / 2 * along

    # Curved layers are longer than the body.
    step = 0.75 * np.ptp(lengthwise) / STEPS_EACH_WAY
    field = _DirectionField(section)
    positions = [np.concatenate([seeds, seeds])]
    headings = np.repeat([along, -along], count, axis=0)
    for _ in range(STEPS_EACH_WAY):
        headings = field.nearest_to(headings, positions[-1] + step / 2 * headings)
        positions.append(positions[-1] + step * headings)
    paths = np.stack(positions, axis=1)
    return np.concatenate([paths[count:, :0:-1], paths[:count]], axis=1)


def has_plies(section: Section) -> bool:
    return all(np.ptp(section.cell_values.get(name, [0])) > 0 for name in ("ply", "ply_angle"))


def _ply_boundaries(section: Section) -> Floats:
    """The cells' edges beyond which another angle lies, parted by a point outside the body."""
    corners = section.points[section.polygons]
    n_corners = section.polygons.shape[1]
    edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    centres, plies, angles = (values.repeat(n_corners, axis=0) for values in (
        corners.mean(axis=1), section.cell_values["ply"], section.cell_values["ply_angle"]))

    # Most edges are shared by two cells of one ply, and need no search for their neighbour.
    _, twins, counts = np.unique(np.column_stack([edges.mean(axis=1), plies]), axis=0,
                                 return_inverse=True, return_counts=True)
    edges, centres, plies, angles = (values[counts[twins.ravel()] == 1]
                                     for values in (edges, centres, plies, angles))

    fans = np.concatenate([edges, centres[:, None]], axis=1).reshape(-1, 2)
    beyond = 1.05 * edges.mean(axis=1) - 0.05 * centres
    with np.errstate(divide="ignore", invalid="ignore"):  # A polygon may repeat a corner.
        found, weights = Locator(fans, np.arange(len(fans)).reshape(-1, 3)).locate(beyond)
    other = found[:, 0] // 3
    chosen = edges[(plies[other] > plies) & (angles[other] != angles) & ~np.isnan(weights[:, 0])]
    outside = section.bounds[1] + np.ptp(section.points, axis=0)
    return np.insert(chosen, 2, outside, axis=1).reshape(1, -1, 2)


def deform_lines(section: Section, lines: Floats) -> Floats:
    """The deformed positions of the same points; NaN outside the body."""
    return section.sample(section.deformed_points, lines.reshape(-1, 2)).reshape(lines.shape)


class _DirectionField:
    """Interpolates the doubled angle, which is the same for s and -s."""

    def __init__(self, section: Section) -> None:
        from scipy.spatial import cKDTree  # It is slow to load, and a laminate does not need it.

        directions = section.in_plane("slip_direction")
        doubled = 2 * np.arctan2(directions[:, 1], directions[:, 0])
        self._doubled = np.column_stack([np.cos(doubled), np.sin(doubled)])
        self._locator = Locator(section.points, section.triangles)
        self._vertices = cKDTree(section.points)

    def nearest_to(self, headings: Floats, positions: Floats) -> Floats:
        """Of the two unit tangents at each position, the one nearer to the heading."""
        corners, weights = self._locator.locate(positions)
        doubled = np.einsum("nc,nck->nk", weights, self._doubled[corners])
        outside = np.isnan(doubled[:, 0])
        doubled[outside] = self._doubled[self._vertices.query(positions[outside])[1]]
        angles = np.arctan2(doubled[:, 1], doubled[:, 0]) / 2
        tangents = np.column_stack([np.cos(angles), np.sin(angles)])
        return np.where((tangents * headings).sum(axis=1, keepdims=True) < 0, -tangents, tangents)
