"""Mends what a testing machine does to its displacement channel.

Each function takes a load that counts positive, and appends to `notes` what it has changed.
"""
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..arrays import Floats
from .curve import LEAST_SAMPLES_FOR_NOISE, SMALLEST_STROKE

LEAP = 10
"""A leap is this many times the steps around it."""
SMALL_LEAP = 3
"""The same where the load does not fall, so that the leap cannot be an unloading."""
LONGEST_GLITCH = 3  # In samples.
UNLOADED = 0.02  # As a share of the highest load.
FRACTURE = 0.2  # The same.


def without_glitches(travel: Floats, load: Floats, name: str, notes: list[str]) -> Floats:
    """Replaces the few samples in which the channel leaps away and back, while the load stays."""
    if len(travel) < LEAST_SAMPLES_FOR_NOISE:
        return travel
    # A running median follows a rising curve and a lasting leap exactly.
    usual_travel, usual_load = (ndimage.median_filter(values, 2 * LONGEST_GLITCH + 1,
                                                      mode="nearest") for values in (travel, load))
    step = ndimage.median_filter(np.abs(np.gradient(travel)), 8 * LONGEST_GLITCH + 1)
    least = np.maximum(LEAP * step, SMALLEST_STROKE * np.ptp(usual_travel))
    glitches = ((np.abs(travel - usual_travel) > least)
                & (np.abs(load - usual_load) < SMALLEST_STROKE * np.ptp(load)))
    if not glitches.any():
        return travel
    notes.append(f"The {name} leaps away and back in {glitches.sum()} sample(s), first in sample "
                 f"{glitches.argmax() + 1}. Those are interpolated.")
    mended: Floats = np.interp(range(len(travel)), np.flatnonzero(~glitches), travel[~glitches])
    return mended


def joined_up(travel: Floats, load: Floats, name: str, notes: list[str]) -> Floats:
    """Continues a channel that was zeroed again: it leaps to zero while the load stays."""
    steps, rises = np.diff(travel), np.diff(load)
    usual = np.median(np.abs(steps[steps != 0]))
    before, after = np.abs(np.r_[0, steps[:-1]]), np.abs(np.r_[steps[1:], 0])
    least = np.where(LEAP**2 * rises > -np.ptp(load), SMALL_LEAP, LEAP)
    leaps = ((np.abs(steps) > least * np.maximum(np.maximum(before, after), usual))
             & (np.abs(travel[1:]) < np.maximum(np.abs(steps) / LEAP, 2 * usual))
             & (LEAP * np.abs(rises) < np.ptp(load)))
    if leaps.any():
        notes.append(f"The {name} is zeroed again {leaps.sum()} time(s), "
                     f"first at sample {leaps.argmax() + 2}, and is joined up.")
    shifts: Floats = np.r_[0, np.cumsum((steps - np.r_[0, steps[:-1]]) * leaps)]
    return travel - shifts


def from_start_of_loading(travel: Floats, load: Floats, notes: list[str]) -> NDArray[np.bool_]:
    """Flags the samples to keep. The crosshead may back off, unloaded, before it advances."""
    peak = int(load.argmax())
    n_unloaded = int(np.argmax(load - load[0] > UNLOADED * np.ptp(load)))
    forwards = np.sign(travel[peak] - travel[n_unloaded]) * travel
    turn = int(forwards[:n_unloaded + 1].argmin())
    if forwards[0] - forwards[turn] <= SMALLEST_STROKE * np.ptp(travel):
        turn = 0
    elif turn:
        notes.append(f"The crosshead first backs off. The {turn} sample(s) before it turns are "
                     "left out.")
    return np.arange(len(travel)) >= turn


def through_fracture(travel: Floats, load: Floats, name: str, notes: list[str]) -> Floats:
    """Makes a fracture at the furthest position a part of the first loading.

    The crosshead may stop there, or a gauge may spring back. Unlike an unloading, the fracture
    takes one sample, although the many before it were close together.
    """
    furthest = np.flatnonzero(travel == travel.max())
    falls = -np.diff(load, append=load[-1])
    last = int(furthest[falls[furthest].argmax()])
    if last < LEAST_SAMPLES_FOR_NOISE or falls[last] < FRACTURE * load.max() \
            or 2 * load[last] < load.max():
        return travel
    # An elastic unloading would take back the same share of the travel as of the load.
    if travel[last] - travel[last + 1] > 0.5 * falls[last] / load[last] * travel[last]:
        return travel
    notes.append(f"The load falls at the furthest {name}, in sample {last + 2}. That is taken as "
                 "a fracture.")
    mended: Floats = travel.copy()
    mended[last + 1] = np.nextafter(travel[last], np.inf)
    return mended
