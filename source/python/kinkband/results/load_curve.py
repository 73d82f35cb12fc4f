"""The load against the displacement of one boundary."""
import re
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .run import Run


@dataclass(frozen=True)
class LoadCurve:
    """Both quantities count positive in the main direction of travel."""
    boundary: str
    component: str
    displacement: Floats
    load: Floats
    area: Optional[float]
    direction: float
    """+1 or -1: that direction, along the component."""


def dominant_sign(values: Floats) -> float:
    """The sign of the entry of largest magnitude."""
    return -1.0 if values[np.argmax(np.abs(values))] < 0 else 1.0


def load_curve(run: Run, boundary: Optional[str] = None,
               component: Optional[str] = None) -> LoadCurve:
    """By default the run's own load. Where it has none, or only a part of another is named, the
    rest is chosen so that the curve encloses the most work."""
    own = run.summary.get("load") or {}
    if own.get("boundary") and boundary in (None, own["boundary"]) \
            and component in (None, own["component"]):
        return _own_curve(run, own)
    matches = (re.fullmatch(r"force_(.+)_([xyz])", column, re.DOTALL) for column in run.history)
    available = [(match[1], match[2]) for match in matches if match]
    candidates = [(name, axis) for name, axis in available
                  if boundary in (None, name) and component in (None, axis)]
    if not candidates:
        names = ", ".join(dict.fromkeys(name for name, _ in available)) or "none"
        wanted = " ".join(filter(None, (boundary, component))) or "any boundary"
        raise InputError(f"{run.directory} has no force for {wanted}.\n"
                         f"  The run is {run.dimension}D and its boundaries are: {names}.")
    # The faces that a wall touches would give its load again, but not its travel.
    touched = {name for wall in run.summary.get("walls", []) for name in wall["touches"]}
    candidates = [candidate for candidate in candidates
                  if candidate[0] not in touched] or candidates
    return max((_curve_of(run, *candidate) for candidate in candidates), key=_importance)


def _own_curve(run: Run, load: dict[str, Any]) -> LoadCurve:
    boundary, component, drive = load["boundary"], load["component"], load["travel"]
    travel = _displacement(run, drive["boundary"], drive["component"])
    force = run.column(f"force_{boundary}_{component}")
    return LoadCurve(boundary, component, drive["direction"] * travel, load["direction"] * force,
                     load["area"], load["direction"])


def _curve_of(run: Run, boundary: str, component: str) -> LoadCurve:
    displacement = _displacement(run, boundary, component)
    force = run.column(f"force_{boundary}_{component}")
    sign = dominant_sign(displacement if displacement.any() else force)
    is_roller = any((wall["name"], wall["shape"]) == (boundary, "roller")
                    for wall in run.summary.get("walls", []))
    area = None if is_roller else run.summary.get("boundary_areas", {}).get(boundary)
    return LoadCurve(boundary, component, sign * displacement, sign * force, area, sign)


def _displacement(run: Run, boundary: str, component: str) -> Floats:
    displacement = run.column(f"displacement_{boundary}_{component}")
    for jump in run.summary.get("periodic_jumps", []):
        if jump["component"] == component and boundary in (jump["from"], jump["to"]):
            # The pair's load works on the jump, which is shown on the side that it leads to.
            displacement = displacement - run.column(f"displacement_{jump['from']}_{component}")
    return displacement


def _importance(curve: LoadCurve) -> tuple[float, float]:
    mean_load = (curve.load[1:] + curve.load[:-1]) / 2
    work = np.abs(mean_load * np.diff(curve.displacement)).sum()
    return float(work), float(np.abs(curve.load).max())
