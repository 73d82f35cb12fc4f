"""Stiffness, peak, drops and misfit of load curves, measured or simulated."""
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Optional

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.signal import find_peaks

from ..arrays import Floats, root_mean_square

GRID_POINTS = 4001
SMALLEST_STROKE = 0.02  # As a fraction of the whole travel.
LEAST_SAMPLES_FOR_NOISE = 30
WIGGLE_HEIGHT, WIGGLE_DEPTH = 0.5, 0.1
"""A drop that starts lower and falls less, as shares of the peak, is the rig settling."""
JERK, JERK_AT_END = 1.5, 3
"""A stretch that is so many times as steep as most is a jerk of the rig, and no stiffness. The
second holds at either end of the range, where a curve may truly be at its steepest."""
FLICKERING_DIGITS = 2.5  # One up and one down.


@dataclass(frozen=True)
class Drop:
    displacement: float
    load_before: float
    load_after: float


@dataclass(frozen=True)
class Tangent:
    stiffness: float
    origin: float
    """The displacement at which the tangent meets zero load."""


@dataclass(frozen=True)
class Misfit:
    start: float
    end: float
    root_mean_square: float
    largest: float
    relative: float
    """The root mean square of the difference over that of the measured load."""


@dataclass(frozen=True)
class Curve:
    """Displacement and load are positive in the direction of loading."""
    displacement: Floats
    load: Floats
    drop_fraction: float
    """The smallest drop, as a fraction of the peak."""
    noise: float = 0.0
    """A fall in load that means nothing."""

    @cached_property
    def first_loading(self) -> tuple[Floats, Floats]:
        """The samples that go further than all before them: no unloading or reloading."""
        displacement = self.displacement
        furthest = np.maximum.accumulate(displacement)
        play = SMALLEST_STROKE * np.ptp(displacement)
        advancing = displacement >= furthest
        # Cycles to the same displacement overshoot it a little, which is no new loading.
        strokes = np.cumsum(displacement < furthest - play)
        gains = np.bincount(strokes, np.diff(furthest, prepend=furthest[0]))
        kept = advancing & ((strokes == 0) | (gains[strokes] > play))
        # Nor is relaxation while the furthest displacement is held.
        end = int(np.argmax(displacement[kept])) + 1
        return displacement[kept][:end], self.load[kept][:end]

    @property
    def peak(self) -> tuple[float, float]:
        index = np.argmax(self.load)
        return float(self.displacement[index]), float(self.load[index])

    @cached_property
    def drops(self) -> list[Drop]:
        displacement, load = self.first_loading
        least = max(self.drop_fraction * np.abs(load).max(), self.noise)
        tops = find_peaks(load, prominence=least)[0]
        return [Drop(float(displacement[top]), float(load[top]), float(load[top:following].min()))
                for top, following in zip(tops, [*tops[1:], len(load)])]

    @property
    def wiggles(self) -> list[Drop]:
        peak = self.peak[1]
        return [drop for drop in self.drops if drop.load_before < WIGGLE_DEPTH * peak
                or (drop.load_before < WIGGLE_HEIGHT * peak
                    and drop.load_before - drop.load_after < WIGGLE_DEPTH * peak)]

    @property
    def strength(self) -> float:
        """The load before the first drop that is no wiggle, or else the largest."""
        wiggles = self.wiggles
        return next((drop.load_before for drop in self.drops if drop not in wiggles), self.peak[1])

    @cached_property
    def tangent(self) -> Optional[Tangent]:
        """The steepest line fitted to a tenth of the first rise, within its lower 60%.

        Wiggles and jerks are left out.
        """
        displacement, load = self.first_loading
        top = min(self.strength, load.max())
        reached = np.maximum.accumulate(load)
        base = max(load[0], 0.0)
        if top <= base:
            return None

        def displacement_at(fraction: float) -> float:
            level = base + fraction * (top - base)
            after = max(int(np.searchsorted(reached, level)), 1)
            return float(np.interp(level, load[after - 1:after + 1],
                                   displacement[after - 1:after + 1]))

        tangents = []
        for fraction in np.linspace(0.025, 0.5, 20):
            start, end = displacement_at(fraction), displacement_at(fraction + 0.1)
            # The load leaps into a wiggle, or out of it.
            low, high = base + (top - base) * np.array([fraction, fraction + 0.1])
            is_calm = not any(low < 2 * drop.load_before - drop.load_after
                              and 2 * drop.load_after - drop.load_before < high
                              for drop in self.wiggles)
            if end > start:
                grid = np.linspace(start, end, GRID_POINTS)
                slope, at_start = np.polyfit(grid - start, self.load_at(grid), 1)
                if slope > 0:
                    tangents.append((is_calm, float(slope), float(start - at_start / slope)))
        if not tangents:
            return None
        jerks = _jerks(np.array([slope for _, slope, _ in tangents]))
        return Tangent(*max(each for each, is_jerk in zip(tangents, jerks) if not is_jerk)[1:])

    def load_at(self, displacements: Floats) -> Floats:
        return np.interp(displacements, *self.first_loading)

    def shifted(self, offset: float) -> "Curve":
        return Curve(self.displacement - offset, self.load, self.drop_fraction, self.noise)


def _jerks(slopes: Floats) -> NDArray[np.bool_]:
    """Flags each run of neighbouring slopes that stands out. No outlier can move the quantile."""
    usual = np.quantile(slopes, 0.4)
    flags = np.zeros(len(slopes), dtype=bool)
    for (run,) in ndimage.find_objects(ndimage.label(slopes > 1.1 * usual)[0]):
        is_at_end = run.start == 0 or run.stop == len(slopes)
        flags[run] = slopes[run].max() > (JERK_AT_END if is_at_end else JERK) * usual
    return flags


def noise_of(load: Floats) -> float:
    """How far a measured load falls by the flicker of its last digits, or by its scatter."""
    if len(load) < LEAST_SAMPLES_FOR_NOISE:
        return 0.0
    levels = np.unique(load)
    digit = np.diff(levels).min() if 1 < len(levels) <= len(load) / 2 else 0
    # Second differences leave out the trend, and their median leaves out the real drops.
    deviation = np.median(np.abs(np.diff(load, 2))) / (0.6745 * math.sqrt(6))
    widest_swing = 2 * math.sqrt(2 * math.log(len(load))) * deviation
    return float(FLICKERING_DIGITS * digit + 1.2 * widest_swing)


def misfit(simulated: Curve, measured: Curve) -> Optional[Misfit]:
    """Compares first loading, evenly over the displacements that both curves cover."""
    start = max(simulated.displacement[0], measured.displacement[0])
    end = min(simulated.displacement.max(), measured.displacement.max())
    if end <= start:
        return None
    grid = np.linspace(start, end, GRID_POINTS)
    difference = simulated.load_at(grid) - measured.load_at(grid)
    size, scale = root_mean_square(difference), root_mean_square(measured.load_at(grid))
    return Misfit(float(start), float(end), size, float(np.abs(difference).max()),
                  size / scale if scale else math.nan)
