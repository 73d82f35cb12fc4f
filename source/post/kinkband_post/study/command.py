"""Run a case over mesh levels, time steps or any parameter, and tabulate the convergence."""
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Optional

from .. import options
from ..errors import InputError, ToolError
from ..figures import save_figure
from ..results.load_curve import load_curve
from ..results.run import read_run
from .branches import BranchCatalogue, final_pattern
from .presentation import Study
from .series import Outcome, Series, final_quantities
from .sweep import (ADAPTIVE_LEVELS, TIME_STEPS, UNIFORM_LEVELS, Solver, Sweep, find_solver,
                    mpi_launcher, same_parameter)

NAMED_SWEEPS = {"uniform": UNIFORM_LEVELS, "adaptive": ADAPTIVE_LEVELS, "steps": TIME_STEPS}
DEFAULT_QUANTITIES = ["stress", "stored_energy"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE.prm", type=Path, help="the parameter file")
    sweeps = parser.add_argument_group("sweeps, each from coarse to fine; give at least one")
    for name, parameter in NAMED_SWEEPS.items():
        sweeps.add_argument(f"--{name}", nargs="+", metavar="N", help=f"values of {parameter}")
    sweeps.add_argument("--vary", nargs="+", action="append", default=[],
                        metavar=("SECTION/NAME", "VALUE"), help="values of any parameter")
    parser.add_argument("--set", action="append", default=[], metavar="SECTION/NAME=VALUE",
                        help="passed to every run")
    parser.add_argument("--quantity", action="append", type=_quantity, metavar="NAME[=REFERENCE]",
                        help="load, stress, strength, a column of history.csv or a number in "
                        "summary.json, with its exact value if known (default: stress and "
                        "stored_energy)")
    options.add_loaded_boundary(parser)
    parser.add_argument("--ranks", metavar="N", type=options.positive_integer, default=1,
                        help="MPI ranks for each run (default: 1)")
    parser.add_argument("--mpiexec", metavar="COMMAND", default="mpirun",
                        help="the MPI launcher, without -np (default: mpirun)")
    parser.add_argument("--output", metavar="FOLDER", type=Path,
                        help="where to write (default: output/CASE-study)")


def execute(arguments: Namespace) -> None:
    sweeps = _sweeps(arguments)
    solver = Solver(find_solver(), mpi_launcher(arguments.mpiexec, arguments.ranks),
                    arguments.case, arguments.set)
    # A mistake in the last value should not wait for the runs before it.
    for sweep in sweeps:
        for value in sweep.values:
            solver.validate(sweep.parameter, value)

    folder = options.make_folder(arguments.output or Path("output", f"{arguments.case.stem}-study"))
    wanted = dict(arguments.quantity or [(name, None) for name in DEFAULT_QUANTITIES])
    branches = BranchCatalogue()
    series = [_run_sweep(sweep, solver, folder, list(wanted), branches, arguments)
              for sweep in sweeps]
    if any(part.outcomes for part in series):
        references = {name: value for name, value in wanted.items() if value is not None}
        _present(Study([part for part in series if part.outcomes], list(wanted), references),
                 branches, folder)
    failures = sum(len(part.sweep.values) - len(part.outcomes) for part in series)
    if failures:
        raise ToolError(f"{failures} of the runs did not finish, and the study leaves them out.")


def _quantity(text: str) -> tuple[str, Optional[float]]:
    name, separator, reference = text.rpartition("=")
    if not separator:
        return text, None
    if not name:
        raise ArgumentTypeError(f"{text!r} lacks the name, as in stress=515.6")
    return name.strip(), options.finite_number(reference)


def _sweeps(arguments: Namespace) -> list[Sweep]:
    sweeps = [Sweep(name, parameter, getattr(arguments, name))
              for name, parameter in NAMED_SWEEPS.items() if getattr(arguments, name)]
    sweeps += [Sweep(f"vary{number}", parameter, values)
               for number, (parameter, *values) in enumerate(arguments.vary, start=1)]
    if not sweeps:
        raise InputError("nothing is varied.\n  Give --uniform, --adaptive, --steps or --vary, "
                         "as in --uniform 0 1 2.")
    for sweep in sweeps:
        if not sweep.values:
            raise InputError(f"--vary {sweep.parameter} has no values.\n"
                             '  List them after it, as in --vary "Mesh/Element" Q1 Q2.')
        if any(same_parameter(setting.partition("=")[0], sweep.parameter)
               for setting in arguments.set):
            raise InputError(f"{sweep.parameter} is both varied and fixed with --set.")
    return sweeps


def _run_sweep(sweep: Sweep, solver: Solver, folder: Path, quantities: list[str],
               branches: BranchCatalogue, arguments: Namespace) -> Series:
    outcomes = []
    for number, value in enumerate(sweep.values, start=1):
        label = f"{sweep.parameter} = {value}"
        directory = folder / f"{sweep.name}-{value if value.isalnum() else f'run{number}'}"
        print(f"Running {label} in {directory}", flush=True)
        complaint = solver.solve(sweep.parameter, value, directory)
        if complaint:
            print(f"  failed: {complaint}")
            continue
        run = read_run(directory)
        curve = load_curve(run, arguments.boundary, arguments.component)
        pattern = final_pattern(run)
        outcomes.append(Outcome(value, run, final_quantities(run, curve, quantities),
                                branches.number_of(label, pattern) if pattern else None,
                                pattern.sign_changes if pattern else None))
    return Series(sweep, outcomes)


def _present(study: Study, branches: BranchCatalogue, folder: Path) -> None:
    notes = list(branches.notes)
    if notes:
        notes.append("No rate or limit is taken across branches, and an error across branches "
                     "is not a discretisation error.")
    if any(run.branch is None for series in study.series for run in series.outcomes):
        notes.append("Runs without field files cannot be checked for their branch.")
    text = "\n".join([study.as_text(), *notes])
    (folder / "study.txt").write_text(text + "\n", encoding="utf-8", errors="replace")
    study.table().write_csv(folder / "study.csv")
    picture = save_figure(study.figure(), folder, "study")
    print(f"\n{text}\nTable: {folder / 'study.csv'}\nFigure: {picture}")
