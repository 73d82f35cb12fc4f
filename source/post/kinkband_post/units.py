"""The unit systems in which a case may be written. Results do not record theirs."""
from dataclasses import dataclass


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
