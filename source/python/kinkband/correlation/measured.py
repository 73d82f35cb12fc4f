"""A measured displacement field, in mm and with the axes of the case."""
from pathlib import Path
from typing import Optional

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..exports.columns import DISPLACEMENT
from ..exports.decoding import read_text
from ..files import PathLike
from .ncorr import is_matlab_file, read_ncorr
from .text_formats import read_text_format, recognise_text
from .vectors import FORMATS, FieldOptions, Vectors

LEAST_POINTS = 4


def is_field_file(path: PathLike, options: FieldOptions = FieldOptions()) -> bool:
    """Whether it is a displacement field, and no load curve."""
    return bool(options.format or options.columns or is_matlab_file(Path(path))
                or recognise_text(read_text(Path(path), options.encoding)))


def rotation(radians: float) -> Floats:
    """Turns rows anticlockwise, as in points @ rotation(angle)."""
    return np.array([[np.cos(radians), np.sin(radians)], [-np.sin(radians), np.cos(radians)]])


class MeasuredField:
    """`points` and `displacement` have a row for each valid point."""

    def __init__(self, path: PathLike, options: FieldOptions = FieldOptions()) -> None:
        self.path, self.options = Path(path), options
        is_ncorr = options.format == "ncorr" or (not options.format and is_matlab_file(self.path))
        vectors = (read_ncorr(self.path, options.image) if is_ncorr
                   else read_text_format(self.path, options))
        is_valid = np.isfinite(vectors.rows).all(axis=1)
        if is_valid.sum() < LEAST_POINTS:
            raise InputError(f"{path} has {is_valid.sum()} valid points of {len(is_valid)}, "
                             "which is no field.")
        scales = np.array([self._millimetres_per(unit, vectors) for unit in vectors.units])
        if options.scale and options.scale not in scales:
            raise InputError(f"{path} is in {vectors.units[0]}, so --scale does not apply.\n"
                             "  Leave it out, or choose columns without a unit with --columns.")
        is_y_down = options.y_axis == "down" if options.y_axis else vectors.is_y_down
        signed_scales = scales * ([1, -1, 1, -1] if is_y_down else 1)
        rows = (vectors.rows[is_valid] - [*(options.origin or (0, 0)), 0, 0]) * signed_scales
        turn = rotation(np.radians(options.rotate))
        self.points: Floats = rows[:, :2] @ turn
        self.displacement: Floats = rows[:, 2:] @ turn
        if len(np.unique(self.points, axis=0)) < len(self.points) / 2 + 1:
            raise InputError(f"{path} gives most of its points more than once.\n"
                             "  Export the field of a single image.")
        unit = vectors.units[0] or "unit"
        self.notes = [f"Read as {FORMATS[vectors.format]}: {is_valid.sum()} valid points of "
                      f"{len(is_valid)}, at {scales[0]:g} mm for each {unit} (--scale), with y "
                      f"pointing {'down' if is_y_down else 'up'} (--y-axis)."]

    def _millimetres_per(self, unit: str, vectors: Vectors) -> float:
        known: Optional[float] = DISPLACEMENT.scale_of(unit)
        if not known and unit not in ("", "px"):
            raise InputError(f"{self.path} gives positions or displacements in {unit}, which is "
                             "no length.\n  Export displacements, in pixels or in mm.")
        if known:
            return known
        if self.options.scale:
            return self.options.scale
        if vectors.pixel_size and (length := DISPLACEMENT.scale_of(vectors.pixel_size[1])):
            return vectors.pixel_size[0] * length
        if any(vectors.units):
            raise InputError(f"{self.path} has columns in pixels or without a unit.\n"
                             "  Give their size in mm with --scale.")
        return 1.0
