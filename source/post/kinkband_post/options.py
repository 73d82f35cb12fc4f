"""Command-line options that several commands share."""
import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from .errors import InputError
from .units import UNIT_SYSTEMS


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
    parser.add_argument("--units", choices=UNIT_SYSTEMS, default="mm",
                        help="the case is in mm, N and MPa (default) or in m, N and Pa")
    parser.set_defaults(subfolder=subfolder)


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


def make_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create {folder}: {error.strerror}.\n"
                         "  Choose another folder with --output.") from error
    return folder


def output_folder(arguments: Namespace) -> Path:
    return make_folder(arguments.output or arguments.directory / arguments.subfolder)
