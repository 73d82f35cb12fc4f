"""Runs the grid of a chart: a sweep for each value of a second parameter."""
from pathlib import Path
from typing import Callable, Optional

from ..errors import ToolError
from ..files import make_folder
from ..results.strengths import stops_for
from ..running.batch import Setup, open_batch
from ..running.case import same_parameter
from ..running.solver import Solver
from .chart import Chart, Point
from .quantities import Quantities
from .sweep import Sweep


def conduct_family(solver: Solver, sweep: Sweep, family: Optional[Sweep], baseline: dict[str, str],
                   quantities: Quantities, folder: Path, jobs: Optional[int],
                   tell: Callable[[str], None]) -> None:
    """Each run is divided by the same one with the settings of the `baseline`, if there are any."""
    solver = sweep.prepared(solver).with_defaults(stops_for(quantities.names))
    members = [{family.parameter: value} for value in family.values] if family else [{}]
    grid = [{sweep.parameter: value, **member} for member in members for value in sweep.values]
    divisors = [_overridden(settings, baseline) for settings in grid] if baseline else []
    for settings in {str(settings): settings for settings in grid + divisors}.values():
        solver.validate(settings)

    setup = Setup(solver, grid[0])
    divisor_setup = Setup(solver, divisors[0]) if divisors else setup
    points = []
    with open_batch(make_folder(folder) / "runs", jobs, solver.ranks) as batch:
        outcomes = batch.run([(divisor_setup, settings) for settings in divisors]
                             + [(setup, settings) for settings in grid])
        baselines = [next(outcomes) if divisors else None for _ in grid]
        for settings, outcome, divisor in zip(grid, outcomes, baselines):
            points.append(Point.of(list(settings.values()), outcome, divisor, quantities))
            tell(f"Run {len(points)} of {len(grid)}{'' if outcome.is_new else ' (found again)'}: "
                 + ", ".join(f"{name} = {value}" for name, value in settings.items()))
        tell(Chart(list(grid[0]), quantities.names, baseline, points).write(folder))
    if failures := sum(point.has_failed for point in points):
        raise ToolError(f"{failures} of the points lack a finished run, and the chart has gaps.")


def _overridden(settings: dict[str, str], changes: dict[str, str]) -> dict[str, str]:
    """The names keep their spelling, so that equal runs are recognised."""
    spelt = {next((known for known in settings if same_parameter(known, name)), name): value
             for name, value in changes.items()}
    return {**settings, **spelt}
