"""Reads Exodus II. meshio loses the blocks' numbers and some sets, and misorders some nodes."""
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .nastran import UPRIGHT_EDGES_LAST
from .plain_mesh import Block, PlainMesh

# For the start of an element's type, meshio's cell types by their number of nodes.
SHAPES = {"BAR|BEAM|TRUSS|EDGE": {2: "line", 3: "line3"},
          "TRI": {3: "triangle", 6: "triangle6"},
          "QUAD|SHELL": {3: "triangle", 4: "quad", 8: "quad8", 9: "quad9"},
          "TET": {4: "tetra", 10: "tetra10"},
          "PYRAMID": {5: "pyramid"},
          "WEDGE": {6: "wedge", 15: "wedge15"},
          "HEX": {8: "hexahedron", 20: "hexahedron20", 27: "hexahedron27"}}
NODE_ORDERS = {**UPRIGHT_EDGES_LAST,
               "hexahedron27": [*UPRIGHT_EDGES_LAST["hexahedron20"], 23, 24, 25, 26, 21, 22, 20]}
READ = re.compile(r"coord[xyz]?|connect\d+|node_ns\d+|(eb|ns)_(prop\d+|names|status)")
HARMLESS = re.compile(r"coor_names|time_whole|(qa|info)_records|\w+_map|dist_fact_ns\d+")
UNREAD = {r"(elem|side|dist_fact)_ss\d+|ss_\w+": "the side sets",
          r"attrib\w+": "the elements' attributes, such as thicknesses",
          r"(vals|name)_\w+|elem_var_tab": "the results"}


def read_exodus(path: Path) -> tuple[PlainMesh, list[str]]:
    """Returns the mesh, and phrases that name what has not been read."""
    import netCDF4  # It is optional, and no other format needs it.

    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        data = file.variables
        points = np.transpose(data["coord"][:] if "coord" in data else
                              [data[name][:] for name in ("coordx", "coordy", "coordz")
                               if name in data])
        blocks = _groups(data, "eb", "connect", "block")
        cells = [_cells(path, variable) for _, variable in blocks]
        cell_sets: dict[str, list[Any]] = {}
        for index, (names, variable) in enumerate(blocks):
            for name in names:
                cell_sets.setdefault(name, [None] * len(blocks))[index] = np.arange(len(variable))
        point_sets: dict[str, list[int]] = {}
        for names, variable in _groups(data, "ns", "node_ns", "nodeset"):
            for name in names:
                point_sets.setdefault(name, []).extend(variable[:] - 1)
        unread = {next((words for pattern, words in UNREAD.items() if re.fullmatch(pattern, name)),
                       f"the variable {name}")
                  for name in data if not (READ.fullmatch(name) or HARMLESS.fullmatch(name))}
    return PlainMesh(points, cells, point_sets=point_sets, cell_sets=cell_sets), sorted(unread)


def _groups(data: Any, prefix: str, stem: str, noun: str) -> list[tuple[list[str], Any]]:
    """The blocks or the node sets that have members. Each goes by its ID, and by any name."""
    places = sorted(int(match[1]) for name in data
                    if (match := re.fullmatch(stem + r"(\d+)", name)))
    groups = []
    for place in places:
        number = data[f"{prefix}_prop1"][place - 1] if f"{prefix}_prop1" in data else place
        given = data[f"{prefix}_names"][place - 1].tobytes() if f"{prefix}_names" in data else b""
        name = given.partition(b"\0")[0].decode(errors="replace").strip()
        groups.append(([f"{noun}-{number}", *[name] * bool(name)], data[f"{stem}{place}"]))
    return groups


def _cells(path: Path, block: Any) -> Block:
    count = block.shape[-1]
    kind = next((kinds.get(count) for pattern, kinds in SHAPES.items()
                 if re.match(pattern, block.elem_type.upper())), None)
    if kind is None:
        raise InputError(f"{path} has elements of the type {block.elem_type}, with {count} nodes.\n"
                         "  Export the usual shapes, of first or second order.")
    return Block(kind, block[:][:, NODE_ORDERS.get(kind, slice(None))] - 1)
