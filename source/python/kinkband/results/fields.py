"""The mesh and the fields of one step, joined over all ranks."""
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np

from ..arrays import Floats, Indices
from ..errors import InputError

REQUIRED_FIELDS = ("displacement", "slip", "slip_direction", "slip_normal", "layer_rotation")


@dataclass(frozen=True)
class Fields:
    points: Floats
    cells: Indices
    levels: Indices
    values: dict[str, Floats]
    cell_values: dict[str, Floats] = field(default_factory=dict)
    """`material`, `ply` and `ply_angle`, where the run has them."""


def read_fields(path: Path) -> Fields:
    """Reads a .vtu or .pvtu file."""
    pieces = [_read_piece(piece) for piece in _piece_paths(path) if not _is_empty(piece)]
    if not pieces:
        raise InputError(f"{path} holds no cells.")
    offsets = np.cumsum([0] + [len(piece.points) for piece in pieces])
    return Fields(
        np.concatenate([piece.points for piece in pieces]),
        np.concatenate([piece.cells + offset for piece, offset in zip(pieces, offsets)]),
        np.concatenate([piece.levels for piece in pieces]),
        {name: np.concatenate([piece.values[name] for piece in pieces])
         for name in pieces[0].values},
        {name: np.concatenate([piece.cell_values[name] for piece in pieces])
         for name in pieces[0].cell_values})


def _piece_paths(path: Path) -> list[Path]:
    if path.suffix != ".pvtu":
        return [path]
    try:
        return [path.parent / piece.attrib["Source"]
                for piece in ElementTree.parse(path).iter("Piece")]
    except (ElementTree.ParseError, KeyError) as error:
        raise InputError(f"{path} is damaged: {error}.") from error


def _is_empty(path: Path) -> bool:
    """A rank may own no cells, and meshio cannot read such a piece."""
    try:
        with path.open("rb") as stream:
            return b'NumberOfCells="0"' in stream.read(4096)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error


def _read_piece(path: Path) -> Fields:
    try:
        mesh = meshio.vtu.read(path)
        cells = np.concatenate([block.data for block in mesh.cells])
        levels = np.concatenate(mesh.cell_data["level"]).ravel()
    except Exception as error:  # meshio has no common type for the ways in which it fails.
        raise InputError(f"{path} is damaged or incomplete.") from error
    for name in REQUIRED_FIELDS:
        if name not in mesh.point_data:
            raise InputError(f"{path} lacks the field {name}.")
    values = {name: (data.ravel() if data.size == len(data) else data).astype(float)
              for name, data in mesh.point_data.items()}
    return Fields(mesh.points.astype(float), cells.astype(np.int64), levels.astype(np.int64),
                  values, {name: np.concatenate(mesh.cell_data[name]).ravel().astype(float)
                           for name in ("material", "ply", "ply_angle") if name in mesh.cell_data})
