"""The results of one sweep, with their rates and limits."""
import math
from dataclasses import dataclass
from typing import Optional

import numpy as np

from ..results.run import Run
from .convergence import extrapolate, rate_against
from .sweep import Sweep


@dataclass(frozen=True)
class Outcome:
    """One finished run."""
    value: str
    run: Run
    quantities: dict[str, float]
    branch: Optional[int]
    sign_changes: Optional[int]

    @property
    def unknowns(self) -> int:
        return int(self.run.column("n_dofs").max())

    @property
    def seconds(self) -> float:
        return float(self.run.summary["solve_seconds"])

    def has_mesh_of(self, other: "Outcome") -> bool:
        return all(np.array_equal(self.run.column(name), other.run.column(name))
                   for name in ("n_cells", "n_dofs"))


@dataclass(frozen=True)
class Estimate:
    rate: Optional[float] = None
    limit: Optional[float] = None


@dataclass(frozen=True)
class Series:
    sweep: Sweep
    outcomes: list[Outcome]

    def sizes(self) -> list[float]:
        """For each run, the measure that tends to zero as the sweep goes on."""
        if not self.sweep.sets_levels:
            numbers = [_positive_number(outcome.value) for outcome in self.outcomes]
            if numbers and all(numbers):
                return numbers if numbers[-1] < numbers[0] else [1 / number for number in numbers]
        return [float(outcome.run.column("n_cells").max()) ** (-1 / outcome.run.dimension)
                for outcome in self.outcomes]

    def estimates(self, quantity: str, reference: Optional[float]) -> list[Estimate]:
        """For each run, from it and the runs just before it on the same branch."""
        sizes = self.sizes()
        values = [outcome.quantities[quantity] for outcome in self.outcomes]
        estimates = []
        for end in range(1, len(values) + 1):
            two, three = slice(end - 2, end), slice(end - 3, end)
            found = extrapolate(sizes[three], values[three]) if self._one_branch(three) else None
            if found and not _is_borne_out(found.limit, values[end - 1], values[end:]):
                found = None
            rate = found.rate if found else None
            if reference is not None and self._one_branch(two):
                rate = rate_against(reference, sizes[two], values[two])
            estimates.append(Estimate(rate, found.limit if found else None))
        return estimates

    def repeats_mesh(self, outcome: Outcome) -> bool:
        """Whether a sweep that should refine has given a run the same mesh as another."""
        return self.sweep.sets_levels and any(
            outcome.has_mesh_of(other) for other in self.outcomes if other is not outcome)

    def _one_branch(self, window: slice) -> bool:
        return window.start >= 0 and len({run.branch for run in self.outcomes[window]}) == 1


def _is_borne_out(limit: float, last: float, finer: list[float]) -> bool:
    """Three coarse runs may converge by chance. A finer one then lies further from their limit
    than the last of them does."""
    return all(abs(value - limit) <= abs(last - limit) for value in finer)


def _positive_number(text: str) -> float:
    """Zero for any other text."""
    try:
        return float(text) if 0 < float(text) < math.inf else 0.0
    except ValueError:
        return 0.0
