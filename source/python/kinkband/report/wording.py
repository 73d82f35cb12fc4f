"""The report's sentences about the failure, the strength, the jumps and their energy."""
from typing import Any, Iterable

import numpy as np

from ..results.limit_points import LimitPoints, distinct_onset
from ..results.load_curve import LoadCurve
from ..results.mesh_error import mesh_error_entry, mesh_error_of, percent
from ..results.run import Run
from ..results.section import Section
from ..results.strengths import entry_of, is_lower_bound, result_measure
from ..units import Units, spaced

PLANES = {"12": "along the fibres or layers and between the layers, in the plane 1–2",
          "13": "along the fibres and within the ply, in the plane 1–3",
          "32": "across the fibres and between the layers, in the plane 3–2"}


def load_text(load: float, curve: LoadCurve, units: Units, dimension: int, digits: int = 5) -> str:
    """As a nominal stress, where the boundary's area is known."""
    if curve.area:
        return f"{load / curve.area:.{digits}g}{spaced(units.stress)}"
    return f"{load:.{digits}g}{spaced(units.force(dimension))}"


def measure_text(run: Run, measure: str, units: Units, source: str = " from the mesh") -> str:
    """The load or the stress at an event. `source` says in words where its error comes from."""
    entry = entry_of(run, measure)
    if not entry:
        return "none"
    if entry["load"] is None:  # No load changes with time.
        return f"t = {entry['time']:.5g}"
    value = (f"{entry['load']:.5g}{spaced(units.force(run.dimension))}" if entry["stress"] is None
             else f"{entry['stress']:.5g}{spaced(units.stress)}")
    if (error := mesh_error_of(run, measure)) is not None:
        value += f" ± {percent(error)}{source}"
    return "at least " + value if is_lower_bound(run, measure) else value


def mesh_error_text(run: Run) -> str:
    if not (entry := mesh_error_entry(run)):
        return "not estimated"
    if entry["estimate"] is None:
        return "not known" if entry["status"] == "running" else "no converged value"
    return (f"{percent(entry['estimate'])}; the accuracy of {percent(entry['accuracy'])} is "
            + ("reached" if entry["reached"] else "not reached"))


def cause_text(run: Run) -> str:
    """In a few words. It is empty if nothing has failed."""
    if not (failure := entry_of(run, "failure")):
        return ""
    cause: str = failure["cause"].replace("_", " ")
    if cause == "strength":
        cause = ("crushing" if run.summary.get("plate") else
                 "slip or kinking" if failure.get("position") else "loss of stability")
    return cause + (f", in ply {failure['ply']} at {failure['ply_angle']:.3g}°"
                    if failure.get("ply") else "")


def lead(run: Run, curve: LoadCurve, units: Units) -> str:
    """What fails first, and what follows."""
    if result_measure(run) == "ultimate" and run.summary.get("strength"):
        text = f"The highest load is {measure_text(run, 'ultimate', units)}. "
        strength, ultimate = (run.summary[key]["load"] for key in ("strength", "ultimate"))
        if run.summary["failure"]["cause"] == "strength" and strength == ultimate:
            return text + _site_text(run.summary["strength"], units).strip()
        return text + _first_failure_text(run, curve, units)
    return _first_failure_text(run, curve, units)


def _first_failure_text(run: Run, curve: LoadCurve, units: Units) -> str:
    failure = entry_of(run, "failure")
    if not failure or failure["cause"] == "strength":
        text = _strength_text(run, curve, units)
        if run.summary.get("criteria"):
            text += " No criterion is reached before." if failure else " No criterion is reached."
        return text
    text = (f"It fails at {measure_text(run, 'failure', units)}, by the criterion "
            f"“{failure['cause']}”, {_place_text(failure, units)}.")
    if run.summary["strength"]:
        text += (" What follows is hypothetical, since a criterion does not soften the material. "
                 + _strength_text(run, curve, units))
    return text


def _strength_text(run: Run, curve: LoadCurve, units: Units) -> str:
    limits = LimitPoints(run, curve)

    def load(value: float) -> str:
        return load_text(value, curve, units, run.dimension, 4)

    def length(value: float) -> str:
        return f"{value:.4g}{spaced(units.length)}"

    if limits.strength is None:
        if "strength" not in run.summary:
            return ""
        text = "No strength is reached: the body has not given way under the load that drives it."
        if (onset := distinct_onset(run)) is not None:
            travel = np.interp(onset, run.column("time"), curve.displacement)
            text += f" It first turns unstable at a displacement of {length(float(travel))}."
        return text

    text = (f"The strength is {measure_text(run, 'strength', units)}, at a displacement of "
            f"{length(limits.strength.displacement)}. ")
    text += _site_text(run.summary["strength"], units)
    since = limits.strength.time
    if run.summary["strength"]["kind"] == "maximum":
        text += "There the load passes a maximum."
    elif not (jumps := [jump for jump in limits.jumps if jump.after.time >= since]):
        text += "There the body jumps, and the run ends."
    else:
        before, after = jumps[0].before, jumps[0].after
        since = after.time
        text += "There the body jumps: " + (
            f"the load falls at once to {load(after.load)}." if after.load < before.load
            else f"under the same load it collapses to {length(after.displacement)}.")
    for part in limits.softening():
        if part[0, 0] == since:
            text += (f" It then softens gradually, to {load(part[-1, 2])} at "
                     f"{length(part[-1, 1])}.")
    n_later = sum(jump.before.time >= since and jump.before != limits.strength
                  for jump in limits.jumps)
    return text + (f" Further jumps: {n_later}." if n_later else "")


def _place_text(event: dict[str, Any], units: Units) -> str:
    return f"near {_vector_text(event['position'], 4)}{spaced(units.length)}" + (
        f", in ply {event['ply']} at {event['ply_angle']:.3g}°" if event.get("ply") else "")


def _site_text(strength: dict[str, Any], units: Units) -> str:
    if not strength.get("position"):
        return ""
    text = (f"It starts to give way {_place_text(strength, units)}"
            f"{', at a support' * strength['at_support']}. ")
    if strength.get("plane") in PLANES:
        text += f"It slips mostly {PLANES[strength['plane']]}. "
    return text


def plate_text(run: Run, units: Units) -> str:
    plate, ultimate, length = run.summary["plate"], run.summary["ultimate"], spaced(units.length)
    if plate["crushing_strength"] is None:
        return "The plate is elastic, and cannot crush."
    return (f"At the highest load, the longest band is {ultimate['band_length']:.3g}{length} long, "
            f"and the largest overlap is {ultimate['band_overlap']:.3g}{length}. A band starts at "
            f"{plate['crushing_strength']:.4g}{spaced(units.stress)}, and carries nothing from an "
            f"overlap of {2 * plate['crushing_energy'] / plate['crushing_strength']:.3g}{length} "
            f"on. The model spreads it over a width of {plate['band_width']:.2g}{length}.")


def plane_text(section: Section, units: Units) -> str:
    """Such as "z = 1.5 mm"."""
    axis = "xyz"[section.normal_axis] + "′" * section.is_oblique
    return f"{axis} = {section.offset:.4g}{spaced(units.length)}"


def section_text(section: Section, dimension: int, units: Units) -> str:
    """Where a 3D body is cut, and what the slip in the pictures is."""
    place = plane_text(section, units)
    if section.focus is None:
        plane = "plane" if section.is_chosen else "mid-plane,"
        return f" The pictures show the {plane} {place}." if dimension == 3 else ""
    text = f" The pictures show the plane of the largest slip, {place}." if dimension == 3 else ""
    if section.is_oblique:
        text += (" The axes x′, y′ and z′ point along "
                 f"{', '.join(_vector_text(row.round(3) + 0.0, 3) for row in section.turn)}.")
    return text + " The slip γ is the part that lies in this plane."


def _vector_text(entries: Iterable[float], digits: int) -> str:
    return f"({', '.join(f'{entry:.{digits}g}' for entry in entries)})"


def residual_text(run: Run, limits: LimitPoints) -> str:
    work = np.abs(run.column("external_work")).max()
    residual = abs(run.column("energy_residual")[-1] - limits.residual_of_jumps())
    if not work:
        return "-"
    return f"{100 * residual / work:.2g}% of the work" + (", outside jumps" if limits.jumps else "")


def events_text(run: Run, limits: LimitPoints, units: Units) -> str:
    if not any(event.end for event in limits.events()):
        return "" if limits.strength else "The load does not drop."
    text = ("A jump is a change of state that does not shrink with the time step, and a load drop "
            "a stretch over which the load falls.")
    if not run.summary.get("plate"):
        text += " Each has the number of the band that gains most slip in it."
    if not limits.jumps:
        return text
    unit = spaced(units.energy(run.dimension))
    released = sum(jump.energy_released for jump in limits.jumps)
    dissipated = sum(jump.energy_dissipated for jump in limits.jumps)
    return (f"{text} Jumps release {released:.4g}{unit} of potential energy, and slip takes "
            f"{dissipated:.4g}{unit} of it. The other {released - dissipated:.4g}{unit} would "
            "become motion, sound and heat in a real specimen. The model has no inertia, so that "
            "energy leaves the balance: it shows as a step in the residual, and is no numerical "
            "error.")
