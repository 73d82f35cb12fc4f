"""What a study varies, and the run for each value."""
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

from ..errors import InputError, SolverError
from ..results.mesh_error import ACCURACY
from ..running.case import same_parameter
from ..running.solver import FIELD_INTERVAL, Solver

UNIFORM_LEVELS = "Mesh/Global refinements"
ADAPTIVE_LEVELS = "Refinement/Levels"
TIME_STEPS = "Time/Steps"

# The last step is written at any interval. Writing the others would distort the timing.
LAST_FIELDS_ONLY = 1000000


@dataclass(frozen=True)
class Sweep:
    name: str
    """Starts the names of its result folders."""
    parameter: str
    values: list[str]

    @property
    def sets_levels(self) -> bool:
        """Whether its values choose the mesh, which the case's own Accuracy would otherwise do."""
        return any(same_parameter(self.parameter, levels)
                   for levels in (UNIFORM_LEVELS, ADAPTIVE_LEVELS))

    def validate(self, solver: Solver) -> None:
        for value in self.values:
            self.prepared(solver).validate({self.parameter: value})

    def solve(self, solver: Solver, number: int, folder: Path,
              tell: Callable[[str], None]) -> Optional[Path]:
        """Returns the result folder for the value with that number, if its run has finished."""
        value = self.values[number - 1]
        directory = folder / f"{self.name}-{value if value.isalnum() else f'run{number}'}"
        tell(f"Running {self.parameter} = {value} in {directory}")
        try:
            self.prepared(solver).solve({self.parameter: value}, directory)
        except (InputError, SolverError) as error:
            tell(f"  failed: {error}")
            return None
        return directory

    def prepared(self, solver: Solver) -> Solver:
        defaults = {FIELD_INTERVAL: LAST_FIELDS_ONLY}
        if self.sets_levels:
            defaults[ACCURACY] = 0
        if self.parameter == UNIFORM_LEVELS:
            defaults[ADAPTIVE_LEVELS] = 0
        return solver.with_defaults({name: value for name, value in defaults.items()
                                     if not same_parameter(name, self.parameter)})
