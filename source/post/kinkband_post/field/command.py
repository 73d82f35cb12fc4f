"""Convert a NumPy array or an image into a table for a Field subsection."""
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from .. import options
from ..arrays import Floats
from ..errors import InputError
from .raster import Raster, read_raster

ROWS_PER_WRITE = 100_000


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
    names = "xyz"[:raster.values.ndim]
    order = arguments.axes or names[::-1]
    if sorted(order) != list(names):
        raise InputError(f"--axes must be an order of the letters {names}.")
    if len(arguments.extent) != 2 * len(names):
        raise InputError(f"{arguments.source} has {len(names)} axes, so --extent needs "
                         f"{2 * len(names)} numbers.")
    bounds = dict(zip(names, np.reshape(arguments.extent, (-1, 2))))
    grid = dict(zip(order, np.meshgrid(
        *(_places(raster, index, *bounds[name]) for index, name in enumerate(order)),
        indexing="ij")))
    values = arguments.offset + arguments.scale * raster.values

    table = arguments.output or arguments.source.with_suffix(".csv")
    _write(table, names, np.column_stack([*(grid[name].ravel() for name in names), values.ravel()]))
    print(f"{table} has {' x '.join(str(values.shape[order.index(name)]) for name in names)} "
          f"points, with values from {np.nanmin(values):.6g} to {np.nanmax(values):.6g} and "
          f"{np.isnan(values).sum()} hole(s).")


def _places(raster: Raster, index: int, first: float, last: float) -> Floats:
    if first == last:
        raise InputError("--extent has no length along one axis.")
    count = raster.values.shape[index]
    if not raster.is_image:
        return np.linspace(first, last, count)
    centres = np.linspace(first, last, 2 * count + 1)[1::2]
    runs_downwards = index == raster.values.ndim - 2
    return centres[::-1] if runs_downwards else centres


def _write(table: Path, names: str, rows: Floats) -> None:
    line = ",".join(["%.10g"] * rows.shape[1]) + "\n"
    try:
        with table.open("x", encoding="ascii") as stream:
            stream.write(",".join([*names, "value"]) + "\n")
            for start in range(0, len(rows), ROWS_PER_WRITE):
                part = rows[start:start + ROWS_PER_WRITE]
                stream.write(line * len(part) % tuple(part.ravel().tolist()))
    except FileExistsError as error:
        raise InputError(f"{table} exists already.\n"
                         "  Remove it, or choose another name with --output.") from error
    except OSError:
        table.unlink(missing_ok=True)  # Half a table would be read as a smaller field.
        raise
