"""What a run has to match. Each target turns a run into differences from its measurement."""
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import minimize_scalar

from ..arrays import Floats, root_mean_square
from ..correlation.comparison import FieldComparison
from ..correlation.matching import MatchedFields, match_fields
from ..correlation.measured import MeasuredField
from ..curves.comparison import CurveComparison
from ..curves.curve import GRID_POINTS, Curve
from ..curves.measured import MeasuredCurve
from ..errors import InputError
from ..results.run import Run
from ..results.strengths import entry_of, stress_of, stress_reached

SLACK = 0.1
"""An offset is sought within this share of the travel around its first estimate."""
SCATTER = 0.03
"""Of a single measured strength or plateau, unless the user knows better."""


class Target(ABC):
    name: str
    unit: str
    size: float
    """Of the measured values."""
    known_noise: Optional[float] = None
    """Their standard deviation. If it is not known, the misfit gives it."""
    n_own_unknowns = 0
    """Those that the target eliminates by itself, such as an offset."""
    field_time: Optional[float] = None
    is_rough = False

    @abstractmethod
    def differences(self, run: Run) -> Floats:
        """Simulated less measured. Their number is the same until the next `settle`."""

    def settle(self, run: Run) -> bool:
        """Chooses the samples that a run like this covers. Returns whether they have changed."""
        return False

    def redundancy(self, run: Run) -> float:
        """How many of the differences hold as much information as one independent one."""
        return 1.0

    def notes(self, run: Run) -> list[str]:
        return []

    def figures(self, run: Run) -> list[Figure]:
        return []


def _redundancy(values: Floats, of_neighbours: Floats, dimension: int) -> float:
    """As in an autoregressive series along each axis, if the correlation is not by chance."""
    correlation = float(np.sum(values * of_neighbours) / (np.sum(values ** 2) or 1))
    if correlation < 3 / np.sqrt(values.size):
        return 1.0
    return min(((1 + correlation) / max(1 - correlation, 1e-9)) ** dimension, values.size / 3)


class CurveTarget(Target):
    """The load at each sample of the first loading. An unknown offset is fitted too."""

    def __init__(self, source: MeasuredCurve) -> None:
        self.source = source
        self.name, self.unit = source.path.name, source.force.unit
        self._travel, self._load = source.curve.first_loading
        self.size = root_mean_square(self._load)
        if len(self._load) < 3 or not self.size:
            raise InputError(f"{source.path} has fewer than three samples of first loading.")
        self.n_own_unknowns = int(source.offset is None)
        self._used = len(self._travel)
        self._first_offset = source.curve.tangent.origin if source.curve.tangent else 0.0

    def differences(self, run: Run) -> Floats:
        simulated = self.source.simulated(run, with_limit_points=True)
        return self._shifted(simulated, self._offset(simulated))

    def settle(self, run: Run) -> bool:
        simulated = self.source.simulated(run)
        end = simulated.displacement.max()
        covered = np.sum(self._travel <= self._offset(simulated) + 1.002 * end)
        if covered < 3:
            raise InputError(f"{self.source.path} has fewer than three samples up to "
                             f"{end:.4g} {self.source.travel.unit}, where the run ends.")
        has_changed = abs(covered - self._used) > 0.01 * self._used
        self._used = int(covered) if has_changed else self._used
        return bool(has_changed)

    def _shifted(self, simulated: Curve, offset: float) -> Floats:
        travel = self._travel[:self._used] - offset
        reach, load = simulated.first_loading
        # A shifted end of the measured curve may stick out a little.
        beyond = np.clip(travel - reach[-1], 0, SLACK * reach[-1])
        slope = (load[-1] - load[-2]) / ((reach[-1] - reach[-2]) or np.inf) if len(load) > 1 else 0
        result: Floats = simulated.load_at(travel) + max(slope, 0) * beyond
        return result - self._load[:self._used]

    def _offset(self, simulated: Curve) -> float:
        if self.source.offset is not None:
            return self.source.offset
        # The run may have a gap of its own to close.
        first = self._first_offset - (simulated.tangent.origin if simulated.tangent else 0)
        play = SLACK * min(np.ptp(self._travel), np.ptp(simulated.displacement))
        return float(minimize_scalar(
            lambda offset: np.sum(self._shifted(simulated, offset) ** 2), method="bounded",
            bounds=(min(first, 0) - play, max(first, 0) + play), options={"xatol": 1e-9 * play}).x)

    def redundancy(self, run: Run) -> float:
        differences = self.differences(run)
        return _redundancy(differences[1:], differences[:-1], 1)

    def notes(self, run: Run) -> list[str]:
        offset = self._offset(self.source.simulated(run, with_limit_points=True))
        notes = list(self.source.notes)
        if self.source.offset is None:
            notes.append(f"Contact is fitted {offset:.4g} {self.source.travel.unit} after the "
                         "first sample (--offset).")
        if unused := len(self._travel) - self._used:
            notes.append(f"{unused} samples lie beyond the end of the run, and are left out.")
        return notes

    def figures(self, run: Run) -> list[Figure]:
        simulated = self.source.simulated(run, with_limit_points=True)
        return [CurveComparison(self.source, simulated, self._offset(simulated), run.name).figure()]


class _NumberTarget(Target):
    is_rough = True

    def __init__(self, name: str, value: float, unit: str, scatter: float) -> None:
        self.name, self.unit, self.value = name, unit, value
        self.size = abs(value)
        self.known_noise = scatter * self.size

    @abstractmethod
    def simulated(self, run: Run) -> float:
        pass

    def differences(self, run: Run) -> Floats:
        return np.array([self.simulated(run) - self.value])

    def notes(self, run: Run) -> list[str]:
        return [f"Measured {self.value:.5g}, with an assumed scatter of {self.known_noise:.3g} "
                f"(--scatter); simulated {self.simulated(run):.5g} {self.unit}."]


class StrengthTarget(_NumberTarget):
    """A nominal stress, in the units of the case: the `measure` strength, ultimate,
    yield_strength or failure. A run without it counts with the largest stress that it has
    reached, which leads the search towards one that has it."""

    def __init__(self, stress: float, scatter: float = SCATTER, measure: str = "strength") -> None:
        super().__init__(measure, stress, "(stress)", scatter)

    def simulated(self, run: Run) -> float:
        stress = stress_of(run, self.name)
        return stress_reached(run) if stress is None else stress

    def notes(self, run: Run) -> list[str]:
        return super().notes(run) + ([] if entry_of(run, self.name) else [
            f"The fitted case reaches no {self.name.replace('_', ' ')}, so this is only the "
            "stress at its end."])


class _FeatureTarget(_NumberTarget):
    source: MeasuredCurve

    def notes(self, run: Run) -> list[str]:
        return self.source.notes + super().notes(run)

    def figures(self, run: Run) -> list[Figure]:
        simulated = self.source.simulated(run, with_limit_points=True)
        return [CurveComparison(self.source, simulated, self.source.tangent_offset(simulated),
                                run.name).figure()]


class PeakTarget(_FeatureTarget):
    """The strength of a measured curve: its load before the first drop, or else its largest."""

    def __init__(self, source: MeasuredCurve, scatter: float = SCATTER) -> None:
        self.source = source
        super().__init__(f"strength of {source.path.name}", source.curve.strength,
                         source.force.unit, scatter)

    def simulated(self, run: Run) -> float:
        return self.source.simulated(run, with_limit_points=True).strength


class PlateauTarget(_FeatureTarget):
    """The mean load between two displacements, which count from contact."""

    def __init__(self, source: MeasuredCurve, start: float, end: float,
                 scatter: float = SCATTER) -> None:
        self.source, self._grid = source, np.linspace(start, end, GRID_POINTS)
        tangent = source.curve.tangent
        offset = source.offset if source.offset is not None else tangent.origin if tangent else 0
        super().__init__(f"plateau of {source.path.name}",
                         self._of(source.curve.shifted(offset), source.path), source.force.unit,
                         scatter)

    def simulated(self, run: Run) -> float:
        return self._of(self.source.simulated(run, with_limit_points=True), run.directory)

    def _of(self, curve: Curve, origin: Path) -> float:
        start, end = self._grid[[0, -1]]
        if not 0 <= start < end <= 1.01 * curve.displacement.max():
            raise InputError(f"{origin} ends at {curve.displacement.max():.4g}, and has no plateau "
                             f"from {start:g} to {end:g}.")
        return float(curve.load_at(self._grid).mean())


class FieldTarget(Target):
    """Both displacements of each measured point on the body."""
    unit = "mm"

    def __init__(self, source: MeasuredField) -> None:
        self.source, self.name = source, source.path.name
        self.size = root_mean_square(source.displacement - source.displacement.mean(axis=0))
        self.n_own_unknowns = 3 if source.options.rigid_motion == "remove" else 0
        self.field_time = np.inf if source.options.time is None else source.options.time
        self._count = 0

    def _matched(self, run: Run) -> MatchedFields:
        end = run.frame_at().time
        time = end if self.source.options.time is None else self.source.options.time
        if not 0 <= time <= end * (1 + 1e-9):
            raise InputError(f"{self.source.path} is given the time {time:g}, but the run goes "
                             f"from 0 to {end:g}.")
        return match_fields(self.source, run, time)

    def differences(self, run: Run) -> Floats:
        differences = self._matched(run).difference.ravel()
        self._count = self._count or len(differences)
        if len(differences) != self._count:
            raise InputError(f"the points of {self.name} that lie on the body change with the "
                             "parameters.")
        return differences

    def redundancy(self, run: Run) -> float:
        fields = self._matched(run)
        return _redundancy(fields.difference, fields.difference[fields.neighbours], 2)

    def notes(self, run: Run) -> list[str]:
        return [*self.source.notes, *self._matched(run).notes]

    def figures(self, run: Run) -> list[Figure]:
        comparison = FieldComparison(self.source, self._matched(run))
        return [comparison.figure(), comparison.strain_figure()]
