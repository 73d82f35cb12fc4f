"""SciPy's optimisers, with their runs side by side. Each returns whether it has converged."""
from typing import Any, Callable, Optional

import numpy as np
from scipy import optimize

from ..arrays import Floats
from .problem import Problem
from .uncertainty import NULL

SMOOTH_STEP, ROUGH_STEP = 1e-3, 1e-2
"""Of a coordinate, for differences. Limit points are located only to about 4e-4."""
FIRST_STRIDE = 0.4
SETTLED = 1e-3
"""A search without derivatives ends once its coordinates agree to this."""
STEP_PER_MESH_NOISE = 10
"""A difference over this multiple of the mesh's noise shows the slope, and not the mesh."""


def difference_step(problem: Problem, is_rough: bool) -> float:
    return max(ROUGH_STEP if is_rough else SMOOTH_STEP, STEP_PER_MESH_NOISE * problem.mesh_noise)


def jacobian(problem: Problem, point: Floats, step: float, is_central: bool) -> Floats:
    """Where a run fails or a bound is in the way, the difference is taken on the other side.
    A column is NaN if neither side works."""
    centre, = problem.residuals([point])
    assert centre is not None
    steps = np.diag(np.minimum(step, (problem.high - problem.low) / 2))
    slopes: list[list[Floats]] = [[] for _ in point]
    for signs in [[1, -1]] if is_central else [[1], [-1]]:
        trials = [(index, sign) for index in range(len(point)) for sign in signs
                  if not slopes[index] and problem.low[index]
                  <= point[index] + sign * steps[index, index] <= problem.high[index]]
        found = problem.residuals([point + sign * steps[index] for index, sign in trials])
        for (index, sign), residuals in zip(trials, found):
            if residuals is not None:
                slopes[index].append((residuals - centre) / (sign * steps[index, index]))
    return np.column_stack([np.mean(sides, axis=0) if sides else centre * np.nan
                            for sides in slopes])


def least_squares(problem: Problem, start: Floats) -> bool:
    first, = problem.residuals([start])
    assert first is not None
    is_rough = (any(target.is_rough for target in problem.targets)
                or any(result.summary.get("jumps") for result in problem.results(start)))
    # SciPy takes the size of the start for its first stride, and its tolerances count from it.
    origin = start - FIRST_STRIDE
    size, failure = float(np.linalg.norm(first)) or 1.0, first * np.nan

    def residuals(shifted: Floats) -> Floats:
        found, = problem.residuals([origin + shifted])
        return np.append(failure if found is None else found / size, 0 * shifted)

    def slopes(shifted: Floats) -> Floats:
        step = difference_step(problem, is_rough)
        columns = np.nan_to_num(jacobian(problem, origin + shifted, step, False)) / size
        # With dependent columns SciPy always strides as far as it may. Slight damping parts them.
        lengths = np.linalg.norm(columns, axis=0)
        return np.vstack([columns, NULL * np.diag(lengths + NULL * lengths.max())])

    return bool(optimize.least_squares(
        residuals, start - origin, slopes, (problem.low - origin, problem.high - origin),
        ftol=1e-5, xtol=max(1e-4 if is_rough else 1e-6, problem.mesh_noise), gtol=1e-14,
        max_nfev=10 ** 6).success)


def nelder_mead(problem: Problem, start: Floats) -> bool:
    room_above, room_below = problem.high - start, start - problem.low
    strides = np.where(room_above >= room_below, np.minimum(room_above, FIRST_STRIDE),
                       -np.minimum(room_below, FIRST_STRIDE))
    simplex = [start, *(start + np.diag(strides))]
    problem.misfits(simplex)  # These are the only runs that are known in advance.
    return bool(optimize.minimize(
        lambda point: problem.misfits([point])[0], start, method="Nelder-Mead",
        bounds=optimize.Bounds(problem.low, problem.high),
        options={"initial_simplex": simplex, "xatol": max(SETTLED, problem.mesh_noise / 2),
                 "fatol": np.inf, "maxiter": 10 ** 6}).success)


def evolution(problem: Problem, start: Floats) -> bool:
    spread: Optional[float] = None

    def generation(_: Any, members: Any) -> list[float]:
        nonlocal spread
        points = list(members)
        spread = float(np.ptp(points, axis=0).max())
        return problem.misfits(points)

    def has_settled(*_: Any, **__: Any) -> bool:
        return spread is not None and spread < max(10 * SETTLED, problem.mesh_noise)

    # The seed makes a resumed fit ask for the same runs.
    outcome = optimize.differential_evolution(
        lambda point: problem.misfits([point])[0], optimize.Bounds(problem.low, problem.high),
        x0=np.clip(start, problem.low + 1e-9, problem.high - 1e-9), popsize=6, tol=1e-3,
        maxiter=10 ** 6, polish=False, seed=0, updating="deferred", workers=generation,
        callback=has_settled)
    return bool(outcome.success) or has_settled()


METHODS: dict[str, Callable[[Problem, Floats], bool]] = {
    "least-squares": least_squares, "nelder-mead": nelder_mead, "evolution": evolution}
