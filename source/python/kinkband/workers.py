"""Does independent jobs on all cores."""
import gc
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from typing import Any, Callable, Sequence, TypeVar

Outcome = TypeVar("Outcome")

_jobs: list[Callable[[], Any]] = []
"""Forked workers inherit these, so a job may be any closure. Only its outcome is pickled."""


def count_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


def do_all(jobs: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
    """Returns the outcomes in the order of the jobs. Without fork they are done one by one."""
    n_workers = min(count_cores(), len(jobs))
    if n_workers < 2 or "fork" not in multiprocessing.get_all_start_methods() \
            or multiprocessing.current_process().daemon:
        return [job() for job in jobs]
    _jobs[:] = jobs
    gc.freeze()  # The workers' garbage collectors need not visit, and so copy, what they inherit.
    try:
        with ProcessPoolExecutor(n_workers, multiprocessing.get_context("fork")) as pool:
            return list(pool.map(_do, range(len(jobs))))
    finally:
        _jobs.clear()
        gc.unfreeze()


def _do(index: int) -> Any:
    return _jobs[index]()
