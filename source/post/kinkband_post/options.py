"""Command-line options that several commands share."""
import math
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any, NoReturn

from kinkband.errors import InputError
from kinkband.files import make_folder
from kinkband.results.run import Run
from kinkband.running.case import same_parameter
from kinkband.running.solver import Solver
from kinkband.units import Units, parse_units, units_of


class Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Before Python 3.13, argparse takes -1e-3 for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n  See {self.prog} --help.")


def tell(text: str) -> None:
    print(text, flush=True)


def finite_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not a number such as 7.5")
    return value


def positive_number(text: str) -> float:
    value = finite_number(text)
    if value <= 0:
        raise ArgumentTypeError(f"{text!r} is not positive")
    return value


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def add_result_folder(parser: ArgumentParser, subfolder: str) -> None:
    parser.add_argument("directory", metavar="DIR", type=Path, help="the result folder of a run")
    parser.add_argument("--output", metavar="FOLDER", type=Path,
                        help=f"where to write (default: DIR/{subfolder})")
    add_units(parser)
    parser.set_defaults(subfolder=subfolder)


def add_units(parser: ArgumentParser) -> None:
    parser.add_argument("--units", metavar="UNITS", type=_checked_units,
                        help="those of a case of bare numbers: mm (with N and MPa), m (with N "
                        "and Pa), or a list such as um,GPa")


def _checked_units(text: str) -> str:
    parse_units(text)
    return text


def add_case(parser: ArgumentParser, suffix: str) -> None:
    parser.add_argument("case", metavar="CASE.prm", type=Path, nargs="+",
                        help="the parameter file, or several that act like include lines")
    parser.add_argument("--output", metavar="FOLDER", type=Path,
                        help=f"where to write (default: output/CASE-{suffix})")
    add_settings(parser)
    parser.add_argument("--ranks", metavar="N", type=positive_integer, default=1,
                        help="MPI ranks for each run (default: 1)")
    parser.add_argument("--mpiexec", metavar="COMMAND",
                        help="the MPI launcher, without -np (default: mpirun)")
    parser.set_defaults(suffix=suffix)


def add_settings(parser: ArgumentParser) -> None:
    parser.add_argument("--set", action="append", default=[], metavar="SECTION/NAME=VALUE",
                        help="passed to every run")


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", metavar="N", type=positive_integer,
                        help="runs at a time (default: as many as the cores have room for)")


def add_loaded_boundary(parser: ArgumentParser) -> None:
    parser.add_argument("--boundary", metavar="NAME",
                        help="the boundary of the load curve (default: the one doing most work)")
    parser.add_argument("--component", choices=("x", "y", "z"),
                        help="the direction of the load curve (default: likewise)")


def add_field_view(parser: ArgumentParser) -> None:
    parser.add_argument("--time", type=finite_number,
                        help="show the fields written nearest to this time (default: the last)")
    parser.add_argument("--layers", metavar="N", type=positive_integer, default=20,
                        help="the number of layers drawn as lines (default: 20)")


def settings_of(assignments: list[str], option: str = "--set") -> dict[str, str]:
    settings: dict[str, str] = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"{option} {assignment} is not of the form Section/Name=value.")
        if any(same_parameter(name, other) and value != settings[other] for other in settings):
            raise InputError(f"{option} gives {name} two values.")
        settings[name] = value
    return settings


def solver_of(arguments: Namespace) -> Solver:
    return Solver(arguments.case, settings_of(arguments.set), arguments.ranks, arguments.mpiexec)


def units_for(run: Run, arguments: Namespace) -> Units:
    units = units_of(run, arguments.units)
    if arguments.units and run.units and units != parse_units(arguments.units):
        tell(f"The case has values with units, so its results are in {units.length} and "
             f"{units.stress}, whatever --units says.")
    return units


def case_folder(arguments: Namespace) -> Path:
    return Path(arguments.output or f"output/{arguments.case[-1].stem}-{arguments.suffix}")


def output_folder(arguments: Namespace) -> Path:
    return make_folder(arguments.output or arguments.directory / arguments.subfolder)
