"""Running a case, and the result that comes back."""
import html
from dataclasses import astuple, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional, Sequence, Union

import numpy as np
from numpy.typing import NDArray

from .bands import Band, analyse_bands
from .errors import InputError
from .files import PathLike, make_folder
from .results.fields import read_fields
from .results.load_curve import LoadCurve, load_curve
from .results.mesh_error import mesh_error_of
from .results.run import Run, read_run
from .results.strengths import stress_of
from .running.case import DIRECTORY
from .running.solver import CaseFiles, Settings, Solver
from .units import units_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .report.answer import Answer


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

    # Drawing needs matplotlib, which is slow to load. So these import it only when called.

    def report(self, output: Optional[PathLike] = None,
               baseline: Union[Run, Settings, None] = None, assumptions: bool = False,
               cut: Optional[str] = None) -> Path:
        """Writes the report of kinkband-post, by default into the result folder. Returns its page.

        baseline: another result, or settings with which this case is run again, for a knockdown.
        assumptions: whether to run the case at both ends of each assumption's range.
        cut: the axis across which a 3D body is cut, and perhaps the place, as in "z=1.5".
        """
        from .report.document import ReportOptions, write_report
        from .report.views import parse_cut
        return write_report(self, self.load_curve(), make_folder(Path(output or self.directory
                                                                      / "report")), units_of(self),
                            ReportOptions(cut=parse_cut(cut) if cut else None, baseline=baseline,
                                          assumptions=assumptions))

    def plot(self) -> "Figure":
        """The specimen, a zoom on where it fails, and the load curve, as a matplotlib figure."""
        return self._answer().figure()

    def _answer(self, with_view: bool = True) -> "Answer":
        from .report.answer import Answer
        from .report.views import choose_view
        return Answer(self.seen_in(choose_view(self)) if with_view else self, self.load_curve(),
                      units_of(self))

    def __repr__(self) -> str:
        answer = self._answer(with_view=False)
        facts = "".join(f"; {label}: {value}" for label, value in answer.facts.items())
        return (f"<Result in {self.directory}, {self.summary.get('status')}{facts}; "
                f"{len(self.summary.get('warnings', []))} warning(s)>")

    def _repr_html_(self) -> str:
        answer = self._answer(with_view=False)
        rows = [("Folder", str(self.directory)), *answer.facts.items(),
                *(("Warning", notice) for notice in answer.notices)]
        return "<table>" + "".join(f"<tr><th>{html.escape(label)}</th><td>{html.escape(value)}</td>"
                                   "</tr>" for label, value in rows) + "</table>"


def card(name: str) -> Path:
    """The path of a card or an example that comes with kinkband, such as "criteria/cracks"."""
    package = Path(__file__).resolve().parent
    # The first is that of an installation, and the second that of a checkout.
    folders = [package.parent / "parameters", package.parents[2] / "parameters"]
    for folder in folders:
        if (path := folder / (name.removesuffix(".prm") + ".prm")).is_file():
            return path
    known = sorted(str(path.relative_to(folder).with_suffix("")) for folder in folders
                   for path in folder.glob("*/*.prm"))
    raise InputError(f"kinkband has no card {name!r}.\n  " + (
        f"Choose from: {', '.join(known)}." if known else
        "This package has been installed without the cards. Give their paths instead."))


def load(folder: PathLike) -> Result:
    """Reads a result folder of any release, also of a run that has failed or is still going.

    Raises InputError if it is missing or damaged.
    """
    return Result(**vars(read_run(folder)))


def run(case: CaseFiles, set: Optional[Settings] = None, output: Optional[PathLike] = None,
        ranks: int = 1, *, resume: bool = False, mpiexec: Optional[str] = None,
        solver: Optional[PathLike] = None) -> Result:
    """Solves a case, and returns when the run has finished.

    case: a .prm file, or a list of them, which act like include lines. See card().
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
