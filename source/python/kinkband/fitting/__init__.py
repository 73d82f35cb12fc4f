"""Fits parameters of a case to measured curves, strengths and displacement fields.

    target = CurveTarget(MeasuredCurve("shear.csv", CurveOptions(thickness=2)))
    outcome = fit([Experiment(Solver("shear.prm", {}), target)],
                  [Variable("Material/G12", 4000, 1000, 20000)], "output/shear-fit")
    print(outcome.values, outcome.uncertainty.standard_errors)
"""
from ..correlation.measured import MeasuredField
from ..correlation.vectors import FieldOptions
from ..curves.measured import CurveOptions, MeasuredCurve
from ..running.solver import Solver
from .problem import Experiment
from .procedure import fit
from .report import Fit
from .targets import CurveTarget, FieldTarget, PeakTarget, PlateauTarget, StrengthTarget, Target
from .variables import Variable

__all__ = ["CurveOptions", "CurveTarget", "Experiment", "FieldOptions", "FieldTarget", "Fit",
           "MeasuredCurve", "MeasuredField", "PeakTarget", "PlateauTarget", "Solver",
           "StrengthTarget", "Target", "Variable", "fit"]
