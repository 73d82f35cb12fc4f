"""The unit systems in which a case may be written."""
from dataclasses import dataclass
from typing import Optional

from .results.run import Run


@dataclass(frozen=True)
class Units:
    length: str
    stress: str
    millimetres_per_length: float

    def force(self, dimension: int) -> str:
        return "N" if dimension == 3 else f"N/{self.length}"

    def energy(self, dimension: int) -> str:
        return f"N·{self.length}" if dimension == 3 else f"N·{self.length}/{self.length}"


UNIT_SYSTEMS = {"mm": Units("mm", "MPa", 1.0), "m": Units("m", "Pa", 1000.0)}


def units_of(run: Run, assumed: Optional[str] = None) -> Units:
    """Those that the run records, or else the assumed ones, or else mm, N and MPa."""
    return UNIT_SYSTEMS[run.units["length"] if run.units else assumed or "mm"]
