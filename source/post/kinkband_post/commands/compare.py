"""kinkband-post compare."""
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Union

from kinkband.correlation.comparison import FieldComparison
from kinkband.curves.comparison import CurveComparison
from kinkband.curves.measured import MeasuredCurve
from kinkband.results.run import read_run

from .. import measurements, options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_result_folder(parser, "compare")
    parser.add_argument("file", metavar="FILE", type=Path,
                        help="the export of a testing machine or of image correlation")
    measurements.add_arguments(parser)


def execute(arguments: Namespace) -> None:
    run = read_run(arguments.directory)
    if not options.units_for(run, arguments).length:
        options.tell("The case has bare numbers, which are taken as mm and N (--units).")
    measured = measurements.read_measurement(arguments.file, arguments)
    comparison: Union[CurveComparison, FieldComparison] = (
        CurveComparison.of(measured, run) if isinstance(measured, MeasuredCurve)
        else FieldComparison.of(measured, run))
    print(comparison.write(options.output_folder(arguments)))
