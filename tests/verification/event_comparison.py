"""Compares the events that two runs of one case list in their summaries."""
from typing import Any, Optional

Event = dict[str, Any]

# Up to the strength the loads are held to 3 × Time/Tolerance. After it the steps may have an
# error of 16 × Time/Tolerance each.
EARLY_SPREAD, LATE_SPREAD = 3e-3, 0.02
# With Refinement/Levels the mesh follows the path, and round-off may decide on a cell. Events on
# different meshes may then differ by the error below which a run gives no warning of its mesh.
MESH_SPREAD = 0.025
# A jump or a load drop that is smaller than this may fall below the solver's threshold.
CLEAR_FALL = 0.01


def is_fall(event: Event) -> bool:
    return event["end"] is not None


def size_of(fall: Event) -> float:
    """Under a prescribed load it is the displacement that jumps."""
    keys = ("load", "displacement") if fall["kind"] == "jump" else ("load",)
    return max(abs(float(fall["end"][key] / fall[key]) - 1) for key in keys if fall[key])


def describe(event: Event) -> str:
    return f"{event['kind']} at t = {event['time']:.5g} and a load of {event['load']:.5g}"


class Comparison:
    """Looks in `others` for each event of `events`.

    The events up to the strength, and the start of the fall from it, are *early*.
    """

    def __init__(self, events: list[Event], others: list[Event]) -> None:
        self.others = others
        self.scale = max((abs(event["load"]) for event in events), default=1)
        limit = min((event["time"] for event in events if event["kind"] == "strength"), default=1)
        self.early_spread = self.mesh_spread = 0.0
        self.early_misses: list[str] = []
        self.late_misses: list[str] = []
        for event in events:
            is_early = event["time"] <= limit * (1 + EARLY_SPREAD)
            distance = self.distance(event, is_early)
            if distance is None:
                continue
            limit_of_distance = LATE_SPREAD
            if is_early and self.has_same_mesh(event):
                limit_of_distance = EARLY_SPREAD
                self.early_spread = max(self.early_spread, distance)
            elif is_early:
                limit_of_distance = MESH_SPREAD
                self.mesh_spread = max(self.mesh_spread, distance)
            if distance > limit_of_distance:
                (self.early_misses if is_early else self.late_misses).append(
                    f"the {describe(event)} is missed by {distance:.2%}")

    def has_same_mesh(self, event: Event) -> bool:
        nearest = min(self.others, key=lambda other: abs(other["time"] - event["time"]),
                      default=event)
        return bool(nearest["record"]["n_dofs"] == event["record"]["n_dofs"])

    def distance(self, event: Event, is_early: bool) -> Optional[float]:
        """How far the load of the nearest partner is off. None for an event that is too slight."""
        if not is_fall(event):
            label = event["kind"], event.get("name")
            return min((abs(other["load"] - event["load"]) / (abs(event["load"]) or self.scale)
                        for other in self.others if (other["kind"], other.get("name")) == label),
                       default=float("inf"))
        if size_of(event) < (CLEAR_FALL if is_early else LATE_SPREAD):
            return None
        # One run may list as a single jump what another splits into softening and a jump. So
        # the partner is any fall at about that time whose loads include the event's first one.
        return min((self.gap(event["load"], other) for other in self.others if is_fall(other)
                    and other["time"] * (1 - LATE_SPREAD) <= event["time"]
                    <= other["end"]["time"] * (1 + LATE_SPREAD)), default=float("inf"))

    def gap(self, load: float, fall: Event) -> float:
        low, high = sorted((fall["load"], fall["end"]["load"]))
        return float(max(low - load, load - high, 0) / self.scale)
