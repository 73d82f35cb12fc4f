"""The summary, the history and the list of field files of one run."""
import csv
import io
import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Optional
from xml.etree import ElementTree

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..files import PathLike
from .walls import Wall, walls_at

FORMAT_VERSION = 1


@dataclass(frozen=True)
class View:
    """How the fields are cut and framed. By default a 3D body is cut in its plane of slip."""
    normal_axis: Optional[int] = None
    offset: Optional[float] = None
    """The coordinate of the cut along that axis. By default it is the middle."""
    centre: Optional[tuple[float, ...]] = None
    """The point of the undeformed body around which a slender one is zoomed."""


@dataclass(frozen=True)
class Frame:
    """The field file of one step."""
    time: float
    path: Path
    walls: list[Wall] = field(default_factory=list, compare=False)
    last_path: Optional[Path] = field(default=None, compare=False)
    """That of the run's last frame, which decides where all are cut."""
    view: View = field(default=View(), compare=False)


@dataclass(frozen=True)
class Run:
    directory: Path
    summary: dict[str, Any]
    history: dict[str, Floats]
    frames: list[Frame]

    @property
    def name(self) -> str:
        return Path(self.summary.get("case") or self.directory.resolve()).name

    @property
    def dimension(self) -> int:
        return int(self.summary["dimension"])

    @property
    def units(self) -> Optional[dict[str, str]]:
        """Of length, force, stress and time, or None if the case has only bare numbers."""
        return self.summary.get("units")

    def seen_in(self, view: View) -> "Run":
        return Run(self.directory, self.summary, self.history,
                   [replace(frame, view=view) for frame in self.frames])

    def column(self, name: str) -> Floats:
        if name not in self.history:
            raise InputError(f"{self.directory / 'history.csv'} has no column {name!r}.")
        return self.history[name]

    def frame_at(self, time: Optional[float] = None) -> Frame:
        """The frame nearest to a time, or the last."""
        if not self.frames:
            raise InputError(f"{self.directory} holds no field files.\n"
                             '  Run the case with --set "Output/Field interval=1".')
        if time is None:
            return self.frames[-1]
        distances = [abs(frame.time - time) for frame in self.frames]
        return self.frames[distances.index(min(distances))]

    def frames_around(self, time: float) -> list[Frame]:
        """The last frame up to a time and the first from it on, as far as there are any."""
        return ([frame for frame in self.frames if frame.time <= time][-1:]
                + [frame for frame in self.frames if frame.time >= time][:1])


def spread_frames(frames: list[Frame], count: int) -> list[Frame]:
    """At most that many, evenly spaced. The last is always among them."""
    places = np.linspace(len(frames) - 1, 0, min(count, len(frames)))
    return [frames[index] for index in np.unique(places.round().astype(int))]


def read_run(directory: PathLike) -> Run:
    """Reads a result folder, also while the solver is writing to it."""
    folder = Path(directory)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.\n  Name the output folder of a run.")
    summary, history = _read_summary(folder / "summary.json"), _read_history(folder / "history.csv")
    frames = _read_frames(folder / "solution.pvd")
    return Run(folder, summary, history,
               [replace(frame, walls=walls_at(summary, history, frame.time),
                        last_path=frames[-1].path) for frame in frames])


def _read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.\n"
                         "  Name the output folder of a run.") from error


def _read_summary(path: Path) -> dict[str, Any]:
    try:
        summary = json.loads(_read_text(path))
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}.") from error
    if not isinstance(summary, dict) or not isinstance(summary.get("format_version"), int):
        raise InputError(f"{path} has no format_version, so kinkband did not write it.")
    if summary["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} has format version {summary['format_version']}, and this "
                         f"program reads up to {FORMAT_VERSION}.\n"
                         "  Use the kinkband-post that came with the solver.")
    if summary.get("dimension") not in (2, 3):
        raise InputError(f"{path} is damaged: the dimension is neither 2 nor 3.")
    return summary


def _read_history(path: Path) -> dict[str, Floats]:
    text = _read_text(path)
    # A line without its end may stop in the middle of a number.
    reader = csv.reader(io.StringIO(text[:text.rfind("\n") + 1]))
    rows = []
    try:
        header: list[str] = next(reader, [])
        for row in filter(None, reader):
            if len(row) != len(header):
                raise ValueError(f"{len(row)} values for {len(header)} columns")
            rows.append([float(cell) for cell in row])
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}:{reader.line_num} is damaged: {error}.") from error
    if not rows:
        raise InputError(f"{path} holds no step yet.")
    return dict(zip(header, np.array(rows).T))


def _read_frames(path: Path) -> list[Frame]:
    if not path.exists():
        return []
    try:
        frames = [Frame(float(entry.attrib["timestep"]), path.parent / entry.attrib["file"])
                  for entry in ElementTree.fromstring(_read_text(path)).iter("DataSet")]
    except (ElementTree.ParseError, KeyError, ValueError) as error:
        raise InputError(f"{path} is damaged: {error}.") from error
    # Users delete field files to save space, and a running job lists them ahead of writing.
    return sorted((frame for frame in frames if frame.path.exists()), key=lambda frame: frame.time)


def without_numbers(warning: str) -> str:
    """Two warnings of the same kind are equal once their times, places and loads are removed."""
    return re.sub(r"-?\d[-+\d.e]*", "", warning)
