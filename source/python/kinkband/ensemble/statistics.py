"""The distribution of strengths, and its B-basis: the 10th percentile at 95% confidence."""
import math
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special, stats

from ..arrays import Floats

PERCENTILE, CONFIDENCE = 0.1, 0.95
LEAST_SAMPLES = 3
NO_SCATTER = 1e-6


@dataclass(frozen=True)
class Statistics:
    """A value is None where the samples do not give it."""
    mean: Optional[float] = None
    standard_deviation: Optional[float] = None
    weibull_shape: Optional[float] = None
    weibull_scale: Optional[float] = None
    b_basis_by_method: dict[str, float] = field(default_factory=dict)
    rejected: list[str] = field(default_factory=list)
    """The distributions that fail Anderson and Darling's test at 5%."""

    @property
    def b_basis_method(self) -> Optional[str]:
        return next((name for name in self.b_basis_by_method if name not in self.rejected), None)

    @property
    def b_basis(self) -> Optional[float]:
        """By the first method whose distribution is not rejected."""
        return self.b_basis_by_method.get(self.b_basis_method or "")


def describe_strengths(strengths: ArrayLike, lower_bounds: ArrayLike = ()) -> Statistics:
    """`lower_bounds` are the stresses of samples that are only known to be stronger."""
    exact = np.asarray(strengths, dtype=float)
    values = np.append(exact, lower_bounds)
    is_exact, is_complete = np.arange(len(values)) < len(exact), len(exact) == len(values)
    mean = float(exact.mean()) if is_complete and len(exact) else None
    deviation = float(exact.std(ddof=1)) if is_complete and len(exact) > 1 else None
    if len(exact) < LEAST_SAMPLES or exact.min() <= 0 or np.ptp(exact) < NO_SCATTER * exact.max():
        return Statistics(mean, deviation)

    shape, scale = fit_weibull(values, is_exact)
    weibull = {"Weibull": weibull_basis(values, is_exact)}
    rank = basis_rank(len(values))
    by_rank = {"distribution-free": float(np.sort(values)[rank - 1])} if rank else {}
    if not is_complete:
        # No test of a distribution applies, and lower bounds keep the rank on the safe side.
        return Statistics(None, None, shape, scale, {**by_rank, **weibull})
    logarithms, factor = np.log(exact), normal_tolerance_factor(len(exact))
    # Stephens's modified statistics over their critical values at 5%, from D'Agostino and
    # Stephens, Goodness-of-Fit Techniques (1986), tables 4.7 and 4.17.
    count = len(exact)
    normal = (1 + 0.75 / count + 2.25 / count**2) / 0.752
    misfits = {
        "Weibull": (1 + 0.2 / math.sqrt(count)) / 0.757
        * _anderson_darling(stats.gumbel_l, shape * np.log(exact / scale)),
        "normal": normal * _anderson_darling(stats.norm, stats.zscore(exact, ddof=1)),
        "lognormal": normal * _anderson_darling(stats.norm, stats.zscore(logarithms, ddof=1))}
    return Statistics(
        mean, deviation, shape, scale,
        {**weibull, "normal": float(exact.mean() - factor * exact.std(ddof=1)),
         "lognormal": math.exp(logarithms.mean() - factor * logarithms.std(ddof=1)), **by_rank},
        [name for name, misfit in misfits.items() if misfit > 1])


def _anderson_darling(distribution: Any, reduced: Floats) -> float:
    ordered, count = np.sort(reduced), len(reduced)
    logarithms = distribution.logcdf(ordered) + distribution.logsf(ordered[::-1])
    return float(-count - np.arange(1, 2 * count, 2) @ logarithms / count)


def normal_tolerance_factor(count: int) -> float:
    """How many standard deviations the B-basis of normal samples lies below their mean."""
    root = math.sqrt(count)
    with np.errstate(all="ignore"):  # SciPy's search for the quantile passes through infinity.
        return float(stats.nct.ppf(CONFIDENCE, count - 1, stats.norm.isf(PERCENTILE) * root) / root)


def basis_rank(count: int) -> int:
    """Which of the sorted samples is a B-basis for any distribution. Zero if none is."""
    return int(np.sum(stats.binom.sf(np.arange(count), count, PERCENTILE) >= CONFIDENCE))


def fit_weibull(values: Floats, is_exact: NDArray[np.bool_]) -> tuple[float, float]:
    """The shape and the scale of greatest likelihood."""
    logarithms = np.log(values)

    def slope(log_shape: float) -> float:
        weights = special.softmax(math.exp(log_shape) * logarithms)
        return float(math.exp(-log_shape) + logarithms[is_exact].mean() - weights @ logarithms)

    shape = math.exp(optimize.brentq(slope, -10, 30, xtol=1e-13))
    return shape, math.exp((special.logsumexp(shape * logarithms) - math.log(is_exact.sum()))
                           / shape)


def weibull_basis(values: Floats, is_exact: NDArray[np.bool_]) -> float:
    """By Lawless's conditional method, which is exact for complete samples of any size."""
    shape, scale = fit_weibull(values, is_exact)
    reduced, count = shape * np.log(values / scale), int(is_exact.sum())
    # The ratio of the true shape to the fitted one has a known density, here on a fine grid.
    log_ratios = np.linspace(-20, 8, 1401) / math.sqrt(count)
    ratios = np.exp(log_ratios)
    log_sums = special.logsumexp(np.outer(ratios, reduced), axis=1)
    weights = special.softmax((count - 1) * log_ratios + ratios * reduced[is_exact].sum()
                              - count * log_sums)
    quantile = math.log(-math.log(1 - PERCENTILE))

    def confidence(depth: float) -> float:
        hazards = np.exp(np.minimum(quantile + depth * ratios + log_sums, 700))
        return float(weights @ special.gammainc(count, hazards))

    return scale * math.exp(-optimize.brentq(lambda depth: confidence(depth) - CONFIDENCE,
                                             -100, 1000) / shape)
