"""Reads the numbers of an array or an image, as they are stored."""
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .images import Stored, check_size, masked, read_image, without

NUMPY_MAGIC = b"\x93NUMPY"


@dataclass(frozen=True)
class Raster:
    values: Floats  # Not a number in holes. The pages of an image come first.
    is_image: bool
    unapplied: list[str]  # See read_image().


def read_raster(path: Path, hole: Optional[float]) -> Raster:
    unapplied: list[str] = []
    try:
        with path.open("rb") as stream:
            is_image = stream.read(len(NUMPY_MAGIC)) != NUMPY_MAGIC
        stored = (read_image(path, unapplied) if is_image else _read_array(path)).squeeze()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The libraries have no common type for the ways they fail.
        raise InputError(f"cannot read {path} as a NumPy array or an image: {error}\n"
                         "  Give a file from numpy.save, a PNG or a TIFF.") from error
    values = without(stored, hole).astype(float).filled(np.nan)
    if values.ndim not in (2, 3) or min(values.shape) < 2:
        raise InputError(f"{path} has the shape {values.shape}.\n"
                         "  A field needs two or three axes, each with two values or more.")
    values[~np.isfinite(values)] = np.nan
    if np.isnan(values).all():
        raise InputError(f"{path} has nothing but holes.")
    return Raster(values, is_image, unapplied)


def _read_array(path: Path) -> Stored:
    array = np.load(path, mmap_mode="r", allow_pickle=False)
    check_size(array.size, path)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{path} holds {array.dtype}, and not real numbers.")
    return masked.array(np.array(array))
