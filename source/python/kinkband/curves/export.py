"""Reads the load curve from a testing machine's export."""
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..exports.columns import DISPLACEMENT, LOAD, STRAIN, STRESS, candidates_for
from ..exports.decoding import read_text
from ..exports.layout import find_table
from ..exports.reader import TableReader


@dataclass(frozen=True)
class ReadingOptions:
    """What the user has decided. The rest is taken from the file."""
    load_column: Optional[str] = None
    displacement_column: Optional[str] = None
    load_unit: Optional[str] = None
    displacement_unit: Optional[str] = None
    decimal: Optional[str] = None
    encoding: Optional[str] = None
    table: Optional[int] = None
    gauge_length: Optional[float] = None
    """In mm. With it, the file gives stress and strain in place of load and displacement."""


@dataclass(frozen=True)
class Export:
    displacement: Floats
    """In mm or as a strain, with the file's sign and origin."""
    load: Floats
    """In N or as a stress in MPa, with the file's sign."""
    notes: list[str]


def read_export(path: Path, options: ReadingOptions = ReadingOptions()) -> Export:
    text = read_text(path, options.encoding)
    table = find_table(text, str(path), options.table)
    reader = TableReader(str(path), table, options.decimal)
    force, travel = (STRESS, STRAIN) if options.gauge_length else (LOAD, DISPLACEMENT)
    if (not candidates_for(force, reader.columns, options.load_column)
            and candidates_for(STRESS, reader.columns, options.load_column)):
        raise InputError(f"{path} has a stress, but no load.\n  To compare stress and strain, give "
                         "the length in mm by which the simulated displacement is to be divided, "
                         "with --gauge-length.")
    load_column, load = reader.read(force, options.load_column, options.load_unit)
    displacement_column, displacement = reader.read(
        travel, options.displacement_column, options.displacement_unit)

    complete = ~np.isnan(load + displacement)
    if complete.sum() < 3:
        raise InputError(f"{path} has fewer than three samples with {force.name} and "
                         f"{travel.name}.")
    notes = [f"Read {complete.sum()} samples: {travel.name} from column {displacement_column}, "
             f"{force.name} from column {load_column}."]
    skipped = sorted([row.line for row in table.skipped] +
                     [row.line for row, kept in zip(table.rows, complete) if not kept])
    if skipped:
        notes.append(f"Lines skipped as they hold no sample: {', '.join(map(str, skipped[:10]))}"
                     + (f" and {len(skipped) - 10} more." if len(skipped) > 10 else "."))
    return Export(displacement[complete], load[complete], notes)
