"""Reads the numbers of an array or an image."""
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np
from PIL import Image, ImageSequence

from ..arrays import Floats
from ..errors import InputError

LARGEST_SIZE = 10_000_000
NUMPY_MAGIC = b"\x93NUMPY"


@dataclass(frozen=True)
class Raster:
    values: Floats  # Not a number in holes. The pages of an image come first.
    is_image: bool


def read_raster(path: Path, hole: Optional[float]) -> Raster:
    try:
        with path.open("rb") as stream:
            is_image = stream.read(len(NUMPY_MAGIC)) != NUMPY_MAGIC
        values = _read_image(path) if is_image else _read_array(path)
    except (OSError, ValueError, EOFError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(f"cannot read {path} as a NumPy array or an image: {error}\n"
                         "  Give a file from numpy.save, a PNG or a TIFF.") from error
    if values.ndim not in (2, 3) or min(values.shape) < 2:
        raise InputError(f"{path} has the shape {values.shape}.\n"
                         "  A field needs two or three axes, each with two values or more.")
    values[~np.isfinite(values) | (values == hole)] = np.nan
    if np.isnan(values).all():
        raise InputError(f"{path} has nothing but holes.")
    return Raster(values, is_image)


def _check_size(size: int, path: Path) -> None:
    if size > LARGEST_SIZE:
        raise InputError(f"{path} has more than {LARGEST_SIZE:,} values.\n  Crop or bin it.")


def _read_array(path: Path) -> Floats:
    array = np.load(path, mmap_mode="r", allow_pickle=False)
    _check_size(array.size, path)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{path} holds {array.dtype}, and not real numbers.")
    return np.array(array, dtype=float).squeeze()


def _read_image(path: Path) -> Floats:
    with Image.open(path) as image:
        _check_size(image.width * image.height * getattr(image, "n_frames", 1), path)
        return np.array([_grey_values(page, path) for page in ImageSequence.Iterator(image)],
                        dtype=float).squeeze()


def _grey_values(page: Image.Image, path: Path) -> Floats:
    if page.mode != "P" and len(page.getbands()) == 1:
        return np.array(page, dtype=float)
    red, green, blue, opacity = np.array(page.convert("RGBA"), dtype=float).transpose(2, 0, 1)
    if ((opacity > 0) & ((red != green) | (red != blue))).any():
        raise InputError(f"{path} is in colour, which does not say what the values are.\n"
                         "  Export the values as grey levels, or as an array.")
    return np.where(opacity > 0, red, np.nan)
