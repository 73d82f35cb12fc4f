"""What the ParaView scene needs to know: layers, colour ranges and camera."""
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from ..arrays import Floats
from ..figures import colour_range
from ..results.fields import Fields, read_fields
from ..results.layers import deform_lines, trace_layers
from ..results.run import Frame, Run
from ..results.section import Section
from ..units import Units, bracketed

# In 3D the layers are drawn on the front face, just inside so that ParaView finds their cells.
FRONT_FACE = 0.9995
# The share of the picture's width that the body may take; the colour bar has the rest.
BODY_SHARE = 0.76


def write_layers(path: Path, section: Section, count: int) -> None:
    """Undeformed line segments, which ParaView moves with the body at every time."""
    lines = trace_layers(section, count)
    inside = ~np.isnan(deform_lines(section, lines)[..., 0])
    numbers = np.cumsum(inside).reshape(inside.shape) - 1
    segments = np.stack([numbers[:, :-1], numbers[:, 1:]], axis=-1)[inside[:, :-1] & inside[:, 1:]]
    points = np.insert(lines[inside], section.normal_axis, section.offset, axis=1)
    meshio.vtu.write(path, meshio.Mesh(points, [("line", segments)]))


def describe_scene(run: Run, frame: Frame, section: Section, height: int,
                   units: Units) -> dict[str, Any]:
    fields = read_fields(frame.path)
    last = fields if frame == run.frames[-1] else read_fields(run.frames[-1].path)
    shown, final = (state.points + state.values["displacement"] for state in (fields, last))
    lift = 2 * (1 - FRONT_FACE) * np.ptp(fields.points, axis=0).max()
    return {
        "solution": str(run.directory.resolve() / "solution.pvd"),
        "dimension": run.dimension,
        "time": frame.time,
        "layer_lift": (lift * np.eye(3)[section.normal_axis]).tolist(),
        "stills": _describe_stills(fields, section, run.column("max_slip").max(), units),
        "still_camera": _place_camera(shown, section, run.dimension, height),
        "animation_camera": _place_camera(np.concatenate([fields.points, shown, final]), section,
                                          run.dimension, height),
    }


def _describe_stills(fields: Fields, section: Section, largest_slip: float,
                     units: Units) -> dict[str, dict[str, Any]]:
    def still(field: str, title: str, values: Floats, component: str = "") -> dict[str, Any]:
        low, high = colour_range(values, symmetric=not component)
        return {"field": field, "title": title, "range": [low, high], "diverging": low == -high,
                "component": [component.upper()] if component else []}

    # The animation uses the slip's range too, so it covers all times.
    stills = {"slip": still("slip", "Slip", np.array([largest_slip]))}
    for field, title in (("layer_rotation", "Layer rotation (degrees)"),
                         ("resolved_shear_stress",
                          f"Resolved shear stress{bracketed(units.stress)}")):
        stills[field] = still(field, title, fields.values[field])
    for axis, name in zip(section.axes, section.axis_names):
        stills[f"displacement_{name}"] = still(
            "displacement", f"Displacement {name}{bracketed(units.length)}",
            fields.values["displacement"][:, axis], name)
    return stills


def _place_camera(points: Floats, section: Section, dimension: int, height: int) -> dict[str, Any]:
    """A camera that sees all the points, and a picture size that suits them."""
    right, up = np.eye(3)[section.axes]
    towards = np.eye(3)[section.normal_axis]
    if dimension == 3:
        towards = towards + 0.55 * right + 0.35 * up
        towards /= np.linalg.norm(towards)
        up = up - (up @ towards) * towards
        up /= np.linalg.norm(up)
    basis = np.array([np.cross(up, towards), up, towards])
    seen = points @ basis.T
    extent = np.ptp(seen, axis=0)
    aspect = float(np.clip(extent[0] / BODY_SHARE / (1.15 * extent[1]), 0.9, 2.0))
    view_height = max(1.15 * extent[1], extent[0] / BODY_SHARE / aspect)
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2
    focus = (centre + [0.09 * aspect * view_height, 0, 0]) @ basis
    return {"focus": focus.tolist(), "up": up.tolist(), "half_height": view_height / 2,
            "position": (focus + 3 * np.linalg.norm(extent) * towards).tolist(),
            "size": [2 * round(aspect * height / 2), height]}  # Video encoders want even sizes.
