"""Runs the sweeps of a convergence study, and writes its table and figure."""
from pathlib import Path
from typing import Callable

from ..errors import ToolError
from ..figures import save_figure
from ..files import make_folder, write_text
from ..results.mesh_error import ACCURACY
from ..results.run import read_run
from ..running.solver import Solver
from .branches import BranchCatalogue, final_pattern
from .presentation import Study
from .quantities import Quantities
from .series import Outcome, Series
from .sweep import Sweep


def conduct_study(solver: Solver, sweeps: list[Sweep], quantities: Quantities,
                  references: dict[str, float], folder: Path, tell: Callable[[str], None]) -> None:
    """`references` has the exact values, where they are known."""
    # A mistake in the last value should not wait for the runs before it.
    for sweep in sweeps:
        sweep.validate(solver)
    make_folder(folder)
    branches = BranchCatalogue()

    def outcome(sweep: Sweep, value: str, directory: Path) -> Outcome:
        run = read_run(directory)
        values = quantities.of(run)
        if pattern := final_pattern(run):
            branch = branches.number_of(f"{sweep.parameter} = {value}", pattern)
            return Outcome(value, run, values, branch, pattern.sign_changes)
        return Outcome(value, run, values, None, None)

    series = [Series(sweep, [outcome(sweep, value, directory)
                             for number, value in enumerate(sweep.values, start=1)
                             if (directory := sweep.solve(solver, number, folder, tell))])
              for sweep in sweeps]
    if finished := [part for part in series if part.outcomes]:
        tell(_present(Study(finished, quantities.names, references), branches, folder))
    if failures := sum(len(part.sweep.values) - len(part.outcomes) for part in series):
        raise ToolError(f"{failures} of the runs did not finish, and the study leaves them out.")


def _present(study: Study, branches: BranchCatalogue, folder: Path) -> str:
    notes = list(branches.notes)
    if notes:
        notes.append("No rate or limit is taken across branches, and an error across branches "
                     "is not a discretisation error.")
    if any(run.branch is None for series in study.series for run in series.outcomes):
        notes.append("Runs without field files cannot be checked for their branch.")
    for series in study.series:
        if same := [run.value for run in series.outcomes if series.repeats_mesh(run)]:
            notes.append("The meshes are the same in some or all of the runs with "
                         f"{series.sweep.parameter} = {', '.join(same)}, so their agreement says "
                         "nothing about the mesh error. Use --uniform, or Refinement/Accuracy.")
        notes += [f"With {series.sweep.parameter} = {outcome.value}: {warning}"
                  for outcome in series.outcomes
                  for warning in outcome.run.summary.get("warnings", [])
                  if warning.startswith(ACCURACY)]
    text = "\n".join([study.as_text(), *notes])
    write_text(folder / "study.txt", text + "\n")
    study.table().write_csv(folder / "study.csv")
    picture = save_figure(study.figure(), folder, "study")
    return f"\n{text}\nTable: {folder / 'study.csv'}\nFigure: {picture}"
