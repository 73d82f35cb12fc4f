"""The direction of a band's edge in the deformed body."""
import math

import numpy as np

from ..arrays import Floats
from ..results.section import Section
from .lobes import Edge
from .profile import Line, crossings

LINES_EACH_SIDE = 6
FRACTION_OF_BODY = 0.25
# An edge that seems steeper than this, about 76 degrees, has ended or is another band's.
STEEPEST_SLOPE = 4


class EdgeTracker:
    """Follows edges across parallel lines that cover a quarter of the body's width."""

    def __init__(self, section: Section, line: Line) -> None:
        self._section = section
        self._line = line
        width = float(np.ptp(section.points @ line.across))
        self._spacing = FRACTION_OF_BODY * width / (2 * LINES_EACH_SIDE)
        sides = [[line.shifted(side * number * self._spacing)
                  for number in range(1, LINES_EACH_SIDE + 1)] for side in (-1, 1)]
        self._sides = [[(parallel, parallel.slip_in(section)) for parallel in side]
                       for side in sides]

    def inclination(self, edge: Edge) -> float:
        """Degrees anticlockwise from the normal of the undeformed layers, or NaN."""
        points = self._section.sample(self._section.deformed_points, self._follow(edge))
        points = points[~np.isnan(points[:, 0])]
        if len(points) < 3:
            return math.nan
        tangent = np.linalg.svd(points - points.mean(axis=0))[2][0]
        angle = math.degrees(math.atan2(tangent @ self._line.direction,
                                        tangent @ self._line.across))
        return (angle + 90) % 180 - 90

    def _follow(self, edge: Edge) -> Floats:
        points = [self._line.points_at(np.array([edge.position]))]
        if edge.level is None:
            return points[0]
        for side in self._sides:
            position = edge.position
            for parallel, slip in side:
                found = crossings(parallel.positions, slip, edge.level, edge.rising)
                distances = np.abs(found - position)
                if distances.min(initial=np.inf) > STEEPEST_SLOPE * self._spacing:
                    break
                position = found[np.argmin(distances)]
                points.append(parallel.points_at(np.array([position])))
        return np.concatenate(points)
