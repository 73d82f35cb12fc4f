"""Run a case over mesh levels, time steps or any parameter, and tabulate the convergence."""
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Optional

from kinkband.errors import InputError
from kinkband.running.case import same_parameter
from kinkband.study.conduct import conduct_study
from kinkband.study.sweep import ADAPTIVE_LEVELS, TIME_STEPS, UNIFORM_LEVELS, Sweep

from .. import options

NAMED_SWEEPS = {"uniform": UNIFORM_LEVELS, "adaptive": ADAPTIVE_LEVELS, "steps": TIME_STEPS}
DEFAULT_QUANTITIES = ["stress", "stored_energy"]


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, "study")
    sweeps = parser.add_argument_group("sweeps, each from coarse to fine; give at least one")
    for name, parameter in NAMED_SWEEPS.items():
        sweeps.add_argument(f"--{name}", nargs="+", metavar="N", help=f"values of {parameter}")
    sweeps.add_argument("--vary", nargs="+", action="append", default=[],
                        metavar=("SECTION/NAME", "VALUE"), help="values of any parameter")
    parser.add_argument("--quantity", action="append", type=_quantity, metavar="NAME[=REFERENCE]",
                        help="load, stress, strength, ultimate, yield_strength, a column of "
                        "history.csv or a number in summary.json, with its exact value if known "
                        "(default: stress and stored_energy)")
    options.add_loaded_boundary(parser)


def execute(arguments: Namespace) -> None:
    quantities = dict(arguments.quantity or [(name, None) for name in DEFAULT_QUANTITIES])
    sweeps = _sweeps(arguments)
    conduct_study(options.solver_of(arguments), sweeps, quantities, options.case_folder(arguments),
                  arguments.boundary, arguments.component, options.tell)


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
        if any(same_parameter(name, sweep.parameter)
               for name in options.settings_of(arguments.set)):
            raise InputError(f"{sweep.parameter} is both varied and fixed with --set.")
    return sweeps
