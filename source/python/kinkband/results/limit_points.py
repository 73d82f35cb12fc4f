"""A run's strength, jumps and other events, placed on one of its load curves."""
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..arrays import Floats
from .load_curve import LoadCurve
from .run import Run


@dataclass(frozen=True)
class Point:
    time: float
    displacement: float
    load: float


@dataclass(frozen=True)
class Jump:
    before: Point
    after: Point
    energy_released: float
    energy_dissipated: float
    is_lower_bound: bool


@dataclass(frozen=True)
class Event:
    kind: str
    start: Point
    end: Optional[Point] = None
    name: str = ""
    """Of a criterion."""


def distinct_onset(run: Run) -> Optional[float]:
    """The onset, unless it is the strength over again, located less well."""
    onset: Optional[float] = run.summary.get("onset_time")
    strength = run.summary.get("strength")
    if onset is None or not strength:
        return onset
    rows = np.searchsorted(run.column("time"), [onset, strength["time"]], side="right")
    return onset if rows[0] < rows[1] else None


class LimitPoints:
    """They lie between the rows of the history. Folders of earlier releases have none."""

    def __init__(self, run: Run, curve: LoadCurve) -> None:
        self._run, self._curve = run, curve
        self.dimension = run.dimension
        self._times = run.column("time")
        # The summary of a running job may be ahead of its history.
        self.jumps = [Jump(self._point(entry, "start_time", "_before"),
                           self._point(entry, "end_time", "_after"), entry["energy_released"],
                           entry["energy_dissipated"], entry["lower_bound"])
                      for entry in run.summary.get("jumps", [])
                      if entry["end_time"] <= self._times[-1]]
        entry = run.summary.get("strength")
        self.strength = self._point(entry, "time", "") if entry else None

    def events(self) -> list[Event]:
        """The summary's list, or for an earlier release what its other entries give."""
        summary = self._run.summary
        if "events" in summary:
            return [Event(entry["kind"], self._listed(entry),
                          entry["end"] and self._listed(entry["end"]), entry.get("name", ""))
                    for entry in summary["events"] if entry["time"] <= self._times[-1]
                    or summary["status"] != "running"]
        events = [Event("strength", self.strength)] if self.strength else []
        events += [Event("jump", jump.before, jump.after) for jump in self.jumps]
        events += [Event("load drop", self._at(drop["start_time"]), self._at(drop["end_time"]))
                   for drop in summary.get("load_drops", [])]
        return sorted(events, key=lambda event: event.start.time)

    def _listed(self, entry: dict[str, Any]) -> Point:
        return self._point({**self._run.summary["load"], **entry}, "time", "")

    def _at(self, time: float) -> Point:
        return Point(time, float(np.interp(time, self._times, self._curve.displacement)),
                     float(np.interp(time, self._times, self._curve.load)))

    def _point(self, entry: dict[str, Any], time_key: str, suffix: str) -> Point:
        curve, time = self._curve, entry[time_key]
        if (entry["boundary"], entry["component"]) == (curve.boundary, curve.component):
            sign = entry["direction"] * curve.direction
            return Point(time, sign * entry["displacement" + suffix], sign * entry["load" + suffix])
        return self._at(time)

    def stretches(self) -> list[Floats]:
        """The continuous parts of the curve, as rows of time, displacement and load."""
        rows = list(map(Point, self._times, self._curve.displacement, self._curve.load))
        if self.strength and self.strength.time not in self._times:
            rows = sorted([*rows, self.strength], key=lambda point: point.time)
        starts: list[Optional[Point]] = [None, *(jump.after for jump in self.jumps)]
        ends: list[Optional[Point]] = [*(jump.before for jump in self.jumps), None]
        parts = []
        for start, end in zip(starts, ends):
            inner = [point for point in rows if (start is None or point.time > start.time)
                     and (end is None or point.time < end.time)]
            parts.append(np.array([[point.time, point.displacement, point.load]
                                   for point in (start, *inner, end) if point]))
        return parts

    def softening(self) -> list[Floats]:
        """The parts of those stretches along which the load falls while the travel goes on."""
        parts = []
        for stretch in self.stretches():
            _, travel, load = stretch.T
            falls = (np.diff(travel) > 0) & (np.diff(load) < 0) & (load[1:] > 0)
            edges = np.flatnonzero(np.diff(falls, prepend=False, append=False))
            parts += [stretch[first:last + 1] for first, last in edges.reshape(-1, 2)
                      if load[last] < 0.998 * load[first]]
        return parts

    def residual_of_jumps(self) -> float:
        """What the steps with a jump have added to the energy residual."""
        rows = {int(np.searchsorted(self._times, jump.after.time)) for jump in self.jumps}
        changes = np.diff(self._run.column("energy_residual"), prepend=0)
        return float(sum(changes[row] for row in rows))
