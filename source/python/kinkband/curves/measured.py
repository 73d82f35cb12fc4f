"""A testing machine's curve, and a run's curve in the same terms."""
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from ..errors import InputError
from ..exports.columns import DISPLACEMENT, LOAD, STRAIN, STRESS
from ..files import PathLike
from ..results.limit_points import LimitPoints
from ..results.load_curve import dominant_sign, load_curve
from ..results.run import Run
from ..units import units_of
from . import rig_faults
from .curve import Curve, noise_of
from .export import ReadingOptions, read_export


@dataclass(frozen=True)
class CurveOptions(ReadingOptions):
    """The options of kinkband-post compare, under the same names."""
    thickness: Optional[float] = None
    offset: Optional[float] = None
    drop_threshold: float = 2.0
    boundary: Optional[str] = None
    component: Optional[str] = None
    units: Optional[str] = None


class MeasuredCurve:
    """Load in N against displacement in mm, or stress in MPa against strain."""

    def __init__(self, path: PathLike, options: CurveOptions = CurveOptions()) -> None:
        self.path, self.options = Path(path), options
        export = read_export(self.path, options)
        self.notes = export.notes
        self.force, self.travel = (STRESS, STRAIN) if options.gauge_length else (LOAD, DISPLACEMENT)
        if not np.ptp(export.displacement) or not np.ptp(export.load):
            raise InputError(f"{path}: the {self.force.name} or the {self.travel.name} never "
                             f"changes.\n  {export.notes[0]}")
        load = dominant_sign(export.load - export.load[0]) * export.load
        name = self.travel.name
        travel = rig_faults.without_glitches(export.displacement, load, name, self.notes)
        travel = rig_faults.joined_up(travel, load, name, self.notes)
        kept = rig_faults.from_start_of_loading(travel, load, self.notes)
        travel, load = travel[kept], load[kept]
        # The crosshead may return past its start, but not before the highest load.
        way = travel[:int(load.argmax()) + 1] - travel[0]
        # A strain gauge is zeroed on the unloaded specimen, and has no slack.
        travel = dominant_sign(way) * (travel - (0 if options.gauge_length else travel[0]))
        travel = rig_faults.through_fracture(travel, load, name, self.notes)
        self.offset = 0.0 if options.gauge_length and options.offset is None else options.offset
        """None if it has to be found."""
        self.curve = Curve(travel, load, options.drop_threshold / 100, noise_of(export.load))
        if wiggles := self.curve.wiggles:
            self.notes.append(
                "Taken as the rig settling, and not as failure: small drops at "
                + ", ".join(f"{drop.load_before:.4g}" for drop in wiggles[:8])
                + f" {self.force.unit}.")

    def simulated(self, run: Run, with_limit_points: bool = False) -> Curve:
        """The rows of the history, and on request the strength and the jumps between them."""
        options = self.options
        curve = load_curve(run, options.boundary, options.component)
        if not np.ptp(curve.displacement):
            raise InputError(f"{run.directory}: the boundary {curve.boundary} has not moved along "
                             f"{curve.component}, so there is no load curve to compare.")
        travel, load = curve.displacement, curve.load
        if with_limit_points:
            _, travel, load = np.concatenate(LimitPoints(run, curve).stretches()).T
        units = units_of(run, options.units)
        millimetres, load = units.millimetres_per_length, units.newtons_per_force * load
        if not options.gauge_length:
            scale = self._depth(run, millimetres)
        elif curve.area:
            scale = 1 / (curve.area * millimetres ** 2)
        else:
            raise InputError(f"{run.directory}: the boundary {curve.boundary} has no area, so "
                             "there is no stress to compare.")
        return Curve(millimetres * travel / (options.gauge_length or 1), scale * load,
                     options.drop_threshold / 100)

    def _depth(self, run: Run, millimetres: float) -> float:
        thickness = self.options.thickness
        if run.dimension == 2 and thickness is None:
            raise InputError(f"{run.directory} is a 2D run, whose forces are per unit of "
                             "thickness.\n  Give the specimen's depth in mm with --thickness.")
        if run.dimension == 3 and thickness is not None:
            raise InputError(f"{run.directory} is a 3D run, whose forces are those on the whole "
                             "body.\n  Leave out --thickness.")
        return 1.0 if thickness is None else thickness / millimetres

    def tangent_offset(self, simulated: Curve) -> float:
        """The given offset, or that with which both initial tangents start at one point."""
        if self.offset is not None:
            return self.offset
        if self.curve.tangent and simulated.tangent:
            return self.curve.tangent.origin - simulated.tangent.origin
        return 0.0
