"""Observed rates and extrapolated limits for values that behave as limit + c size^rate."""
import math
from dataclasses import dataclass
from typing import Optional, Sequence

from scipy.optimize import brentq

SLOWEST_RATE, FASTEST_RATE = 0.05, 16.0
# Relative differences below this are the solver's tolerance, not discretisation error.
NOISE = 1e-11


@dataclass(frozen=True)
class Extrapolation:
    rate: float
    limit: float


def rate_against(reference: float, sizes: Sequence[float],
                 values: Sequence[float]) -> Optional[float]:
    """From two runs and the exact value."""
    coarse, fine = (abs(value - reference) for value in values)
    if not min(coarse, fine) > NOISE * abs(reference) or sizes[0] == sizes[1]:
        return None
    return math.log(coarse / fine) / math.log(sizes[0] / sizes[1])


def extrapolate(sizes: Sequence[float], values: Sequence[float]) -> Optional[Extrapolation]:
    """Richardson's method for three runs with any ratios; None unless they converge."""
    first, second = values[0] - values[1], values[1] - values[2]
    if not (sizes[0] > sizes[1] > sizes[2] and first * second > 0
            and abs(second) > NOISE * abs(values[2])):
        return None
    coarse, fine = sizes[0] / sizes[1], sizes[2] / sizes[1]

    def mismatch(rate: float) -> float:
        return math.log((coarse ** rate - 1) / (1 - fine ** rate) * second / first)

    if mismatch(SLOWEST_RATE) * mismatch(FASTEST_RATE) > 0:
        return None
    rate = float(brentq(mismatch, SLOWEST_RATE, FASTEST_RATE))
    return Extrapolation(rate, values[2] - second / (fine ** -rate - 1))
