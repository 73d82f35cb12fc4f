"""Overlay a testing machine's export on the simulated load curve."""
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from .. import options
from ..errors import InputError
from ..figures import save_figure
from ..results.load_curve import dominant_sign, load_curve
from ..results.run import Run, read_run
from ..units import UNIT_SYSTEMS
from .columns import DISPLACEMENT, LOAD
from .curve import Curve, misfit, noise_of
from .export import Export, ReadingOptions, read_export
from .presentation import comparison_figure, comparison_table, drop_table

DECIMAL_MARKS = {"point": ".", "comma": ","}


def add_arguments(parser: ArgumentParser) -> None:
    options.add_result_folder(parser, "compare")
    parser.add_argument("file", metavar="FILE", type=Path, help="the export, as CSV or text")
    parser.add_argument("--thickness", metavar="MM", type=options.positive_number,
                        help="the specimen's depth in mm; needed for a 2D run")
    options.add_loaded_boundary(parser)
    parser.add_argument("--offset", metavar="MM", type=options.finite_number,
                        help="the travel from the first sample to contact (default: chosen so "
                        "that the initial tangents of both curves start at the same point)")
    parser.add_argument("--drop-threshold", metavar="PERCENT", type=options.positive_number,
                        default=2.0, help="the smallest load drop, against the peak (default: 2)")
    reading = parser.add_argument_group("where the export is ambiguous")
    for quantity in (LOAD, DISPLACEMENT):
        reading.add_argument(f"--{quantity.name}-column", metavar="COLUMN",
                             help="a name, or a number counted from 1")
        reading.add_argument(f"--{quantity.name}-unit", metavar="UNIT", choices=quantity.units,
                             help=", ".join(quantity.units))
    reading.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark")
    reading.add_argument("--encoding", help="such as cp850 or shift_jis")
    reading.add_argument("--table", metavar="NUMBER", type=options.positive_integer,
                         help="which of the file's tables, counted from 1")


def execute(arguments: Namespace) -> None:
    run = read_run(arguments.directory)
    simulated = _simulated_curve(run, arguments)
    export = read_export(arguments.file, ReadingOptions(
        arguments.load_column, arguments.displacement_column, arguments.load_unit,
        arguments.displacement_unit, DECIMAL_MARKS.get(arguments.decimal), arguments.encoding,
        arguments.table))
    measured = _measured_curve(export, arguments)
    offset = arguments.offset
    if offset is None:
        offset = (measured.tangent.origin - simulated.tangent.origin
                  if measured.tangent and simulated.tangent else 0.0)
    measured = measured.shifted(offset)
    difference = misfit(simulated, measured)
    table = comparison_table(simulated, measured, difference)

    folder, name = options.output_folder(arguments), arguments.file.stem
    table.write_csv(folder / f"{name}-comparison.csv")
    drop_table(simulated, measured).write_csv(folder / f"{name}-drops.csv")
    picture = save_figure(comparison_figure(simulated, measured, run.name, arguments.file.name),
                          folder, f"{name}-comparison")
    print(*export.notes, sep="\n")
    print(f"Contact is taken {offset:.4g} mm after the first sample (--offset).")
    print(f"The misfit covers first loading from {difference.start:.4g} to {difference.end:.4g} mm."
          if difference else "The curves share no range of displacement, so there is no misfit.")
    print(f"\n{table.as_text()}\n\nFigure: {picture}")


def _simulated_curve(run: Run, arguments: Namespace) -> Curve:
    """In mm and N."""
    if run.dimension == 2 and arguments.thickness is None:
        raise InputError(f"{run.directory} is a 2D run, whose forces are per unit of thickness.\n"
                         "  Give the specimen's depth in mm with --thickness.")
    if run.dimension == 3 and arguments.thickness is not None:
        raise InputError(f"{run.directory} is a 3D run, whose forces are those on the whole "
                         "body.\n  Leave out --thickness.")
    curve = load_curve(run, arguments.boundary, arguments.component)
    if not np.ptp(curve.displacement):
        raise InputError(f"{run.directory}: the boundary {curve.boundary} has not moved along "
                         f"{curve.component}, so there is no load curve to compare.")
    millimetres = UNIT_SYSTEMS[arguments.units].millimetres_per_length
    depth = arguments.thickness / millimetres if run.dimension == 2 else 1.0
    return Curve(millimetres * curve.displacement, depth * curve.load,
                 arguments.drop_threshold / 100)


def _measured_curve(export: Export, arguments: Namespace) -> Curve:
    travel = export.displacement - export.displacement[0]
    if not travel.any() or not np.ptp(export.load):
        raise InputError(f"{arguments.file}: the load or the displacement never changes.\n"
                         f"  {export.notes[0]}")
    return Curve(dominant_sign(travel) * travel, dominant_sign(export.load) * export.load,
                 arguments.drop_threshold / 100, noise_of(export.load))
