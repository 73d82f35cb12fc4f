"""Chooses the cut and the zoom that suit a body."""
import re
from typing import Any, Optional

import numpy as np

from ..errors import InputError
from ..results.fields import read_fields
from ..results.run import Run, View

THIN = 8
"""A 3D body is a plate if both its other edges are so many times as long as its thickness."""


def parse_cut(text: str) -> View:
    """Reads "z" or "z=1.5"."""
    if not (match := re.fullmatch(r"\s*([xyz])\s*(?:=\s*([-+]?[\d.]+(?:e[-+]?\d+)?))?\s*",
                                  text.lower())) or (match[2] or "").count(".") > 1:
        raise InputError(f"the cut {text!r} is not of the form z or z=1.5.\n"
                         "  Name the axis across the cut, and perhaps the coordinate along it.")
    return View("xyz".index(match[1]), float(match[2]) if match[2] else None)


def failure_site(run: Run) -> Optional[dict[str, Any]]:
    """The summary's entry for the first failure, if it has a place."""
    failure = run.summary.get("failure") or run.summary.get("strength")
    return failure if failure and failure.get("position") else None


def choose_view(run: Run, cut: Optional[View] = None, is_whole: bool = False) -> View:
    """A thin plate is cut in its plane. That cut, and the zoom, go through the failure."""
    if cut and run.dimension == 2:
        raise InputError(f"{run.directory} is a 2D run, which cannot be cut.\n  Leave out --cut.")
    if not run.frames:
        return View()
    fields = read_fields(run.frames[-1].path)
    if site := failure_site(run):
        place = tuple(site["position"])
    else:
        slip = np.abs(fields.values.get("slip_magnitude", fields.values["slip"]))
        middle = (fields.points.min(axis=0) + fields.points.max(axis=0)) / 2
        place = tuple(fields.points[slip.argmax()] if slip.any() else middle)

    extents = np.ptp(fields.points, axis=0)
    thickness, width, _ = np.sort(extents)
    if not cut and run.dimension == 3 and width > THIN * thickness:
        cut = View(int(extents.argmin()))
    if not cut or cut.normal_axis is None:
        return View(centre=None if is_whole else place)
    offset = cut.offset
    if offset is None:
        offset = _depth_in_ply(fields, cut.normal_axis, place, site)
    return View(cut.normal_axis, offset, None if is_whole else place)


def _depth_in_ply(fields: Any, axis: int, place: tuple[float, ...],
                  site: Optional[dict[str, Any]]) -> float:
    """The middle of the nearest cell in the ply that fails. The place may lie between two."""
    centres = fields.points[fields.cells].mean(axis=1)
    if site and site.get("ply") and "ply" in fields.cell_values:
        centres = centres[fields.cell_values["ply"] == site["ply"]]
    return float(centres[np.linalg.norm(centres - place, axis=1).argmin(), axis])
