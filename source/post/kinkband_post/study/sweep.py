"""What a study varies, and how the solver is run for each value."""
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError, ToolError

UNIFORM_LEVELS = "Mesh/Global refinements"
ADAPTIVE_LEVELS = "Refinement/Levels"
TIME_STEPS = "Time/Steps"
FIELD_INTERVAL = "Output/Field interval"

# The last step is written at any interval. Writing the others would distort the timing.
LAST_FIELDS_ONLY = 1000000
BAD_INPUT = 2


@dataclass(frozen=True)
class Sweep:
    name: str
    """Starts the names of its result folders."""
    parameter: str
    values: list[str]


def same_parameter(first: str, second: str) -> bool:
    return "".join(first.lower().split()) == "".join(second.lower().split())


def find_solver() -> str:
    """From $KINKBAND, beside kinkband-post, or on PATH."""
    named = os.environ.get("KINKBAND")
    if named:
        solver = shutil.which(named)
        if not solver:
            raise InputError(f"KINKBAND names {named}, which is not a program.")
        return solver
    beside = Path(sys.argv[0]).resolve().parent / "kinkband"
    solver = shutil.which(str(beside)) or shutil.which("kinkband")
    if not solver:
        raise ToolError("the solver kinkband is neither beside this program nor on PATH.\n"
                        "  Build it, or set the environment variable KINKBAND to its path.")
    return solver


@dataclass(frozen=True)
class Solver:
    program: str
    launcher: list[str]
    """Empty, or an mpirun command with its rank count."""
    case: Path
    settings: list[str]

    def validate(self, parameter: str, value: str) -> None:
        result = _execute([*self._command(parameter, value), "--validate"])
        if result.returncode:
            kind = InputError if result.returncode == BAD_INPUT else ToolError
            raise kind(f"with {parameter} = {value}, the solver says:\n{_complaint(result)}")

    def solve(self, parameter: str, value: str, folder: Path) -> str:
        """Returns the solver's complaint, which is empty if the run finished."""
        result = _execute([*self.launcher, *self._command(parameter, value),
                           "--output", str(folder.absolute())])
        return _complaint(result) if result.returncode else ""

    def _command(self, parameter: str, value: str) -> list[str]:
        settings = [*self.settings, f"{parameter}={value}"]
        defaults = {FIELD_INTERVAL: LAST_FIELDS_ONLY}
        if parameter == UNIFORM_LEVELS:
            defaults[ADAPTIVE_LEVELS] = 0
        for name, default in defaults.items():
            if not any(same_parameter(setting.partition("=")[0], name) for setting in settings):
                settings.append(f"{name}={default}")
        # A leading dash would make an option of the file name.
        case = self.case.absolute() if str(self.case).startswith("-") else self.case
        return [self.program, str(case), *(word for setting in settings
                                           for word in ("--set", setting))]


def mpi_launcher(command: str, ranks: int) -> list[str]:
    if ranks == 1:
        return []
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--mpiexec {command}: {error}.") from error
    if not words or not shutil.which(words[0]):
        raise InputError(f"cannot find the MPI launcher {command!r}.\n  Name it with --mpiexec.")
    return [*words, "-np", str(ranks)]


def _execute(command: list[str]) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          errors="replace")


def _complaint(result: "subprocess.CompletedProcess[str]") -> str:
    return result.stderr.strip() or f"it ended with status {result.returncode}"
