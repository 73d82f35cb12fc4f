"""Checks on seeded random cases that the steps, the ranks and a resume change no event.

Usage: sweep.py [--cases N] [--first SEED] [--keep FOLDER]
"""
import argparse
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np

from event_comparison import Comparison
from harness import Result, attempt, listed
from random_cases import random_case

FINAL_SPREAD, MESH_EXCESS = 0.02, 0.05
# After many jumps, round-off can choose between resting states. So only this share of the
# cases has to agree in the final load and in all events after the strength.
LATE_SHARE = 0.95
TRUE_CAUSES = ("the body collapses under its load", "the walls do not hold it")


@dataclass
class Outcome:
    seed: int
    strength: float
    n_events: int
    early_spread: float
    mesh_spread: float
    late_misses: list
    final_spread: float
    mesh_excess: float
    is_warned: bool
    has_collapsed: bool
    faults: list


def strength_of(result):
    return (result.summary["strength"] or {}).get("load", np.nan)


def final_load(result):
    load = result.summary["load"]
    return load["direction"] * result[f"force_{load['boundary']}_{load['component']}"][-1]


def spread(values):
    """Relative. Runs that all lack the value agree, and those of which some do, do not."""
    if np.isnan(values).any():
        return 0 if np.isnan(values).all() else np.inf
    return np.ptp(values) / (np.abs(values).max() or 1)


def run_case(seed, folder, name, settings, **options):
    empty = folder / f"{seed}.prm"
    empty.touch()
    output = folder / f"{seed}-{name}"
    process = attempt(empty, output, {**random_case(seed), **settings}, **options)
    assert process.returncode in (0, 3), f"seed {seed}: {process.stderr}"
    return Result(output)


def run_on_two_ranks(seed, folder):
    return run_case(seed, folder, "ranks", {"Time/Steps": 17}, ranks=2)


def check_case(seed, folder, on_two_ranks):
    case, run = random_case(seed), partial(run_case, seed, folder)
    run("resumed", {"Time/Steps": 7, "Time/End time": 7 / 17})
    results = [run("10", {"Time/Steps": 10}), run("40", {"Time/Steps": 40}),
               run("resumed", {"Time/Steps": 17}, flags=["--resume"]), on_two_ranks]
    faults = [each.summary["message"] for each in results if each.summary["status"] == "failed"
              and not (each.summary["strength"]
                       and any(cause in each.summary["message"] for cause in TRUE_CAUSES))]
    strengths = [strength_of(result) for result in results]
    finals = [final_load(result) if result.summary["status"] == "finished" else np.nan
              for result in results]

    is_warned = any(words in warning for warning in results[0].summary["warnings"]
                    for words in ("does not resolve", "at a support", "lower bound"))
    excess = np.nan
    if np.isfinite(strengths[0]) and not is_warned:
        cells = listed(4 * int(n) for n in case["Mesh/Subdivisions"].split(","))
        fine = run("fine", {"Mesh/Subdivisions": cells, "Time/Stop at strength": "on",
                            "Time/Steps": 1, "Solver/Linear solver": "direct"})
        excess = strengths[0] / strength_of(fine) - 1
        faults += [fine.summary["message"]] * (fine.summary["status"] == "failed")

    events = [result.summary["events"] for result in results]
    comparisons = [Comparison(*pair) for pair in permutations(events, 2)]
    faults += sorted({miss for each in comparisons for miss in each.early_misses})
    if excess > MESH_EXCESS:
        faults.append(f"the strength is {excess:.1%} above that of a finer mesh, unwarned")
    outcome = Outcome(seed, strengths[0], len(events[0]),
                      max(each.early_spread for each in comparisons),
                      max(each.mesh_spread for each in comparisons),
                      sorted({miss for each in comparisons for miss in each.late_misses}),
                      spread(finals), excess, is_warned, results[0].summary["status"] == "failed",
                      faults)
    print(f"{seed}: strength {outcome.strength:.5g}, {outcome.n_events} events, up to the strength "
          f"± {outcome.early_spread:.1e}, final load ± {outcome.final_spread:.1e}, over the finer "
          f"mesh {excess:.1%}" + ", warned" * is_warned + ", collapses" * outcome.has_collapsed
          + f", {results[0].summary['solve_seconds']:.1f} s", *faults,
          *(f"later, {miss}" for miss in outcome.late_misses), sep="\n    ", flush=True)
    return outcome


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", type=Path, help="a folder for the results")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        seeds = range(arguments.first, arguments.first + arguments.cases)
        # Ranks that share a core with other runs would wait for each other.
        parallel = {seed: run_on_two_ranks(seed, folder) for seed in seeds}
        outcomes = list(pool.map(lambda seed: check_case(seed, folder, parallel[seed]), seeds))

    strong = [each for each in outcomes if np.isfinite(each.strength)]
    excesses = [each.mesh_excess for each in strong if not each.is_warned]
    n_agreeing = sum(each.final_spread <= FINAL_SPREAD and not each.late_misses
                     for each in outcomes)
    n_faulty = sum(bool(each.faults) for each in outcomes)
    print(f"{len(outcomes)} cases with {sum(each.n_events for each in outcomes)} events, "
          f"{n_faulty} with a fault. {len(strong)} have a strength, and "
          f"{sum(each.has_collapsed for each in outcomes)} collapse. The events up to the strength "
          f"agree to {max(each.early_spread for each in outcomes):.2%}, and on different "
          f"meshes to {max(each.mesh_spread for each in outcomes):.2%}. All later ones and the "
          f"final load agree to {FINAL_SPREAD:.0%} in {n_agreeing} cases. The {len(excesses)} "
          f"strengths without a warning are at most {np.nanmax([0, *excesses]):.1%} above those "
          "of the finer mesh.")
    return 0 if n_faulty == 0 and n_agreeing >= LATE_SHARE * len(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
