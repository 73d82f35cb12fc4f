"""Divides a slip profile into stretches of one sign, and places their edges."""
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np

from ..arrays import Floats
from .profile import crossings

RELATIVE_THRESHOLD = 0.05
# Smoothed dissipation lets the slip creep; less than this is no band.
SMALLEST_THRESHOLD = 1e-3


@dataclass(frozen=True)
class Edge:
    position: float
    level: Optional[float]
    """The slip that marks the edge, or None where the lobe ends at the surface."""
    rising: bool


@dataclass(frozen=True)
class Lobe:
    peak_index: int
    peak: float
    core: slice
    """The samples from the first to the last that reach half the peak."""
    start: Edge
    end: Edge


def default_threshold(slip: Floats) -> float:
    return max(RELATIVE_THRESHOLD * float(np.abs(np.nan_to_num(slip)).max()), SMALLEST_THRESHOLD)


def find_lobes(positions: Floats, slip: Floats, threshold: float) -> list[Lobe]:
    """Edges lie at half the peak, or at zero slip between lobes that touch."""
    lobes = []
    for sign in (1, -1):
        # Stretches end at half the threshold, so that ripples about it do not split them.
        ends = np.flatnonzero(np.diff(np.r_[False, sign * slip >= threshold / 2, False]))
        for stretch in map(slice, ends[::2].tolist(), ends[1::2].tolist()):
            if (sign * slip[stretch]).max() >= threshold:
                lobes.append(_lobe_in(positions, slip, stretch))
    lobes.sort(key=lambda lobe: lobe.peak_index)

    for index in range(len(lobes) - 1):
        shared = _shared_edge(positions, slip, lobes[index], lobes[index + 1])
        if shared:
            lobes[index] = replace(lobes[index], end=shared)
            lobes[index + 1] = replace(lobes[index + 1], start=shared)
    # Slip that fills the line from surface to surface is not localised.
    return [lobe for lobe in lobes if (lobe.start.level, lobe.end.level) != (None, None)]


def sign_changes(lobes: list[Lobe]) -> int:
    return sum(first.peak * second.peak < 0 for first, second in zip(lobes, lobes[1:]))


def _lobe_in(positions: Floats, slip: Floats, stretch: slice) -> Lobe:
    peak_index = stretch.start + int(np.argmax(np.abs(slip[stretch])))
    peak = float(slip[peak_index])
    first, last = stretch.start + np.flatnonzero(slip[stretch] / peak >= 0.5)[[0, -1]]

    def edge(inner: int, outer: int, rising: bool) -> Edge:
        if not 0 <= outer < len(slip) or np.isnan(slip[outer]):
            return Edge(float(positions[inner]), None, rising)
        fraction = (peak / 2 - slip[inner]) / (slip[outer] - slip[inner])
        return Edge(float(positions[inner] + fraction * (positions[outer] - positions[inner])),
                    peak / 2, rising)

    return Lobe(peak_index, peak, slice(first, last + 1),
                edge(first, first - 1, peak > 0), edge(last, last + 1, peak < 0))


def _shared_edge(positions: Floats, slip: Floats, first: Lobe, second: Lobe) -> Optional[Edge]:
    gap = slice(first.core.stop - 1, second.core.start + 1)
    if first.peak * second.peak > 0 or np.isnan(slip[gap]).any():
        return None
    rising = second.peak > 0
    leaves, zero, enters = (float(np.median(crossings(positions[gap], slip[gap], level, rising)))
                            for level in (first.peak / 4, 0.0, second.peak / 4))
    # A straight passage spends half of the gap below a quarter of the peaks. With unslipped
    # material between the lobes it is nearly all.
    if enters - leaves > 0.75 * (second.start.position - first.end.position):
        return None
    return Edge(zero, 0.0, rising)
