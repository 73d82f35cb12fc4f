"""The misfit as a function of the variables, for the optimisers."""
from dataclasses import dataclass
from typing import Callable, Iterator, Optional, Sequence

import numpy as np

from ..api import Result
from ..arrays import Floats, root_mean_square
from ..errors import InputError
from ..results.mesh_error import ACCURACY
from ..running.batch import Batch, Outcome, Setup
from ..running.solver import FIELD_INTERVAL, Solver
from .targets import Target
from .variables import Variable

FIRST_NOISE, LEAST_NOISE = 0.01, 1e-7
"""As shares of a target's size: the guess before there is a misfit, and the solver's own."""


@dataclass(frozen=True)
class Experiment:
    """A measurement, and the case and settings that simulate it. Those with the same case and
    settings share their runs."""
    solver: Solver
    target: Target


class OutOfRuns(Exception):
    pass


class Problem:
    """A point has a coordinate for each variable. Residuals are differences over the noise."""

    def __init__(self, experiments: Sequence[Experiment], variables: Sequence[Variable],
                 batch: Batch, max_runs: int, tell: Callable[[str], None]) -> None:
        self.variables = list(variables)
        self.targets = [experiment.target for experiment in experiments]
        self.start, self.low, self.high = np.array(
            [[variable.coordinate(value) for value in (variable.start, variable.low, variable.high)]
             for variable in variables]).T
        self.noises = [target.known_noise or FIRST_NOISE * target.size for target in self.targets]
        self.best: Optional[tuple[float, Floats]] = None
        """The least misfit with the present noises and samples, and its point."""
        self.max_runs: float = max_runs
        self.failures: dict[str, str] = {}
        self._seen: set[str] = set()
        self._new: set[str] = set()
        self._batch, self._tell = batch, tell

        times = tuple(sorted({target.field_time for target in self.targets
                              if target.field_time is not None}))
        defaults = {FIELD_INTERVAL: int(bool(times)), "Output/Checkpoint interval": 0}
        setups = {solver: batch.freeze(solver.with_defaults(defaults), self.settings(self.start),
                                       times)
                  for solver in dict.fromkeys(each.solver for each in experiments)}
        self.first_solver = batch.freeze(experiments[0].solver, self.settings(self.start)).solver
        """As the user has set it."""
        self._setups = [setups[each.solver] for each in experiments]
        self.mesh_noise = max(_accuracy_of(setup) for setup in self._setups)
        """With Refinement/Accuracy each run has a mesh of its own, so the result may jump by up
        to this share between neighbouring points. It is zero on fixed meshes."""

    @property
    def n_runs(self) -> int:
        return len(self._seen)

    def values(self, point: Floats) -> dict[str, float]:
        return {variable.name: variable.value(coordinate)
                for variable, coordinate in zip(self.variables, point)}

    def settings(self, point: Floats) -> dict[str, str]:
        return {variable.name: variable.text(variable.value(coordinate))
                for variable, coordinate in zip(self.variables, point)}

    def results(self, point: Floats) -> list[Result]:
        """One for each target, or none if a run has failed."""
        return self._finished(next(self._outcomes([point])))

    def residuals(self, points: Sequence[Floats]) -> list[Optional[Floats]]:
        """None where a run has failed. All runs go side by side."""
        if self.n_runs >= self.max_runs:
            raise OutOfRuns
        return list(map(self._residuals_of, points, self._outcomes(points)))

    def misfits(self, points: Sequence[Floats]) -> list[float]:
        """The root mean squares of those."""
        return [np.inf if residuals is None else root_mean_square(residuals)
                for residuals in self.residuals(points)]

    def settle(self, point: Floats, with_noise: bool) -> bool:
        """Chooses each target's samples and noise for that point. Returns whether the minimum
        may have moved."""
        results, before = self.results(point), np.array(self.noises)
        has_changed = any([target.settle(run) for target, run in zip(self.targets, results)])
        if with_noise:
            differences = [target.differences(run) for target, run in zip(self.targets, results)]
            fitted_share = len(point) / sum(map(len, differences))
            self.noises = [target.known_noise or _noise(target, run, part, fitted_share)
                           for target, run, part in zip(self.targets, results, differences)]
        self.best = None
        return has_changed or bool(np.ptp(np.log(self.noises / before)) > 0.2)

    def _outcomes(self, points: Sequence[Floats]) -> Iterator[list[Outcome]]:
        outcomes = self._batch.run([(setup, self.settings(point)) for point in points
                                    for setup in self._setups])
        for _ in points:
            own = [next(outcomes) for _ in self._setups]
            self._new |= {outcome.folder.name for outcome in own if outcome.is_new}
            yield own

    def _residuals_of(self, point: Floats, outcomes: list[Outcome]) -> Optional[Floats]:
        names = {outcome.folder.name for outcome in outcomes}
        is_first_sight = not names <= self._seen
        self._seen |= names
        residuals, complaint = None, next(filter(None, (part.complaint for part in outcomes)), "")
        if not complaint:
            try:
                residuals = np.concatenate(
                    [target.differences(run) / noise for target, run, noise
                     in zip(self.targets, self._finished(outcomes), self.noises)])
            except InputError as error:  # Such as a run that has stopped before a plateau.
                complaint = str(error)

        values = ", ".join(f"{name} = {value:.6g}" for name, value in self.values(point).items())
        if residuals is None:
            self.failures[values] = complaint
            verdict = "failed: " + complaint.splitlines()[0]
        else:
            misfit = root_mean_square(residuals)
            if self.best is None or misfit < self.best[0]:
                self.best = misfit, np.array(point)
            verdict = f"misfit {misfit:.6g}, best {self.best[0]:.6g}"
        if is_first_sight:
            origin = "" if names & self._new else " (found again)"
            self._tell(f"Run {self.n_runs}{origin}: {values}: {verdict}")
        return residuals

    @staticmethod
    def _finished(outcomes: list[Outcome]) -> list[Result]:
        results = [outcome.result for outcome in outcomes if outcome.result]
        return results if len(results) == len(outcomes) else []


def _accuracy_of(setup: Setup) -> float:
    return float(setup.case.value(ACCURACY) or 0)


def _noise(target: Target, run: Result, differences: Floats, fitted_share: float) -> float:
    freedom = max(len(differences) * (1 - fitted_share) - target.n_own_unknowns, 1)
    return max(float(np.sqrt(differences @ differences / freedom * target.redundancy(run))),
               LEAST_NOISE * target.size)
