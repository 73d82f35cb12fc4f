"""A fit from its start to its files."""
from contextlib import suppress
from typing import Callable, Optional, Sequence

import numpy as np
from scipy.stats import qmc

from ..arrays import Floats
from ..errors import InputError, SolverError
from ..files import PathLike, make_folder
from ..running.batch import open_batch
from ..running.case import same_parameter
from .optimisers import METHODS, difference_step, jacobian
from .problem import LEAST_NOISE, Experiment, OutOfRuns, Problem
from .report import Fit
from .uncertainty import estimate_uncertainty
from .variables import Variable

OTHER_STARTS = 8
ROUNDS = 4
"""Of fitting and weighing the targets by their misfits in turn."""


def fit(experiments: Sequence[Experiment], variables: Sequence[Variable], output: PathLike,
        method: str = "least-squares", jobs: Optional[int] = None, max_runs: int = 1000,
        tell: Callable[[str], None] = print) -> Fit:
    """Minimises the misfit, and writes fit.json, fit.html and two .prm files to `output`.

    method: "least-squares", or without derivatives "nelder-mead" or "evolution".
    jobs: runs at a time. Those that `output` holds from an earlier call are not repeated.
    max_runs: after about so many, the fit returns its best point as not `converged`.
    tell: receives a line for each run.

    Raises InputError for a mistake in the arguments, and SolverError if no start can be solved.
    """
    _check(experiments, variables, method)
    folder = make_folder(output)
    with open_batch(folder / "runs", jobs, experiments[0].solver.ranks) as batch:
        problem = Problem(experiments, variables, batch, max_runs, tell)
        point = _solvable_start(problem)
        problem.settle(point, with_noise=False)
        for _ in range(ROUNDS):
            has_converged = False
            with suppress(OutOfRuns):
                has_converged = METHODS[method](problem, point)
            point = problem.best[1] if problem.best else point
            if not problem.settle(point, with_noise=True) or not has_converged:
                break
            tell("The targets are weighed anew, by their misfits.")

        tell("Taking differences around the best point, for the standard errors.")
        problem.max_runs = np.inf
        step = difference_step(problem, is_rough=True)
        slopes = jacobian(problem, point, step, is_central=True)
        results = problem.results(point)
        # A central difference spans two steps, which halves the share of the mesh's noise.
        solver_noise = max(LEAST_NOISE, problem.mesh_noise / 2) * np.sqrt(sum(
            len(target.differences(run)) * (target.size / noise) ** 2
            for target, run, noise in zip(problem.targets, results, problem.noises)))
        outcome = Fit(list(variables), problem.values(point),
                      estimate_uncertainty(variables, point, slopes, solver_noise / step),
                      has_converged, method, problem.n_runs, problem.failures,
                      list(zip(problem.targets, results)),
                      problem.first_solver.describe(problem.settings(point)), folder)
        outcome.write()
    return outcome


def _check(experiments: Sequence[Experiment], variables: Sequence[Variable], method: str) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method {method}; choose from {', '.join(METHODS)}.")
    if not experiments or not variables:
        raise InputError("a fit needs something to match and something to vary.")
    solvers = dict.fromkeys(experiment.solver for experiment in experiments)
    for index, variable in enumerate(variables):
        if any(same_parameter(variable.name, other.name) for other in variables[:index]):
            raise InputError(f"{variable.name} is varied twice.")
        if any(solver.sets(variable.name) for solver in solvers):
            raise InputError(f"{variable.name} is both varied and fixed with --set.")
    for solver in solvers:
        solver.validate({variable.name: variable.text(variable.start) for variable in variables})


def _solvable_start(problem: Problem) -> Floats:
    if results := problem.results(problem.start):
        # A mistake in the options shows here, and should not pass for a failed run.
        for target, run in zip(problem.targets, results):
            target.differences(run)
    others = qmc.scale(qmc.Halton(len(problem.start), scramble=False).random(OTHER_STARTS + 1),
                       problem.low, problem.high)[1:]
    for points in ([problem.start], list(others)):
        problem.misfits(points)
        if problem.best:
            return problem.best[1]
    values, complaint = next(iter(problem.failures.items()))
    raise SolverError(f"neither the start nor {OTHER_STARTS} other points within the bounds could "
                      f"be solved. With {values}, the solver says:\n{complaint}")
