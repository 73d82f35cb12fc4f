"""The rigid walls of a run, where they stand at some time."""
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Wall:
    entry: dict[str, Any]
    """As in summary.json."""
    displacement: Floats

    def distance(self, places: Floats) -> Floats:
        """Of points with three coordinates each. It is negative inside the wall."""
        relative = places - self.entry["point"] - self.displacement
        direction, radius = np.array(self.entry["direction"]), self.entry["radius"]
        along: Floats = relative @ direction
        if self.entry["shape"] == "plane":
            return along
        # Rollers and punches are all that lies within the radius of a line or a box.
        core = np.maximum(np.array(self.entry["size"]) / 2 - radius, 0)
        beyond = np.abs(relative - along[..., None] * direction) - core
        depth = np.minimum(beyond[..., core > 0].max(axis=-1, initial=-np.inf), 0)
        reach = np.linalg.norm(np.maximum(beyond, 0), axis=-1)
        return np.where((reach == 0) & np.isfinite(depth), depth, reach) - float(radius)


def walls_at(summary: dict[str, Any], history: dict[str, Floats], time: float) -> list[Wall]:
    def travel(column: str) -> float:
        return float(np.interp(time, history["time"], history[column])) if column in history else 0

    return [Wall(wall, np.array([travel(f"displacement_{wall['name']}_{axis}") for axis in "xyz"]))
            for wall in summary.get("walls", [])]
