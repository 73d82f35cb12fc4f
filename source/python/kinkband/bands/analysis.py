"""The band table of a run."""
import math
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Optional, Sequence, Union

import numpy as np

from ..arrays import Floats
from ..results.run import Frame, Run, read_run, spread_frames
from ..results.section import Section, read_section
from ..tables import Table
from .inclination import EdgeTracker
from .lobes import Lobe, default_threshold, find_lobes, sign_changes
from .profile import Line, line_along_layers

KINKED_SLIP = 0.15
"""Before its strength, a laminate needs this much slip to have a band."""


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

    @property
    def strongest(self) -> Optional[Band]:
        return max(self.bands, key=lambda band: abs(band.slip)) if self.bands else None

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
    threshold = threshold or max(default_threshold(slip), _least_slip(run, frame))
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
    run = run if isinstance(run, Run) else read_run(run)
    section = read_section(frame := run.frame_at(time))
    line = line_along_layers(section, through)
    slip = line.slip_in(section)
    threshold = threshold or max(default_threshold(slip), _least_slip(run, frame))
    return sign_changes(find_lobes(line.positions, slip, threshold))


def _least_slip(run: Run, frame: Frame) -> float:
    """The plies of a laminate shear by some percent wherever they are wavy. That is no band."""
    is_laminate = run.summary.get("layup") or run.summary.get("law") == "orthotropic"
    events = [(run.summary.get("strength") or {}).get("time"), run.summary.get("onset_time")]
    has_kinked = any(time is not None and time < frame.time for time in events)
    return KINKED_SLIP if is_laminate and not has_kinked else 0


def follow_band(run: Run, analysis: BandAnalysis, count: int) -> list[tuple[float, Band]]:
    """The strongest band in up to `count` frames since it has appeared, with their times."""
    band, line = analysis.strongest, analysis.line
    if band is None:
        return []
    frames = [frame for frame in run.frames if band.appearance_time <= frame.time <= analysis.time]
    history = []
    for frame in spread_frames(frames, count):
        section = read_section(frame)
        slip = line.slip_in(section)
        threshold = max(min(analysis.threshold, default_threshold(slip)), _least_slip(run, frame))
        earlier = [lobe for lobe in find_lobes(line.positions, slip, threshold)
                   if lobe.peak * band.slip > 0
                   and abs(line.positions[lobe.peak_index] - band.position) <= band.width]
        if earlier:
            history.append((frame.time, _measure(
                band.number, max(earlier, key=lambda lobe: abs(lobe.peak)), band.appearance_time,
                section, line, EdgeTracker(section, line))))
    return history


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
