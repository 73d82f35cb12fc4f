"""kinkband-post study."""
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Optional

from kinkband.errors import InputError
from kinkband.running.case import same_parameter
from kinkband.study.conduct import conduct_study
from kinkband.study.family import conduct_family
from kinkband.study.quantities import Quantities
from kinkband.study.sweep import ADAPTIVE_LEVELS, TIME_STEPS, UNIFORM_LEVELS, Sweep

from .. import options

NAMED_SWEEPS = {"uniform": UNIFORM_LEVELS, "adaptive": ADAPTIVE_LEVELS, "steps": TIME_STEPS}
CONVERGING = ["stress", "stored_energy"]


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, "study")
    sweeps = parser.add_argument_group("sweeps, each from coarse to fine; give at least one")
    for name, parameter in NAMED_SWEEPS.items():
        sweeps.add_argument(f"--{name}", nargs="+", metavar="N", help=f"values of {parameter}")
    sweeps.add_argument("--vary", nargs="+", action="append", default=[],
                        metavar=("SECTION/NAME", "VALUE"), help="values of any parameter")
    chart = parser.add_argument_group("a chart of one sweep, in place of its convergence")
    chart.add_argument("--chart", action="store_true", help="also without --by or --baseline")
    chart.add_argument("--by", nargs="+", action="append", default=[],
                       metavar=("SECTION/NAME", "VALUE"), help="a curve for each of these values")
    chart.add_argument("--baseline", action="append", default=[], metavar="SECTION/NAME=VALUE",
                       help="divide each run by the same one with this change; it needs no sweep")
    options.add_jobs(parser)
    parser.add_argument("--quantity", action="append", type=_quantity, metavar="NAME[=REFERENCE]",
                        help="load, stress, strength, ultimate, yield_strength, failure, "
                        "band_angle, band_width, band_rotation, a "
                        "criterion, a column of history.csv or a number in summary.json, with its "
                        "exact value if known (default: stress and stored_energy; for a chart, "
                        "failure)")
    options.add_loaded_boundary(parser)


def execute(arguments: Namespace) -> None:
    is_chart = bool(arguments.chart or arguments.by or arguments.baseline)
    named = dict(arguments.quantity or dict.fromkeys(["failure"] if is_chart else CONVERGING))
    quantities = Quantities(list(named), arguments.boundary, arguments.component)
    references = {name: value for name, value in named.items() if value is not None}
    sweeps, folder = _sweeps(arguments), options.case_folder(arguments)
    if not is_chart:
        if arguments.jobs:
            raise InputError("--jobs needs --by or --baseline, or --chart: a convergence study "
                             "times its runs.")
        conduct_study(options.solver_of(arguments), sweeps, quantities, references, folder,
                      options.tell)
        return
    sweep, family = next(iter(sweeps), None), sweeps[1:]
    if len(family) != len(arguments.by) or len(family) > 1:
        raise InputError("a chart takes one sweep, and at most one --by.")
    if sweep and family and same_parameter(sweep.parameter, family[0].parameter):
        raise InputError(f"{sweep.parameter} is varied twice.")
    if references:
        raise InputError("a chart takes no reference value.\n  It can divide by a --baseline.")
    conduct_family(options.solver_of(arguments), sweep, family[0] if family else None,
                   options.settings_of(arguments.baseline, "--baseline"), quantities, folder,
                   arguments.jobs, options.tell)


def _quantity(text: str) -> tuple[str, Optional[float]]:
    name, separator, reference = text.rpartition("=")
    if not separator:
        return text, None
    if not name:
        raise ArgumentTypeError(f"{text!r} lacks the name, as in stress=515.6")
    return name.strip(), options.finite_number(reference)


def _sweeps(arguments: Namespace) -> list[Sweep]:
    """Those of --by come last."""
    sweeps = [Sweep(name, parameter, getattr(arguments, name))
              for name, parameter in NAMED_SWEEPS.items() if getattr(arguments, name)]
    sweeps += [Sweep(f"vary{number}", parameter, values)
               for number, (parameter, *values) in enumerate(arguments.vary, start=1)]
    if not sweeps and (arguments.by or not arguments.baseline):
        raise InputError("nothing is varied.\n  Give --uniform, --adaptive, --steps or --vary, "
                         "as in --uniform 0 1 2.")
    sweeps += [Sweep("by", parameter, values) for parameter, *values in arguments.by]
    for sweep in sweeps:
        if not sweep.values:
            raise InputError(f"{sweep.parameter} has no values.\n"
                             '  List them after it, as in --vary "Mesh/Element" Q1 Q2.')
        if any(same_parameter(name, sweep.parameter)
               for name in options.settings_of(arguments.set)):
            raise InputError(f"{sweep.parameter} is both varied and fixed with --set.")
    return sweeps
