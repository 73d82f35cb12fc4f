"""The nominal stresses that characterise a run: strength, highest load, yield and failure."""
import math
from typing import Any, Collection, Optional

from ..errors import InputError
from .load_curve import load_curve
from .run import Run

SUMMARY_KEYS = {"strength": "strength", "ultimate": "ultimate", "yield_strength": "yield",
                "failure": "failure"}
"""By the name that the tools give each measure."""
MEASURE_NAMES = {"failure": "Failure", "ultimate": "Highest load"}


def entry_of(run: Run, measure: str) -> Optional[dict[str, Any]]:
    """The summary's entry, or None if the run has not reached it."""
    if measure not in SUMMARY_KEYS:
        raise InputError(f"{measure!r} is no measure of strength.\n"
                         f"  Choose from: {', '.join(SUMMARY_KEYS)}.")
    if measure == "ultimate" and measure not in run.summary:
        return _highest_row(run)
    if measure == "failure" and measure not in run.summary:
        strength = run.summary.get("strength")
        return {**strength, "cause": "strength"} if strength else None
    return run.summary.get(SUMMARY_KEYS[measure])


def stress_of(run: Run, measure: str) -> Optional[float]:
    stress: Optional[float] = (entry_of(run, measure) or {}).get("stress")
    return stress


def result_measure(run: Run) -> str:
    """The measure that the run is after: the highest load if it ends at a load drop."""
    aim = (run.summary.get("mesh_error") or {}).get("result")
    return "ultimate" if aim == "ultimate" or run.summary.get("plate") else "failure"


def end_of_results(run: Run) -> float:
    """The time after which the loads are no results.

    A plate's mesh is checked only up to its highest load. Other bodies have no such time.
    """
    if run.summary.get("plate") and run.summary.get("strength"):
        return float(run.summary["ultimate"]["time"])
    return math.inf


def stress_or_load(run: Run, measure: str) -> float:
    """The load counts where it has no nominal stress. It is nan if the measure is not reached."""
    entry = entry_of(run, measure) or {}
    return float(entry.get("stress") or entry.get("load") or math.nan)


def stops_for(measures: Collection[str]) -> dict[str, bool]:
    """The settings that end a run as soon as these measures are known, and no sooner."""
    if not set(measures) <= set(SUMMARY_KEYS):
        return {}
    return {"Time/Stop at strength": set(measures) <= {"strength", "failure"},
            "Time/Stop at failure": set(measures) == {"failure"}}


def stress_reached(run: Run) -> float:
    """The largest in the history, which any measure that is yet to come exceeds."""
    curve = load_curve(run)
    if not curve.area:
        raise InputError(f"{curve.boundary} has no area, so the case has no nominal stress.")
    return float(curve.load.max() / curve.area)


def is_lower_bound(run: Run, measure: str) -> bool:
    """Whether the run has left a state early, or has ended while the load was still rising."""
    entry = entry_of(run, measure) or {}
    return bool(entry.get("lower_bound") or (measure == "ultimate" and not run.summary.get(
        "strength") and entry.get("time") == run.column("time")[-1]))


def _highest_row(run: Run) -> dict[str, Any]:
    """For the folders of releases that did not locate the highest load."""
    curve = load_curve(run)
    row = curve.load.argmax()
    highest = {"time": float(run.column("time")[row]), "load": float(curve.load[row]),
               "displacement": float(curve.displacement[row]),
               "stress": float(curve.load[row] / curve.area) if curve.area else None}
    return max(highest, run.summary.get("strength") or highest, key=lambda entry: entry["load"])
