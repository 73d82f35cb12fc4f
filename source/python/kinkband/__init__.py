"""Runs kinkband cases, and reads their results as NumPy data.

    result = kinkband.run("coupon.prm", set={"Material/Slip resistance": 70})
    print(result.strength, result.history["force_top_y"], result.fields()["slip"].max())

`kinkband.fitting` fits a case to measurements, and `kinkband.ensemble` samples its scatter.
"""
from .api import Result, load, run
from .errors import InputError, KinkbandError, SolverError, ToolError

__all__ = ["InputError", "KinkbandError", "Result", "SolverError", "ToolError", "load", "run"]
