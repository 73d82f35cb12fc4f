"""Running a case, and the result that comes back."""
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from .bands import Band, analyse_bands
from .files import PathLike
from .results.fields import read_fields
from .results.load_curve import LoadCurve, load_curve
from .results.mesh_error import mesh_error_of
from .results.run import Run, read_run
from .results.strengths import stress_of
from .running.case import DIRECTORY
from .running.solver import Settings, Solver


class Result(Run):
    """A result folder.

    `summary` is summary.json, `history` has the columns of history.csv by name, and
    `directory` is the folder.
    """

    @property
    def strength(self) -> Optional[float]:
        """The nominal stress at the first limit point, or None if there is no such stress."""
        return stress_of(self, "strength")

    @property
    def ultimate(self) -> Optional[float]:
        """The nominal stress at the highest load, which is what a laboratory reports."""
        return stress_of(self, "ultimate")

    @property
    def yield_strength(self) -> Optional[float]:
        """The nominal stress at 0.2% of nominal strain beside the elastic line."""
        return stress_of(self, "yield_strength")

    @property
    def failure(self) -> Optional[float]:
        """The nominal stress at the earliest of the strength and the criteria."""
        return stress_of(self, "failure")

    @property
    def mesh_error(self) -> Optional[float]:
        """The estimated relative mesh error of the run's result, or None if it has no estimate.

        It needs Refinement/Accuracy. `summary["mesh_error"]` has the cycles, and says whether
        that accuracy was reached.
        """
        return mesh_error_of(self)

    @property
    def field_times(self) -> NDArray[np.float64]:
        """The times that have field files."""
        return np.array([frame.time for frame in self.frames])

    def fields(self, time: Optional[float] = None) -> dict[str, NDArray[Any]]:
        """The fields written nearest to a time, by default the last, joined over all ranks.

        Each has a row for each row of "points", the undeformed positions. "cells" has the
        rows of each cell's corners, "level" its refinement level, and "time" the fields' time.
        """
        frame = self.frame_at(time)
        mesh = read_fields(frame.path)
        return {**mesh.values, "points": mesh.points, "cells": mesh.cells, "level": mesh.levels,
                "time": np.array(frame.time)}

    def bands(self, time: Optional[float] = None, through: Optional[Sequence[float]] = None,
              threshold: Optional[float] = None) -> "np.recarray[Any, Any]":
        """The band table, as a record array with the columns of the report's bands.csv.

        The bands lie on a line along the layers `through` a point, by default the centre. Their
        slip reaches the `threshold`, by default 5% of the largest on that line.
        """
        rows = [astuple(band) for band in analyse_bands(self, time, through, threshold).bands]
        columns = [(field.name, field.type) for field in fields(Band)]
        return np.array(rows, dtype=columns).view(np.recarray)

    def load_curve(self, boundary: Optional[str] = None,
                   component: Optional[str] = None) -> LoadCurve:
        """`displacement` and `load` of a boundary or wall, by default the run's own load."""
        return load_curve(self, boundary, component)


def load(folder: PathLike) -> Result:
    """Reads a result folder of any release, also of a run that has failed or is still going.

    Raises InputError if it is missing or damaged.
    """
    return Result(**vars(read_run(folder)))


def run(case: PathLike, set: Optional[Settings] = None, output: Optional[PathLike] = None,
        ranks: int = 1, *, resume: bool = False, mpiexec: Optional[str] = None,
        solver: Optional[PathLike] = None) -> Result:
    """Solves a .prm file, and returns when the run has finished.

    set: overrides by "Section/Name". A value is text as in the file, a number, a truth value,
        a path or a sequence of numbers; None unsets the entry.
    output: the result folder, by default the case's Output/Directory. An earlier run in it is
        moved aside, unless `resume` continues it.
    ranks, mpiexec: above one rank, the launcher is `mpiexec`, $KINKBAND_MPIEXEC or mpirun.
    solver: the program, such as one with a law of your own. By default it is $KINKBAND, the
        one installed with this package, or that on PATH.

    Raises InputError if the solver refuses the case, and SolverError if the run ends early.
    Both carry the solver's message.
    """
    program = Solver(case, set or {}, ranks, mpiexec, solver)
    folder = Path(program.describe().value(DIRECTORY) if output is None else output)
    program.solve({}, folder, resume)
    return load(folder)
