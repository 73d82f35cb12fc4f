"""Writes an array as the table of a Field subsection."""
from pathlib import Path
from typing import Optional, Sequence

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .raster import Raster

ROWS_PER_WRITE = 100_000


def write_field_table(raster: Raster, extent: Sequence[float], table: Path, scale: float = 1,
                      offset: float = 0, axes: Optional[str] = None) -> str:
    """Returns a sentence about the table."""
    names = "xyz"[:raster.values.ndim]
    order = axes or names[::-1]
    if sorted(order) != list(names):
        raise InputError(f"--axes must be an order of the letters {names}.")
    if len(extent) != 2 * len(names):
        raise InputError(f"the source has {len(names)} axes, so --extent needs "
                         f"{2 * len(names)} numbers.")
    bounds = dict(zip(names, np.reshape(extent, (-1, 2))))
    grid = dict(zip(order, np.meshgrid(
        *(_places(raster, index, *bounds[name]) for index, name in enumerate(order)),
        indexing="ij")))
    values = offset + scale * raster.values

    _write(table, names, np.column_stack([*(grid[name].ravel() for name in names), values.ravel()]))
    return (f"{table} has {' x '.join(str(values.shape[order.index(name)]) for name in names)} "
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
