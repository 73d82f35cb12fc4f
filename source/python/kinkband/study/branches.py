"""Tells from the final slip fields whether two runs lie on the same branch."""
from dataclasses import dataclass
from typing import Optional

import numpy as np

from ..arrays import Floats
from ..bands import count_sign_changes
from ..bands.lobes import SMALLEST_THRESHOLD
from ..results.run import Run
from ..results.section import read_section

GRID_POINTS = 200
SMALLEST_CORRELATION = 0.8


@dataclass(frozen=True)
class SlipPattern:
    samples: Floats
    """On a grid over the bounding box, so that any two meshes can be compared."""
    sign_changes: int

    @property
    def has_slip(self) -> bool:
        return bool(np.abs(self.samples).max() >= SMALLEST_THRESHOLD)


def final_pattern(run: Run) -> Optional[SlipPattern]:
    if not run.frames:
        return None
    section = read_section(run.frame_at())
    lowest, highest = section.bounds
    fractions = (np.arange(GRID_POINTS) + 0.5) / GRID_POINTS
    grid = np.stack(np.meshgrid(fractions, fractions), axis=-1).reshape(-1, 2)
    slip = section.sample(section.values["slip"], lowest + grid * (highest - lowest))
    return SlipPattern(np.nan_to_num(slip).reshape(GRID_POINTS, -1), count_sign_changes(run))


def difference_between(first: SlipPattern, second: SlipPattern) -> Optional[str]:
    """Why the branches differ, or None if they do not."""
    if not (first.has_slip or second.has_slip):
        return None
    if first.has_slip != second.has_slip:
        return "only one of them has slipped"
    if first.sign_changes != second.sign_changes:
        return f"the slip changes sign {first.sign_changes} and {second.sign_changes} times"
    # In a symmetric problem the mirror images of a solution have its energy and its load.
    overlap = max(abs(np.vdot(first.samples, np.flip(second.samples, axes)))
                  for axes in ((), (0,), (1,), (0, 1)))
    correlation = overlap / (np.linalg.norm(first.samples) * np.linalg.norm(second.samples))
    if correlation < SMALLEST_CORRELATION:
        return f"their slip fields correlate by only {correlation:.2f}"
    return None


class BranchCatalogue:
    """Numbers the branches in the order in which they are met."""

    def __init__(self) -> None:
        # The latest run of each, which is the finest so far.
        self._latest: list[tuple[str, SlipPattern]] = []
        self.notes: list[str] = []

    def number_of(self, label: str, pattern: SlipPattern) -> int:
        differences = [difference_between(known, pattern) for _, known in self._latest]
        if None in differences:
            index = differences.index(None)
            self._latest[index] = (label, pattern)
            return index + 1
        self.notes += [f"{known} and {label} lie on different branches: {difference}."
                       for (known, _), difference in zip(self._latest, differences)]
        self._latest.append((label, pattern))
        return len(self._latest)
