"""Runs a published specimen as calibrated, and in the variants that doc/measurements.md lists."""
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Optional

from kinkband import Result, ToolError
from kinkband.running.batch import Batch
from kinkband.running.solver import Settings, Solver

from series import Constants, Series, Specimen

CASES = Path(__file__).resolve().parents[2] / "parameters" / "measured"
# One elastic step, with the strain taken between the ends of the wave on both faces.
MODULUS: Settings = {
    "Time/End time": 0.001, "Time/Steps": 1, "Time/Stop at failure": "off",
    "Refinement/Accuracy": 0, "Mesh/Global refinements": 1,
    "Output/Probes": "; ".join(f"{x}, position {side} length/2"
                               for side in "-+" for x in ("0", "thickness"))}
# Without a wrinkle to place it, a band in thin plies takes many minutes for each further cycle.
NO_CRITERIA: Settings = {"Criterion matrix_cracking/Index": 0, "Criterion delamination/Index": 0,
                         "Refinement/Unknowns budget": 70000}


@dataclass(frozen=True)
class Value:
    """A strength or a modulus in MPa, or its share of that of a reference."""
    number: float
    mesh_error: float = 0
    """Relative. That of a share is the sum of the errors of both runs."""
    is_accurate: bool = True
    """Whether the runs have reached the accuracy that they were asked for."""
    cause: str = ""

    def __truediv__(self, reference: "Value") -> "Value":
        return Value(self.number / reference.number, self.mesh_error + reference.mesh_error,
                     self.is_accurate and reference.is_accurate, self.cause)


@dataclass(frozen=True)
class Prediction:
    series: Series
    specimen: Specimen
    value: Value
    one_resistance: Value
    untuned: Value
    doubtful: list[Value]
    by_kinking: Optional[Value]
    """The value without criteria, if one of them decides."""

    def error_of(self, value: Value) -> float:
        return value.number / self.specimen.measured - 1


def settings_of(constants: Constants) -> Settings:
    return {f"Constant {name}/Value": value for name, value in constants.items()}


def queue_run(batch: Batch, case: str, settings: Settings) -> Callable[[], Result]:
    """Queues a run. The function that comes back waits for it."""
    solver = Solver(CASES / f"{case}.prm", {"Output/Field interval": 0, **settings})
    outcomes = batch.run([(batch.freeze(solver, {}), {})])

    def wait() -> Result:
        if (outcome := next(outcomes)).result is None:
            raise ToolError(f"{case}.prm with {settings}: {outcome.complaint}")
        return outcome.result
    return wait


def failure_of(run: Result) -> Value:
    failure, error = run.summary["failure"], run.summary["mesh_error"]
    return Value(failure["stress"], error["estimate"], error["reached"], failure["cause"])


def modulus_of(run: Result, length: float) -> Value:
    ends = [run.history[f"probe_{number}_y"][-1] for number in (1, 2, 3, 4)]
    strain = (sum(ends[2:]) - sum(ends[:2])) / 2 / length
    return Value(run.history["force_top_y"][-1] / run.summary["boundary_areas"]["top"] / strain)


def queue_value(batch: Batch, specimen: Specimen, variant: Settings) -> Callable[[], Value]:
    """The `variant` applies to the specimen and to its reference."""
    def queue(constants: Constants) -> Callable[[], Value]:
        settings = {**variant, **settings_of(constants)}
        if specimen.is_modulus:
            wait = queue_run(batch, specimen.case, {**settings, **MODULUS})
            return lambda: modulus_of(wait(), float(constants["length"]))
        wait = queue_run(batch, specimen.case, settings)
        return lambda: failure_of(wait())

    own = queue(specimen.constants)
    if specimen.reference is None:
        return own
    reference = queue(specimen.reference)
    return lambda: own() / reference()


def predict(batch: Batch, all_series: list[Series]) -> Iterator[Prediction]:
    """Queues all runs before it waits for any but the calibrated ones, to keep the cores busy."""
    pairs = [(series, specimen) for series in all_series for specimen in series.specimens]
    calibrated = [queue_value(batch, specimen, {}) for _, specimen in pairs]
    varied = [[queue_value(batch, specimen, settings_of(variant)) for variant in (
        series.one_resistance, series.untuned,
        *([] if specimen.is_fitted or specimen.is_modulus else series.doubts))]
        for series, specimen in pairs]
    values = [wait() for wait in calibrated]
    uncracked = [None if value.cause in ("", "strength")
                 else queue_value(batch, specimen, NO_CRITERIA)
                 for (_, specimen), value in zip(pairs, values)]
    for pair, value, waits, kinking in zip(pairs, values, varied, uncracked):
        one_resistance, untuned, *doubtful = (wait() for wait in waits)
        yield Prediction(*pair, value, one_resistance, untuned, doubtful,
                         kinking() if kinking else None)
