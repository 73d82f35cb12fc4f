"""Writes a mesh of any format as an Abaqus deck, since that has named sets of both kinds."""
import re
from collections import defaultdict
from pathlib import Path
from typing import Any, Callable, Iterator

import meshio
import numpy as np

from ..arrays import Indices
from ..errors import InputError
from ..files import write_text
from .exodus import read_exodus
from .nastran import read_nastran

TYPES = {"line": "T3D2", "line3": "T3D3", "triangle": "CPE3", "triangle6": "CPE6", "quad": "CPE4",
         "quad8": "CPE8", "quad9": "CPE9", "tetra": "C3D4", "tetra10": "C3D10", "pyramid": "C3D5",
         "wedge": "C3D6", "wedge15": "C3D15", "hexahedron": "C3D8", "hexahedron20": "C3D20",
         "hexahedron27": "C3D27"}
MOST_TAGS = 1000
"""An array of whole numbers with more values numbers the cells, and is no grouping."""
READERS = {**dict.fromkeys([".bdf", ".nas", ".fem", ".blk", ".bulk"], read_nastran),
           **dict.fromkeys([".e", ".exo", ".ex2", ".g", ".gen"], read_exodus)}

Groups = dict[str, list[Indices]]


def convert_mesh(source: Path, deck: Path) -> str:
    """Returns a description of the deck."""
    if deck.exists():
        raise InputError(f"{deck} exists already.\n"
                         "  Remove it, or choose another name with --output.")
    try:
        mesh, unread = _reader_for(source)(source)
    except (InputError, ModuleNotFoundError, MemoryError):
        raise
    except (Exception, SystemExit) as error:  # The libraries have no common type for their errors.
        raise InputError(f"cannot read {source} as a {source.suffix} file: {error!r}\n"
                         "  Check its suffix, and that it is whole. If so, export it in another "
                         "format.") from error
    if unknown := {block.type for block in mesh.cells} - {"vertex", *TYPES}:
        raise InputError(f"{source} has cells of the type {', '.join(sorted(unknown))}.\n"
                         "  Export the usual shapes, of first or second order.")
    arrays = {**{name: [values] for name, values in mesh.point_data.items()}, **mesh.cell_data}
    unread += [f"the values {name}" for name, blocks in arrays.items()
               if not name.startswith("gmsh:") and not all(map(_is_grouping, blocks))]
    if not any(block.type in TYPES for block in mesh.cells):
        raise InputError(f"{source} has no cells that can be read."
                         + f"\n  Not read: {'; '.join(unread[:10])}." * bool(unread))

    starts = np.cumsum([0] + [len(block.data) for block in mesh.cells])
    node_sets, cell_sets = _node_groups(mesh), defaultdict(list)
    for name, index, members in _cell_groups(mesh):
        if mesh.cells[index].type == "vertex":
            node_sets[name].append(mesh.cells[index].data[members, 0])
        elif len(members):
            cell_sets[name].append(starts[index] + members)
    sets = {"Nset": _named(node_sets), "Elset": _named(cell_sets)}
    write_text(deck, "".join(_lines(mesh, starts, sets)))
    return (f"{deck} has {len(mesh.points)} nodes and {starts[-1]} cells.\n"
            f"Sets of cells: {', '.join(sets['Elset']) or 'none'}.\n"
            f"Sets of nodes: {', '.join(sets['Nset']) or 'none'}."
            + f"\nWarning: not read, though it may change the answer: {'; '.join(unread)}."
            * bool(unread))


def _reader_for(source: Path) -> Callable[[Path], tuple[Any, list[str]]]:
    """A reader returns the mesh, and phrases that name what it has not read."""
    suffix = source.suffix.lower()
    # Tecplot has this suffix too.
    if suffix == ".dat" and re.search(rb"^(GRID|BEGIN BULK)\b", source.read_bytes(), re.M | re.I):
        return read_nastran
    return READERS.get(suffix, _read_with_meshio)


def _read_with_meshio(source: Path) -> tuple[Any, list[str]]:
    return meshio.read(source), []


def _cell_groups(mesh: Any) -> Iterator[tuple[str, int, Indices]]:
    """Each name, with a block and the cells in it."""
    sets = {name: blocks for name, blocks in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    for name, blocks in sets.items():
        for index, members in enumerate(blocks):
            if members is not None:
                yield name, index, np.asarray(members, dtype=np.int64)
    n_arrays = 0
    for array, blocks in mesh.cell_data.items():
        if array != "gmsh:geometrical" and all(map(_is_grouping, blocks)):
            n_arrays += 1
            for index, tags in enumerate(blocks):
                for name, members in _tagged(array, tags, getattr(mesh, "cell_tags", None)):
                    yield name, index, members
    # A file without any groups has nothing but its blocks.
    for index, block in enumerate(mesh.cells if len(mesh.cells) > 1 else []):
        if not sets and not n_arrays:
            yield f"block-{index + 1}", index, np.arange(len(block.data))


def _node_groups(mesh: Any) -> Groups:
    groups: Groups = defaultdict(list)
    for name, members in mesh.point_sets.items():
        groups[name].append(np.asarray(members, dtype=np.int64))
    for array, tags in mesh.point_data.items():
        if _is_grouping(tags):
            for name, members in _tagged(array, tags, getattr(mesh, "point_tags", None)):
                groups[name].append(members)
    return groups


def _is_grouping(tags: Any) -> bool:
    return bool(tags.size == len(tags) and np.all(tags == np.round(tags.astype(float)))
                and len(np.unique(tags)) <= MOST_TAGS)


def _tagged(array: str, tags: Any, families: Any) -> Iterator[tuple[str, Indices]]:
    """MED's tags stand for `families` of names. Any other becomes ARRAY-TAG."""
    for tag in np.unique(tags).astype(int):
        is_family = families is not None and array in ("cell_tags", "point_tags")
        for name in families.get(tag, []) if is_family else [f"{array}-{tag}"]:
            yield name, np.flatnonzero(tags == tag)


def _named(groups: Groups) -> dict[str, Indices]:
    """With names that a deck can hold, and that differ in more than their letter case."""
    named: dict[str, Indices] = {}
    for given, parts in groups.items():
        name = re.sub(r'[\x00-\x1f",<>()]', "_", given.strip()) or "unnamed"
        while name.lower() in map(str.lower, named):
            name += "_"
        named[name] = np.unique(np.concatenate(parts))
    return named


def _lines(mesh: Any, starts: Indices, sets: dict[str, dict[str, Indices]]) -> Iterator[str]:
    def numbered(rows: Any, first: int) -> Iterator[str]:
        return (f"{number}, {str(row)[1:-1]}\n" for number, row in enumerate(rows.tolist(), first))

    yield "*Node\n"
    yield from numbered(mesh.points, 1)
    for block, start in zip(mesh.cells, starts):
        if block.type != "vertex":
            yield f"*Element, type={TYPES[block.type]}\n"
            nodes = block.data[:, [0, 2, 1]] if block.type == "line3" else block.data
            yield from numbered(nodes + 1, int(start) + 1)
    for keyword, named in sets.items():
        for name, members in named.items():
            yield f'*{keyword}, {keyword}="{name}"\n'
            yield from (f"{member + 1}\n" for member in members.tolist())
