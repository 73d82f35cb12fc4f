"""Standard errors and correlations, and what the data cannot determine."""
from dataclasses import dataclass
from typing import Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats
from .variables import Variable

NULL = 3e-4
"""Columns of unit length that cancel to this are dependent, as far as differences can tell."""
VAGUE = 0.5
"""A standard error of the coordinate from which a value says nothing."""
TIED = 0.95
ON_BOUND = 2e-3


@dataclass(frozen=True)
class Uncertainty:
    standard_errors: dict[str, float]
    """Infinite where the data say nothing."""
    correlations: Floats
    undetermined: list[str]
    indistinguishable: list[list[str]]
    """Groups in which a change of one is made up for by the others."""
    on_bound: dict[str, str]
    """Which of the two: lower or upper."""


def estimate_uncertainty(variables: Sequence[Variable], point: Floats, jacobian: Floats,
                         least_effect: float) -> Uncertainty:
    """`jacobian` is that of residuals with unit variance, against the coordinates. A column
    shorter than `least_effect` is the solver's noise."""
    lengths = np.nan_to_num(np.linalg.norm(jacobian, axis=0))
    has_effect = lengths > least_effect
    lengths[~has_effect] = 1
    columns = np.where(has_effect, jacobian, 0) / lengths
    squares, directions = np.linalg.eigh(columns.T @ columns)
    is_null = squares < NULL ** 2
    free, fixed = directions[:, is_null], directions[:, ~is_null]
    covariance = (fixed / squares[~is_null]) @ fixed.T
    errors = np.sqrt(np.diag(covariance)) / lengths

    # What moves along a direction that the data do not see is correlated by that alone.
    is_free = np.linalg.norm(free, axis=1) > 0.02
    errors[is_free] = np.inf
    covariance[is_free] = covariance[:, is_free] = 0
    covariance += np.outer(is_free, is_free) * (free @ free.T)
    correlations = covariance / np.sqrt(np.outer(*2 * [np.diag(covariance)]))

    low, high = np.array([[variable.coordinate(variable.low), variable.coordinate(variable.high)]
                          for variable in variables]).T
    is_vague = errors > np.minimum(VAGUE, (high - low) / 2)
    ties = np.abs(correlations) > np.where(np.outer(is_free, is_free), 0.02, TIED)
    labels = connected_components(ties & (is_vague[:, None] | is_vague), directed=False)[1]
    names = np.array([variable.name for variable in variables])
    margin = ON_BOUND * np.minimum(high - low, 1)
    return Uncertainty(
        {variable.name: float(error * variable.slope(variable.value(coordinate)))
         for variable, coordinate, error in zip(variables, point, errors)},
        correlations, names[is_vague].tolist(),
        [names[labels == label].tolist() for label in np.flatnonzero(np.bincount(labels) > 1)],
        {**dict.fromkeys(names[point < low + margin].tolist(), "lower"),
         **dict.fromkeys(names[point > high - margin].tolist(), "upper")})
