"""A mesh with the attributes of meshio's, whose own class rejects some cells of second order."""
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..arrays import Floats, Indices


class Block(NamedTuple):
    type: str
    data: Indices


@dataclass(frozen=True)
class PlainMesh:
    points: Floats
    cells: list[Block]
    cell_data: dict[str, Any] = field(default_factory=dict)
    point_data: dict[str, Any] = field(default_factory=dict)
    cell_sets: dict[str, Any] = field(default_factory=dict)
    point_sets: dict[str, Any] = field(default_factory=dict)
