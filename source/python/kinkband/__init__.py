"""Runs kinkband cases, and reads their results as NumPy data.

    result = kinkband.run("coupon.prm", set={"Material/Slip resistance": 70})
    print(result.strength, result.history["force_top_y"], result.fields()["slip"].max())

`kinkband.fitting` fits a case to measurements, and `kinkband.ensemble` samples its scatter.
"""
import importlib
from typing import TYPE_CHECKING, Any

from .errors import InputError, KinkbandError, SolverError, ToolError

if TYPE_CHECKING:
    from .api import Result, card, load, run

__all__ = ["InputError", "KinkbandError", "Result", "SolverError", "ToolError", "card", "load",
           "run"]


def __getattr__(name: str) -> Any:
    """SciPy and meshio are slow to load, and some commands need neither."""
    if name not in __all__:
        raise AttributeError(f"module 'kinkband' has no attribute {name!r}")
    return getattr(importlib.import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
