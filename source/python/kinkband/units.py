"""The units in which a case is written, as far as the user has given them."""
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Optional

from .errors import InputError

if TYPE_CHECKING:
    from .results.run import Run

# In mm, N, MPa and s.
LENGTHS = {"mm": 1, "cm": 10, "m": 1e3, "km": 1e6, "μm": 1e-3, "µm": 1e-3, "um": 1e-3, "nm": 1e-6,
           "in": 25.4, "inch": 25.4}
FORCES = {"N": 1, "kN": 1e3, "MN": 1e6, "mN": 1e-3, "µN": 1e-6, "μN": 1e-6, "uN": 1e-6, "nN": 1e-9,
          "cN": 1e-2, "daN": 10, "kgf": 9.80665, "gf": 9.80665e-3, "lbf": 4.4482216152605,
          "kip": 4448.2216152605}
STRESSES = {"MPa": 1, "N/mm2": 1, "N/mm^2": 1, "Pa": 1e-6, "kPa": 1e-3, "GPa": 1e3,
            "psi": 6.894757293168e-3, "ksi": 6.894757293168}
TIMES: dict[str, float] = {"s": 1, "ms": 1e-3, "min": 60, "h": 3600}
SYSTEMS = {"mm": "mm,MPa,s", "m": "m,Pa,s"}


@dataclass(frozen=True)
class Units:
    """A name is empty where it is not known. Comparisons then count in mm and N."""
    length: str = ""
    stress: str = ""
    whole_force: str = ""
    time: str = ""
    millimetres_per_length: float = 1.0
    newtons_per_force: float = 1.0

    def force(self, dimension: int) -> str:
        """In 2D it is one for each unit of thickness."""
        if dimension == 3:
            return self.whole_force
        return self.whole_force and self.length and f"{self.whole_force}/{self.length}"

    def energy(self, dimension: int) -> str:
        work = self.whole_force and self.length and f"{self.whole_force}·{self.length}"
        return work if dimension == 3 else work and f"{work}/{self.length}"


def bracketed(unit: str) -> str:
    """To follow a label."""
    return unit and f" ({unit})"


def spaced(unit: str) -> str:
    """To follow a number."""
    return unit and f" {unit}"


def units_of(run: "Run", given: Optional[str] = None) -> Units:
    """Those that the run records, or else the given ones."""
    return parse_units("mm" if run.units else given)


def parse_units(text: Optional[str]) -> Units:
    """Reads a list such as "um,GPa". Two of length, force and stress give the third."""
    words = SYSTEMS.get(text or "", text or "").replace(",", " ").split()
    found = [[word for word in words if word in table]
             for table in (LENGTHS, FORCES, STRESSES, TIMES)]
    if sum(map(len, found)) < len(words) or max(map(len, found)) > 1:
        raise InputError(f"--units {text} is not a list such as um,GPa.\n  Give at most one each "
                         "of " + "; ".join(", ".join(table)
                                           for table in (LENGTHS, FORCES, STRESSES, TIMES)) + ".")
    length, force, stress, time = map("".join, found)
    metric = LENGTHS.get(length) or (math.sqrt(FORCES[force] / STRESSES[stress])
                                     if force and stress else 1.0)
    newtons = FORCES.get(force) or (STRESSES[stress] * metric**2 if stress else 1.0)
    if stress and not math.isclose(newtons, STRESSES[stress] * metric**2, rel_tol=1e-6):
        raise InputError(f"--units {text}: {stress} is not {force}/{length}².")
    if sum(map(bool, (length, force, stress))) == 2:
        length = length or _name_of(metric, LENGTHS) or f"√({force}/{stress})"
        force = force or _name_of(newtons, FORCES) or f"{stress}·{length}²"
        stress = stress or _name_of(newtons / metric**2, STRESSES) or f"{force}/{length}²"
    return Units(length, stress, force, time, metric, newtons)


def _name_of(size: float, table: dict[str, float]) -> str:
    return next((name for name in table if math.isclose(table[name], size, rel_tol=1e-6)), "")
