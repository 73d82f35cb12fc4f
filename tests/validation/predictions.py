"""Runs a published specimen as calibrated, untuned, and with each doubtful geometry."""
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

from kinkband import Result, ToolError
from kinkband.results.strengths import stops_for
from kinkband.running.batch import Batch
from kinkband.running.solver import Settings, Solver

from series import UNTUNED, Constants, Series, Specimen

CASES = Path(__file__).resolve().parents[2] / "parameters" / "measured"
# One elastic step, with the strain taken between the ends of the wave on both faces.
MODULUS: Settings = {
    "Time/End time": 0.001, "Time/Steps": 1, "Refinement/Accuracy": 0,
    "Mesh/Global refinements": 1,
    "Output/Probes": "; ".join(f"{x}, position {side} length/2"
                               for side in "-+" for x in ("0", "thickness"))}


@dataclass(frozen=True)
class Prediction:
    series: Series
    specimen: Specimen
    value: float
    untuned: float
    doubtful: list[float]
    cause: str
    by_kinking: Optional[float]
    """What the value would be without criteria, if one of them decides."""
    is_unresolved: bool

    def error_of(self, value: float) -> float:
        return value / self.specimen.measured - 1


def settings_of(constants: Constants) -> Settings:
    return {f"Constant {name}/Value": value for name, value in constants.items()}


def start(batch: Batch, series: Series, specimen: Specimen) -> Callable[[], Prediction]:
    """Queues the runs. The function that comes back waits for them."""
    def queue(constants: Constants, until: str = "strength") -> Callable[[], Result]:
        end: Settings = MODULUS if specimen.is_modulus else stops_for([until])
        settings: Settings = {"Output/Field interval": 0, **end, **settings_of(constants)}
        solver = Solver(CASES / f"{series.case}.prm", settings)
        outcomes = batch.run([(batch.freeze(solver, {}), {})])

        def wait() -> Result:
            if (outcome := next(outcomes)).result is None:
                raise ToolError(f"{series.title}, {specimen.name}: {outcome.complaint}")
            return outcome.result
        return wait

    own, reference = specimen.constants, specimen.reference
    calibrations: list[Constants] = [{}, UNTUNED] if series.is_tuned else [{}]
    references = [queue({**each, **reference}) for each in calibrations if reference]
    specimens = [queue({**each, **own}) for each in calibrations]
    doubts = [queue({**own, **each}, "failure") for each in series.doubts
              if not (specimen.is_fitted or specimen.is_modulus)]

    def finish() -> Prediction:
        runs, divisors = ([wait() for wait in group] for group in (specimens, references))

        def value(run: Result, calibration: int = 0, measure: str = "failure") -> float:
            measure = "modulus" if specimen.is_modulus else measure
            return _read(run, measure) / (_read(divisors[calibration], measure) if divisors else 1)

        cause = "" if specimen.is_modulus else runs[0].summary["failure"]["cause"]
        return Prediction(
            series, specimen, value(runs[0]), value(runs[-1], -1),
            [value(wait()) for wait in doubts], cause,
            None if cause in ("", "strength") else value(runs[0], measure="strength"),
            any("mesh does not resolve" in text
                for run in runs[:1] + divisors[:1] for text in run.summary["warnings"]))
    return finish


def _read(run: Result, measure: str) -> float:
    if measure != "modulus":
        return float(run.summary[measure]["stress"])
    ends = [run.history[f"probe_{number}_y"][-1] for number in (1, 2, 3, 4)]
    return float(run.history["force_top_y"][-1] / (sum(ends[2:]) - sum(ends[:2])))
