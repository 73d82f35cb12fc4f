"""Runs the grid of a chart: a sweep for each value of a second parameter."""
from pathlib import Path
from typing import Callable, Optional

from ..errors import ToolError
from ..files import make_folder
from ..results.strengths import stops_for
from ..running.batch import open_batch
from ..running.solver import Settings, Solver, merged
from .chart import Chart, Point
from .quantities import Quantities
from .sweep import Sweep


def conduct_family(solver: Solver, sweep: Optional[Sweep], family: Optional[Sweep],
                   baseline: dict[str, str], quantities: Quantities, folder: Path,
                   jobs: Optional[int], tell: Callable[[str], None]) -> None:
    """Each run is divided by the same one with the settings of the `baseline`, if there are any."""
    solver = (sweep.prepared(solver) if sweep else solver).with_defaults(
        stops_for(quantities.names))
    members = [{family.parameter: value} for value in family.values] if family else [{}]
    grid: list[Settings] = [{sweep.parameter: value, **member}
                            for member in members for value in sweep.values] if sweep else [{}]
    divisors: list[Settings] = [merged(settings, baseline) for settings in grid if baseline]
    for settings in {str(settings): settings for settings in grid + divisors}.values():
        solver.validate(settings)

    points = []
    with open_batch(make_folder(folder) / "runs", jobs, solver.ranks) as batch:
        # A value may name a file, so each run is a case of its own.
        outcomes = batch.run([(batch.freeze(solver.with_settings(settings), {}), {})
                              for settings in divisors + grid])
        baselines = [next(outcomes) if divisors else None for _ in grid]
        for settings, outcome, divisor in zip(grid, outcomes, baselines):
            points.append(Point.of(list(map(str, settings.values())), outcome, divisor, quantities))
            tell(f"Run {len(points)} of {len(grid)}{'' if outcome.is_new else ' (found again)'}: "
                 + ", ".join(f"{name} = {value}" for name, value in settings.items()))
        tell(Chart(list(grid[0]), quantities.names, baseline, points).write(folder))
    if failures := sum(point.has_failed for point in points):
        raise ToolError(f"{failures} of the points lack a finished run, and the chart has gaps.")
