"""What the readers of all formats are given, and what they return."""
from dataclasses import dataclass
from typing import Optional

from ..arrays import Floats

FORMATS = {"dice": "DICe", "vic": "VIC", "davis": "DaVis", "ncorr": "Ncorr", "table": "a table"}


@dataclass(frozen=True)
class FieldOptions:
    """The options of kinkband-post compare, under the same names."""
    format: Optional[str] = None
    scale: Optional[float] = None
    origin: Optional[tuple[float, float]] = None
    y_axis: Optional[str] = None
    rotate: float = 0.0
    rigid_motion: str = "remove"
    columns: Optional[tuple[str, str, str, str]] = None
    image: Optional[int] = None
    depth: float = 1.0
    time: Optional[float] = None
    decimal: Optional[str] = None
    encoding: Optional[str] = None
    table: Optional[int] = None
    units: Optional[str] = None


@dataclass(frozen=True)
class Vectors:
    """As the file has them."""
    format: str
    rows: Floats
    """Of x, y, u and v, at undeformed positions. Invalid points have a NaN."""
    units: list[str]
    """Of those four; empty where the file names none."""
    is_y_down: bool
    pixel_size: Optional[tuple[float, str]] = None
    """A calibration that the file has, with its unit."""
