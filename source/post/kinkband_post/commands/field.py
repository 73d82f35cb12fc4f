"""kinkband-post field."""
from argparse import ArgumentParser, Namespace
from pathlib import Path

from kinkband.field.raster import read_raster
from kinkband.field.table import write_field_table

from .. import options


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE", type=Path, help="a .npy file or a grey image")
    parser.add_argument("--extent", metavar="BOUND", nargs="+", type=options.finite_number,
                        required=True, help="X0 X1 Y0 Y1 [Z0 Z1]: the edges of an image, or the "
                        "places of an array's first and last values")
    parser.add_argument("--scale", type=options.finite_number, default=1.0,
                        help="the value of one grey level or one unit of the array (default: 1)")
    parser.add_argument("--offset", type=options.finite_number, default=0.0,
                        help="the value of zero (default: 0)")
    parser.add_argument("--hole", metavar="NUMBER", type=options.finite_number,
                        help="a stored number that marks missing values")
    parser.add_argument("--axes", metavar="ORDER",
                        help="the axes in the order of the indices (default: yx or zyx)")
    parser.add_argument("--output", metavar="TABLE", type=Path,
                        help="the file to write (default: FILE with the suffix .csv)")


def execute(arguments: Namespace) -> None:
    raster = read_raster(arguments.source, arguments.hole)
    print(write_field_table(raster, arguments.extent,
                            arguments.output or arguments.source.with_suffix(".csv"),
                            arguments.scale, arguments.offset, arguments.axes))
    if raster.unapplied:
        print(f"Warning: the file says that {' and '.join(raster.unapplied)}. That is not applied: "
              "only --scale and --offset change the stored numbers.")
