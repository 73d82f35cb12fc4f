"""The solver's command line."""
import copy
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path
from typing import Mapping, Optional, Sequence, Union

import numpy as np

from ..errors import InputError, SolverError, ToolError
from ..files import PathLike
from .case import DIRECTORY, Case, same_parameter

Settings = Mapping[str, object]
"""Values by "Section/Name"."""
CaseFiles = Union[PathLike, Sequence[PathLike]]
"""One .prm file, or several that act like include lines."""

BAD_INPUT, UNSOLVED_STEP = 2, 3
FIELD_INTERVAL = "Output/Field interval"


class Solver:
    """A program, a case, and the settings that all of its runs share."""

    def __init__(self, case: CaseFiles, settings: Settings, ranks: int = 1,
                 mpiexec: Optional[str] = None, program: Optional[PathLike] = None) -> None:
        self.files = [Path(case)] if isinstance(case, (str, os.PathLike)) else list(map(Path, case))
        if not self.files:
            raise InputError("a case needs at least one .prm file.")
        self.settings = dict(settings)
        self.ranks = ranks
        self.program = _find_program(program)
        self._flags: list[str] = []
        self._launcher = _mpi_launcher(mpiexec, ranks)

    @property
    def case(self) -> Path:
        """The file after which the case is named."""
        return self.files[-1]

    def sets(self, parameter: str) -> bool:
        return any(same_parameter(name, parameter) for name in self.settings)

    def with_defaults(self, defaults: Settings) -> "Solver":
        """These override the case file, but not the settings."""
        other = copy.copy(self)
        other.settings = merged(defaults, self.settings)
        return other

    def with_settings(self, settings: Settings) -> "Solver":
        other = copy.copy(self)
        other.settings = merged(self.settings, settings)
        return other

    def reading_from(self, snapshot: Path) -> "Solver":
        """Its runs read each file from the copy that the first of them leaves in that folder."""
        other = copy.copy(self)
        other._flags = ["--snapshot", str(snapshot.absolute())]
        return other

    def describe(self, settings: Optional[Settings] = None) -> Case:
        return Case.of(_execute([*self._command(settings or {}), "--print-parameters"]))

    def validate(self, settings: Settings) -> None:
        try:
            _execute([*self._command(settings), "--validate"])
        except (InputError, SolverError) as error:
            values = ", ".join(f"{name} = {_text_of(value)}" for name, value in settings.items())
            raise type(error)(f"with {values}, the solver says:\n{error}") from error

    def solve(self, settings: Settings, folder: Path, resume: bool = False,
              locks: Sequence[int] = ()) -> None:
        """The solver keeps the file descriptors of `locks` open for as long as it lives."""
        command = self._command({**settings, DIRECTORY: folder.absolute()})
        _execute([*self._launcher, *command, *(["--resume"] if resume else [])], folder, locks)

    def _command(self, settings: Settings) -> list[str]:
        # A leading dash would make an option of the file name.
        files = (file.absolute() if str(file).startswith("-") else file for file in self.files)
        return [self.program, *map(str, files), *self._flags,
                *(word for name, value in merged(self.settings, settings).items()
                  for word in ("--set", f"{name}={_text_of(value)}"))]


def merged(settings: Settings, changes: Settings) -> dict[str, object]:
    """The changes win, however they spell a name."""
    return {**{name: value for name, value in settings.items()
               if not any(same_parameter(name, other) for other in changes)}, **changes}


def _text_of(value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "on" if value else "off"
    if isinstance(value, np.ndarray):
        return _text_of(value.tolist())
    if isinstance(value, (list, tuple)):
        return ("; " if np.ndim(value) > 1 else ", ").join(map(_text_of, value))
    return "" if value is None else str(value)


def _find_program(named: Optional[PathLike]) -> str:
    for source, name in (("solver", named), ("KINKBAND", os.environ.get("KINKBAND"))):
        if name and (program := shutil.which(os.fspath(name))):
            return program
        if name:
            raise InputError(f"{source} names {name}, which is not a program.")
    # The package lies in share/kinkband of an installation, or in source/python of a checkout.
    root = Path(__file__).resolve().parents[2].parent.parent
    folders = [Path(sys.argv[0]).resolve().parent, root / "bin", root / "build"]
    for candidate in [*(str(folder / "kinkband") for folder in folders), "kinkband"]:
        if program := shutil.which(candidate):
            return program
    raise ToolError("the solver kinkband is neither beside this program nor on PATH.\n"
                    "  Build it, or set the environment variable KINKBAND to its path.")


def _mpi_launcher(command: Optional[str], ranks: int) -> list[str]:
    if ranks < 1:
        raise InputError(f"a run needs at least one rank, not {ranks}.")
    if ranks == 1:
        return []
    if command is None:
        command = os.environ.get("KINKBAND_MPIEXEC", "mpirun")
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--mpiexec {command}: {error}.") from error
    if not words or not shutil.which(words[0]):
        raise InputError(f"cannot find the MPI launcher {command!r}.\n  Name it with --mpiexec.")
    return [*words, "-np", str(ranks)]


def _execute(command: list[str], folder: Optional[Path] = None, locks: Sequence[int] = ()) -> str:
    # Open MPI would bind all jobs that run side by side to the same first cores, and one that
    # ends may remove their common scratch folder under one that starts.
    scratch = Path(tempfile.gettempdir(), f"kinkband-{uuid.uuid4().hex[:12]}")
    environment = {"OMPI_MCA_hwloc_base_binding_policy": "none",
                   "OMPI_MCA_orte_top_session_dir": str(scratch), **os.environ}
    process = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True,
                             env=environment, pass_fds=locks)
    if process.returncode == 0:
        return os.fsdecode(process.stdout)
    message = (process.stderr.decode(errors="replace").strip().removeprefix("kinkband: ")
               or f"the solver ended with status {process.returncode}")
    if process.returncode == BAD_INPUT:
        raise InputError(message)
    raise SolverError(message, process.returncode, folder)
