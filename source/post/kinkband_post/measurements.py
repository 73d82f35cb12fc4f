"""The options that say how a measured file is read, for compare and fit."""
from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any, Union

from kinkband.correlation.measured import MeasuredField, is_field_file
from kinkband.correlation.vectors import FORMATS, FieldOptions
from kinkband.curves.measured import CurveOptions, MeasuredCurve
from kinkband.errors import InputError
from kinkband.exports.columns import DISPLACEMENT, LOAD, STRAIN, STRESS

from . import options

DECIMAL_MARKS = {"point": ".", "comma": ","}


def add_arguments(parser: ArgumentParser) -> None:
    options.add_loaded_boundary(parser)
    curve = parser.add_argument_group("for a curve")
    curve.add_argument("--thickness", metavar="MM", type=options.positive_number,
                       help="the specimen's depth in mm; needed for a 2D run")
    curve.add_argument("--gauge-length", metavar="MM", type=options.positive_number,
                       help="compare stress and strain, which is the displacement over this")
    curve.add_argument("--offset", metavar="MM", type=options.finite_number,
                       help="the travel from the first sample to contact (default: found from "
                       "the curves)")
    curve.add_argument("--drop-threshold", metavar="PERCENT", type=options.positive_number,
                       default=2.0, help="the smallest load drop, against the peak (default: 2)")
    for quantity, relative in ((LOAD, STRESS), (DISPLACEMENT, STRAIN)):
        units = [*quantity.units, *relative.units]
        curve.add_argument(f"--{quantity.option}-column", metavar="COLUMN",
                           help="a name, or a number counted from 1")
        curve.add_argument(f"--{quantity.option}-unit", metavar="UNIT", choices=units,
                           help=", ".join(units).replace("%", "%%"))

    field = parser.add_argument_group("for a field from image correlation")
    field.add_argument("--time", type=options.finite_number,
                       help="the simulated time of the image (default: the last)")
    field.add_argument("--format", choices=FORMATS, help="(default: recognised)")
    field.add_argument("--scale", metavar="MM", type=options.positive_number,
                       help="the size of a pixel, or of the file's unit")
    field.add_argument("--origin", nargs=2, metavar=("X", "Y"), type=options.finite_number,
                       help="where the case's origin lies in the file's coordinates (default: at "
                       "the file's if the points then lie on the body; else they are centred)")
    field.add_argument("--y-axis", choices=("up", "down"),
                       help="where the file's y points (default: down in pixels, else up)")
    field.add_argument("--rotate", metavar="DEGREES", type=options.finite_number, default=0.0,
                       help="turn the picture anticlockwise, onto the body")
    field.add_argument("--rigid-motion", choices=("remove", "keep"), default="remove",
                       help="what is done with that of the measured field (default: remove)")
    field.add_argument("--columns", nargs=4, metavar=("X", "Y", "U", "V"),
                       help="names, or numbers counted from 1")
    field.add_argument("--image", metavar="NUMBER", type=options.positive_integer,
                       help="which of Ncorr's deformed images (default: the last)")
    field.add_argument("--depth", metavar="SHARE", type=options.positive_number, default=1.0,
                       help="the plane through a 3D body, from near 0 at the back to 1 at the "
                       "front (default: 1)")

    text = parser.add_argument_group("where a text file is ambiguous")
    text.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark")
    text.add_argument("--encoding", help="such as cp850 or shift_jis")
    text.add_argument("--table", metavar="NUMBER", type=options.positive_integer,
                      help="which of the file's tables, counted from 1")


def read_measurement(path: Path, arguments: Namespace) -> Union[MeasuredCurve, MeasuredField]:
    given = {**vars(arguments), "decimal": DECIMAL_MARKS.get(arguments.decimal)}

    def values_for(kind: Any) -> dict[str, Any]:
        return {field.name: given[field.name] for field in fields(kind)}

    for_field = FieldOptions(**values_for(FieldOptions))
    if arguments.load_column is None and is_field_file(path, for_field):
        return MeasuredField(path, for_field)
    try:
        return MeasuredCurve(path, CurveOptions(**values_for(CurveOptions)))
    except InputError as error:
        if arguments.scale or arguments.origin:
            raise InputError(f"{error}\n  If it is a displacement field, add --format table or "
                             "--columns.") from error
        raise
