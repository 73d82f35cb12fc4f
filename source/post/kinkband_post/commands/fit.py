"""kinkband-post fit."""
from argparse import REMAINDER, ArgumentParser, Namespace
from itertools import groupby
from pathlib import Path

from kinkband import fitting
from kinkband.errors import InputError, ToolError
from kinkband.fitting.optimisers import METHODS
from kinkband.fitting.targets import SCATTER
from kinkband.results.strengths import SUMMARY_KEYS
from kinkband.running.case import number_and_unit, same_parameter

from .. import measurements, options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, "fit")
    parser.add_argument("files", metavar="FILE", type=Path, nargs="*",
                        help="measured curves and displacement fields")
    parser.add_argument("--vary", nargs=4, action="append", required=True,
                        metavar=("SECTION/NAME", "START", "LOW", "HIGH"),
                        help="a parameter to fit; the three numbers may share a unit")
    for measure in SUMMARY_KEYS:
        parser.add_argument("--" + measure.replace("_", "-"), metavar="STRESS", action="append",
                            type=options.positive_number, default=[],
                            help=f"a measured {measure.replace('_', ' ')} to match")
    parser.add_argument("--method", choices=METHODS, default="least-squares",
                        help="the other two need no derivatives (default: least-squares)")
    parser.add_argument("--max-runs", metavar="N", type=options.positive_integer, default=1000,
                        help="give up after about so many (default: 1000)")
    options.add_jobs(parser)
    _add_file_options(parser)
    parser.add_argument("--for", dest="sections", nargs=REMAINDER, default=[],
                        help="FILE OPTION...: one more file, with options for it alone, --set and "
                        "--case among them. All that follows belongs to it, up to the next --for.")


def _add_file_options(parser: ArgumentParser) -> None:
    parser.add_argument("--match", choices=("curve", "strength"), action="append",
                        help="what is matched of a curve; may be repeated (default: the curve, "
                        "unless there is a --plateau)")
    parser.add_argument("--plateau", nargs=2, metavar=("FROM", "TO"), type=options.finite_number,
                        help="match the mean load between these displacements")
    parser.add_argument("--scatter", metavar="PERCENT", type=options.positive_number,
                        default=100 * SCATTER, help="the standard deviation of one measured "
                        "strength or plateau (default: %(default)g)")
    options.add_units(parser)
    measurements.add_arguments(parser)


def execute(arguments: Namespace) -> None:
    # The case's files and the measured ones stand in one list.
    paths: list[Path] = arguments.case + arguments.files
    first, *others = paths
    arguments.case = [first, *(path for path in others if path.suffix == ".prm")]
    arguments.files = [path for path in others if path.suffix != ".prm"]
    variables = [_variable(*words) for words in arguments.vary]
    solver = options.solver_of(arguments)
    experiments = [fitting.Experiment(solver, target)
                   for path in arguments.files for target in _targets(path, arguments)]
    experiments += [
        fitting.Experiment(solver, fitting.StrengthTarget(value, arguments.scatter / 100, measure))
        for measure in SUMMARY_KEYS for value in getattr(arguments, measure)]
    for is_separator, words in groupby(arguments.sections, "--for".__eq__):
        if not is_separator:
            own = _own_arguments(list(words), arguments)
            experiments += [fitting.Experiment(options.solver_of(own), target)
                            for target in _targets(own.file, own)]
    if not experiments:
        raise InputError("there is nothing to match.\n  Name a measured file after the case, or "
                         "give a --strength.")

    outcome = fitting.fit(experiments, variables, options.case_folder(arguments), arguments.method,
                          arguments.jobs, arguments.max_runs, options.tell)
    for target, run in outcome.matches:
        print(f"\n{target.name}:", *outcome.notes(target, run), sep="\n  ")
    print(f"\n{outcome.table().as_text()}\n", *(f"Warning: {text}" for text in outcome.warnings()),
          f"Fitted case: {outcome.folder / 'fitted.prm'}", f"Page: {outcome.folder / 'fit.html'}",
          sep="\n")
    if not outcome.converged:
        raise ToolError("the fit has not converged.")


def _variable(name: str, *texts: str) -> fitting.Variable:
    parts = []
    for text in texts:
        if not (part := number_and_unit(text)):
            raise InputError(f"--vary {name}: {text!r} is not a number such as 7.5.")
        parts.append(part)
    start, low, high = (number for number, _ in parts)
    units = {unit for number, unit in parts if number}
    if len(units) > 1:
        raise InputError(f"--vary {name}: give all three numbers the same unit, or none.")
    return fitting.Variable(name, start, low, high, "".join(units))


def _own_arguments(words: list[str], shared: Namespace) -> Namespace:
    parser = options.Parser(prog="kinkband-post fit")
    parser.add_argument("file", metavar="FILE", type=Path)
    parser.add_argument("--case", type=Path)
    options.add_settings(parser)
    _add_file_options(parser)
    own, others = parser.parse_known_args(
        words, Namespace(**{**vars(shared), "set": [], "match": None}))
    if others:
        raise InputError(f"{others[0]} is no option for a single file.\n"
                         "  Put it before the first --for.")
    own.match = own.match or shared.match
    own.set += [setting for setting in shared.set if not any(
        same_parameter(setting.partition("=")[0], name) for name in options.settings_of(own.set))]
    return own


def _targets(path: Path, arguments: Namespace) -> list[fitting.Target]:
    measured = measurements.read_measurement(path, arguments)
    if isinstance(measured, fitting.MeasuredField):
        return [fitting.FieldTarget(measured)]
    wanted, scatter = arguments.match or ([] if arguments.plateau else ["curve"]), arguments.scatter
    targets: list[fitting.Target] = [fitting.CurveTarget(measured)] if "curve" in wanted else []
    if "strength" in wanted:
        targets.append(fitting.PeakTarget(measured, scatter / 100))
    if arguments.plateau:
        start, end = arguments.plateau
        targets.append(fitting.PlateauTarget(measured, start, end, scatter / 100))
    return targets
