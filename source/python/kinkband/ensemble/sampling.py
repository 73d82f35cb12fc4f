"""Runs the samples of an ensemble."""
from contextlib import suppress
from typing import Callable, Optional

from ..api import load
from ..errors import InputError
from ..files import PathLike, make_folder
from ..results.mesh_error import mesh_error_of
from ..results.strengths import is_lower_bound, stops_for, stress_of, stress_reached
from ..running.batch import Outcome, open_batch
from ..running.solver import FIELD_INTERVAL, Solver
from .report import Ensemble, Sample

DEFAULTS = {FIELD_INTERVAL: 0, "Output/Checkpoint interval": 0}


def run_ensemble(solver: Solver, samples: int, output: PathLike, first_seed: int = 1,
                 jobs: Optional[int] = None, tell: Callable[[str], None] = print,
                 quantity: str = "strength") -> Ensemble:
    """Runs a case up to its strength for many seeds, and writes ensemble.csv, .json and .html.

    For the `quantity` ultimate or yield_strength, the runs go on to their end, and for failure
    they stop there.
    The random fields get consecutive seeds from `first_seed` on, except those whose seed the
    solver's settings fix. Runs that `output` holds from an earlier call are not repeated.
    Raises InputError if the case is not valid, or has no random field.
    """
    solver = solver.with_defaults({**stops_for([quantity]), **DEFAULTS})
    case = solver.describe()
    names = [name.rpartition("/")[0] + "/Seed" for name in case.entries
             if name.startswith("Field ") and name.endswith("/Standard deviation")]
    if not (names := [name for name in names if not solver.sets(name)]):
        raise InputError(f"{solver.case} has no random field whose seed could vary.\n  Add a "
                         "subsection Field NAME with a Standard deviation and Correlation "
                         "lengths, and use NAME(x, y) in a formula such as the Misalignment.")
    seeds = [{name: first_seed + sample * len(names) + index for index, name in enumerate(names)}
             for sample in range(samples)]
    solver.validate(seeds[-1])

    folder = make_folder(output)
    rows = []
    with open_batch(folder / "runs", jobs, solver.ranks) as batch:
        setup = batch.freeze(solver, {})
        outcomes = batch.run([(setup, settings) for settings in seeds])
        for number, (settings, outcome) in enumerate(zip(seeds, outcomes), start=1):
            rows.append(sample := _sample_of(number, min(settings.values()), outcome, quantity))
            origin = "" if outcome.is_new else " (found again)"
            tell(f"Sample {number} of {samples}{origin}: " + (
                sample.status if sample.strength is None else f"{sample.strength:.5g}"))
        ensemble = Ensemble(rows, solver.case.name, setup.case, folder, quantity)
        ensemble.write()
    return ensemble


def _sample_of(number: int, seed: int, outcome: Outcome, quantity: str) -> Sample:
    result = outcome.result
    if result is None:
        with suppress(InputError):
            result = load(outcome.folder)
    status = "failed" if outcome.complaint else "no strength"
    if result is None:
        return Sample(number, seed, status, None, 0.0, outcome.folder, [outcome.complaint])
    remarks = [outcome.complaint] if outcome.complaint else result.summary.get("warnings", [])
    strength, stress = None, stress_reached(result)
    if (found := stress_of(result, quantity)) is not None and not outcome.complaint:
        stress = found
        if is_lower_bound(result, quantity):
            status = "lower bound"
        else:
            status, strength = "ok", stress
    return Sample(number, seed, status, strength, stress, outcome.folder, remarks,
                  (result.units or {}).get("stress", ""), mesh_error_of(result, quantity))
