"""The mesh error that a run with Refinement/Accuracy has estimated for its result."""
import math
from typing import Any, Optional

from ..tables import Table
from .run import Run
from .strengths import SUMMARY_KEYS, entry_of

ACCURACY = "Refinement/Accuracy"


def mesh_error_entry(run: Run) -> dict[str, Any]:
    """The summary's entry. It is empty if the run had no Accuracy."""
    return run.summary.get("mesh_error") or {}


def mesh_error_of(run: Run, quantity: Optional[str] = None) -> Optional[float]:
    """The estimated relative error of the run's result, or None if there is no estimate.

    With a `quantity`, such as "strength", "load" or a criterion's name, it is also None unless
    that quantity is the load which the refinement has aimed at.
    """
    entry = mesh_error_entry(run)
    estimate: Optional[float] = entry.get("estimate")
    if estimate is None or quantity is None:
        return estimate
    if quantity in ("load", "stress"):
        return estimate if entry["result"] == "end" else None
    event = (entry_of(run, quantity) if quantity in SUMMARY_KEYS
             else run.summary["criteria"].get(quantity))
    return estimate if event and math.isclose(event["load"], entry["cycles"][-1]["load"]) else None


def percent(share: float) -> str:
    """With two digits, as the solver prints it."""
    return f"{float(f'{100 * share:.2g}'):g}%"


def cycle_table(run: Run, stress_unit: str = "") -> Table:
    return Table(["Cycle", "Unknowns", "Load", f"Stress{stress_unit}", "Mesh error", "Cause"],
                 [[number, cycle["unknowns"], cycle["load"], cycle["stress"],
                   percent(cycle["estimate"]) if cycle["resolved"] else "not yet resolved",
                   cycle["cause"]]
                  for number, cycle in enumerate(mesh_error_entry(run)["cycles"], start=1)])
