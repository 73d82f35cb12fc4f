"""The numbers that a study can take from a run."""
import math
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Optional

from ..bands import analyse_bands
from ..errors import InputError
from ..results.load_curve import load_curve
from ..results.run import Run
from ..results.strengths import SUMMARY_KEYS, stress_of

BAND_QUANTITIES = {"band_angle": "inclination", "band_width": "deformed_width",
                   "band_rotation": "layer_rotation"}
"""The sizes of these columns of the band table, for the strongest band in the last fields."""


@dataclass(frozen=True)
class Quantities:
    names: list[str]
    boundary: Optional[str] = None
    component: Optional[str] = None
    """Of the load curve."""

    def of(self, run: Run) -> dict[str, float]:
        """What the run has not reached is nan."""
        curve = load_curve(run, self.boundary, self.component)
        # Where both have a name, the summary has the total and the history only the last step's.
        available = {
            **{name: (event or {}).get("stress")
               for name, event in run.summary.get("criteria", {}).items()},
            **{name: column[-1] for name, column in run.history.items()},
            **{name: value for name, value in run.summary.items()
               if value is None or isinstance(value, (int, float))},
            **{measure: stress_of(run, measure) for measure in SUMMARY_KEYS},
            "yield": stress_of(run, "yield_strength"),
            "load": curve.load[-1],
            "stress": curve.load[-1] / curve.area if curve.area else None}
        band = analyse_bands(run).strongest if BAND_QUANTITIES.keys() & set(self.names) else None
        available.update({name: band and abs(getattr(band, column))
                          for name, column in BAND_QUANTITIES.items()})
        for name in self.names:
            if name not in available:
                nearest = ", ".join(get_close_matches(name, available, n=3, cutoff=0))
                raise InputError(f"{run.directory} has no quantity {name!r}; the nearest are "
                                 f"{nearest}.\n  Name load, stress, {', '.join(SUMMARY_KEYS)}, a "
                                 "criterion, a column of history.csv or a number in summary.json.")
        return {name: math.nan if available[name] is None else float(available[name])
                for name in self.names}
