"""The slip along a straight line."""
from dataclasses import dataclass
from typing import Optional, Sequence

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..results.section import Section

SAMPLES = 3001


@dataclass(frozen=True)
class Line:
    """The position of a point on it is the point's coordinate in the line's direction."""
    direction: Floats
    offset: float
    positions: Floats

    @property
    def across(self) -> Floats:
        return np.array([self.direction[1], -self.direction[0]])

    def points_at(self, positions: Floats) -> Floats:
        return np.outer(positions, self.direction) + self.offset * self.across

    def shifted(self, distance: float) -> "Line":
        return Line(self.direction, self.offset + distance, self.positions)

    def slip_in(self, section: Section) -> Floats:
        """The slip at the line's positions; NaN outside the body."""
        return section.sample(section.values["slip"], self.points_at(self.positions))


def line_along_layers(section: Section, through: Optional[Sequence[float]] = None) -> Line:
    """The line in the mean direction of the layers, by default through the focus or centre."""
    centre = np.mean(section.bounds, axis=0) if section.focus is None else section.focus
    point = centre if through is None else np.array(through, dtype=float)
    extent = section.points @ section.layer_direction
    line = Line(section.layer_direction, 0.0, np.linspace(extent.min(), extent.max(), SAMPLES))
    line = line.shifted(float(point @ line.across))
    if through is not None and np.isnan(line.slip_in(section)).all():
        raise InputError(f"the line along the layers through ({point[0]:g}, {point[1]:g}) misses "
                         "the body.\n  Name a point of the undeformed body.")
    return line


def crossings(positions: Floats, values: Floats, level: float, rising: bool) -> Floats:
    """The positions at which sampled values pass a level in one sense."""
    excess = (values - level) * (1 if rising else -1)
    before = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
    fractions = excess[before] / (excess[before] - excess[before + 1])
    found: Floats = positions[before] + fractions * np.diff(positions)[before]
    return found
