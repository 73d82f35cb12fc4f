"""The parameters that a fit varies."""
import math
from dataclasses import dataclass

from ..errors import InputError


@dataclass(frozen=True)
class Variable:
    """An entry "Section/Name" of the case.

    The optimisers see its coordinate: the logarithm if it is positive throughout, so that a
    step is a relative change, and else its ratio to the larger bound.
    """
    name: str
    start: float
    low: float
    high: float
    unit: str = ""
    """Of those three, such as GPa. Without one they are the case's bare numbers."""

    def __post_init__(self) -> None:
        if not (self.low <= self.start <= self.high and 0 < self.high - self.low < math.inf):
            raise InputError(f"{self.name}: the start {self.start:g} does not lie between a lower "
                             f"bound {self.low:g} and a higher one {self.high:g}.\n"
                             "  The order is START LOW HIGH.")

    def coordinate(self, value: float) -> float:
        return math.log(value) if self.low > 0 else value / self._size

    def value(self, coordinate: float) -> float:
        value = math.exp(coordinate) if self.low > 0 else coordinate * self._size
        return min(max(float(f"{value:.12g}"), self.low), self.high)

    def slope(self, value: float) -> float:
        """Of the value against the coordinate."""
        return value if self.low > 0 else self._size

    def text(self, value: float) -> str:
        return f"{value:.12g} {self.unit}".strip()

    @property
    def _size(self) -> float:
        return max(-self.low, self.high)
