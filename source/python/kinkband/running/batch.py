"""Many runs side by side, none of which is ever repeated."""
import fcntl
import hashlib
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional, Sequence

from ..api import Result, load
from ..errors import InputError, SolverError
from ..files import make_folder, write_text
from ..workers import count_cores
from .case import Case
from .solver import UNSOLVED_STEP, Settings, Solver

FAILURE_FILE = "failure.txt"
SNAPSHOT = ".snapshot"


@dataclass(frozen=True)
class Setup:
    """What a series of runs has in common."""
    solver: Solver
    case: Case
    identity: str
    field_times: Optional[tuple[float, ...]]


@dataclass(frozen=True)
class Outcome:
    folder: Path
    result: Optional[Result]
    """None unless the run has finished."""
    complaint: str
    is_new: bool


class Batch:
    """A run's folder is named after all that goes into it, so a finished one is found again."""

    def __init__(self, folder: Path, pool: ThreadPoolExecutor, solver_lock: int) -> None:
        self._folder, self._pool, self._solver_lock = folder, pool, solver_lock
        self._snapshot = folder / SNAPSHOT
        shutil.rmtree(self._snapshot, ignore_errors=True)

    def freeze(self, solver: Solver, example: Settings,
               field_times: Optional[tuple[float, ...]] = None) -> Setup:
        """Later edits of the case and its files do not reach the runs.

        example: the settings of any one run, without which the case may not be valid.
        field_times: if given, only the field files around these times are kept.
        """
        solver = solver.reading_from(make_folder(self._snapshot))
        case = solver.describe(example)
        program = hashlib.sha256(Path(solver.program).read_bytes()).hexdigest()
        digest = case.digest(list(example), self._snapshot)
        return Setup(solver, case, f"{program} {digest} {field_times}", field_times)

    def run(self, jobs: Sequence[tuple[Setup, Settings]]) -> Iterator[Outcome]:
        """In the order of the jobs."""
        futures = {}
        folders = [self._folder_of(*job) for job in jobs]
        for folder, job in zip(folders, jobs):
            if folder not in futures:
                futures[folder] = self._pool.submit(_obtain, *job, folder, self._solver_lock)
        return (futures[folder].result() for folder in folders)

    def _folder_of(self, setup: Setup, settings: Settings) -> Path:
        key = os.fsencode(f"{setup.identity} {sorted(settings.items())}")
        return self._folder / hashlib.sha256(key).hexdigest()[:16]


@contextmanager
def open_batch(folder: Path, jobs: Optional[int], ranks: int) -> Iterator[Batch]:
    """`jobs` runs go at once; by default as many as the cores have room for."""
    with (make_folder(folder) / ".lock").open("a") as lock, \
            (folder / ".solvers.lock").open("a") as solver_lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # Solvers inherit this one, so it waits for those that outlive a killed command.
            fcntl.flock(solver_lock, fcntl.LOCK_EX)
        except BlockingIOError as error:
            raise InputError(f"another command is working in {folder}.\n"
                             "  Wait for it, or choose another folder with --output.") from error
        except OSError:
            pass  # Some clusters have file systems without locks.
        pool = ThreadPoolExecutor(jobs or max(1, count_cores() // ranks))
        try:
            yield Batch(folder, pool, solver_lock.fileno())
        finally:
            pool.shutdown(cancel_futures=True)
            shutil.rmtree(folder / SNAPSHOT, ignore_errors=True)


def _obtain(setup: Setup, settings: Settings, folder: Path, solver_lock: int) -> Outcome:
    if (folder / FAILURE_FILE).exists():
        return Outcome(folder, None, (folder / FAILURE_FILE).read_text("utf-8"), False)
    with suppress(InputError):
        if (result := load(folder)).summary["status"] == "finished":
            return Outcome(folder, result, "", False)

    shutil.rmtree(folder, ignore_errors=True)
    try:
        setup.solver.solve(settings, folder, locks=[solver_lock])
    except (InputError, SolverError) as error:
        # A signal or a full disk says nothing about the case, and is worth another try.
        if isinstance(error, InputError) or error.status == UNSOLVED_STEP:
            write_text(make_folder(folder) / FAILURE_FILE, str(error))
        return Outcome(folder, None, str(error), True)
    _free_space(load(folder), setup.field_times)
    return Outcome(folder, load(folder), "", True)


def _free_space(result: Result, field_times: Optional[tuple[float, ...]]) -> None:
    shutil.rmtree(result.directory / "checkpoints", ignore_errors=True)
    if field_times is not None and result.frames:
        needed = {frame for time in field_times for frame in result.frames_around(time)}
        for frame in set(result.frames) - needed:
            for piece in frame.path.parent.glob(f"{frame.path.stem}.*"):
                piece.unlink()
