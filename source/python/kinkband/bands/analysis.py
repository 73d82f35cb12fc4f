"""The band table of a run."""
import math
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Optional, Sequence, Union

import numpy as np

from ..arrays import Floats
from ..results.run import Frame, Run, read_run
from ..results.section import Section, read_section
from ..tables import Table
from .inclination import EdgeTracker
from .lobes import Lobe, default_threshold, find_lobes, sign_changes
from .profile import Line, line_along_layers


@dataclass(frozen=True)
class Band:
    """Lengths are undeformed and along the line, unless named otherwise. Angles are degrees."""
    number: int
    position: float
    width: float
    deformed_width: float
    inclination: float
    wedge_angle: float
    layer_rotation: float
    slip: float
    appearance_time: float


@dataclass(frozen=True)
class BandAnalysis:
    time: float
    section: Section
    line: Line
    slip: Floats
    """At the line's positions."""
    threshold: float
    bands: list[Band]
    sign_changes: int

    def table(self) -> Table:
        return Table([field.name for field in fields(Band)], list(map(astuple, self.bands)))


def analyse_bands(run: Union[Run, str, Path], time: Optional[float] = None,
                  through: Optional[Sequence[float]] = None,
                  threshold: Optional[float] = None) -> BandAnalysis:
    """Measures the bands in the fields nearest to a time, by default the last.

    The line runs along the layers through a point, by default the centre. A band's slip
    reaches the threshold, by default 5% of the largest on the line.
    """
    run = run if isinstance(run, Run) else read_run(run)
    frame = run.frame_at(time)
    section = read_section(frame)
    line = line_along_layers(section, through)
    slip = line.slip_in(section)
    threshold = threshold or default_threshold(slip)
    lobes = find_lobes(line.positions, slip, threshold)
    times = _appearance_times(run.frames[:run.frames.index(frame) + 1], line, lobes, threshold)
    tracker = EdgeTracker(section, line)
    bands = [_measure(number, lobe, appearance, section, line, tracker)
             for number, (lobe, appearance) in enumerate(zip(lobes, times), start=1)]
    return BandAnalysis(frame.time, section, line, slip, threshold, bands, sign_changes(lobes))


def count_sign_changes(run: Union[Run, str, Path], time: Optional[float] = None,
                       through: Optional[Sequence[float]] = None,
                       threshold: Optional[float] = None) -> int:
    """The same as analyse_bands(...).sign_changes, but reads the fields of one step only."""
    section = read_section((run if isinstance(run, Run) else read_run(run)).frame_at(time))
    line = line_along_layers(section, through)
    slip = line.slip_in(section)
    return sign_changes(find_lobes(line.positions, slip, threshold or default_threshold(slip)))


def growing_band(run: Run, analysis: BandAnalysis, start: float, end: float) -> Optional[int]:
    """The number of the band that gains most slip between the fields around two times."""
    before = [frame for frame in run.frames if frame.time <= start][-1:]
    after = [frame for frame in run.frames if end <= frame.time <= analysis.time][:1]
    if not (before and after and analysis.bands):
        return None
    line = analysis.line
    old, new = (np.abs(line.slip_in(read_section(frame))) for frame in before + after)
    gains = [np.nansum((new - old)[np.abs(line.positions - band.position) <= band.width / 2])
             for band in analysis.bands]
    return analysis.bands[int(np.argmax(gains))].number if max(gains) > 0 else None


def _measure(number: int, lobe: Lobe, appearance_time: float, section: Section, line: Line,
             tracker: EdgeTracker) -> Band:
    lower, upper = tracker.inclination(lobe.start), tracker.inclination(lobe.end)
    known = [angle for angle in (lower, upper) if not math.isnan(angle)]
    inclination = sum(known) / len(known) if known else math.nan

    ends = np.array([lobe.start.position, lobe.end.position])
    start, end = section.sample(section.deformed_points, line.points_at(ends))
    angle = math.radians(inclination)
    band_normal = math.cos(angle) * line.direction - math.sin(angle) * line.across
    rotation = section.sample(section.values["layer_rotation"],
                              line.points_at(line.positions[[lobe.peak_index]]))
    return Band(number, float(ends.mean()), float(np.ptp(ends)),
                abs(float((end - start) @ band_normal)), inclination, upper - lower,
                float(rotation[0]), lobe.peak, appearance_time)


def _appearance_times(frames: list[Frame], line: Line, lobes: list[Lobe],
                      threshold: float) -> list[float]:
    """Since when each lobe's core has held slip of its sign, beyond the initial slip."""
    if not lobes:
        return []
    initial = line.slip_in(read_section(frames[0])) if frames[0].time == 0 else 0 * line.positions

    def has_formed(lobe: Lobe, slip: Floats) -> bool:
        sign = math.copysign(1, lobe.peak)
        growth = sign * slip[lobe.core] - np.maximum(sign * initial[lobe.core], 0)
        return bool((growth >= threshold).any())

    # A lobe that never outgrew the initial slip was there from the start.
    times = [frames[0].time] * len(lobes)
    present = list(range(len(lobes)))
    for frame in reversed(frames):
        slip = line.slip_in(read_section(frame))
        present = [index for index in present if has_formed(lobes[index], slip)]
        if not present:
            break
        for index in present:
            times[index] = frame.time
    return times
