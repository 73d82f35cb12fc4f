"""The scatter of the strength over many seeds of a case's random fields.

    ensemble = run_ensemble(Solver("scatter.prm", {}), 50, "output/scatter-ensemble")
    print(ensemble.strengths, ensemble.statistics.b_basis)
"""
from ..running.solver import Solver
from .report import Ensemble, Sample
from .sampling import run_ensemble
from .statistics import Statistics, describe_strengths

__all__ = ["Ensemble", "Sample", "Solver", "Statistics", "describe_strengths", "run_ensemble"]
