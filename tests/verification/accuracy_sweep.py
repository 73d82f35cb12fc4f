"""Checks on seeded random cases that a run which claims its Accuracy has it.

Each case starts from a coarse mesh. Its reference starts from a mesh that is uniformly finer, so
that it does not depend on what the coarse one has seen, and asks for a far smaller error.
A run that takes too long is stopped. It then claims nothing, and a reference gives its last cycle.

Usage: accuracy_sweep.py [--cases N] [--first SEED] [--keep FOLDER]

Runs that are in the FOLDER already are not solved again.
"""
import argparse
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness import Result, command, listed
from random_cases import coarse_case

ACCURACY, REFERENCE_ACCURACY, REFERENCE_BUDGET = 0.02, 0.005, 120000
RUN_SECONDS, REFERENCE_SECONDS = 300, 150
LARGEST_ERROR, HONEST_SHARE, CLAIMING_SHARE = 0.04, 0.95, 0.9
MEASURABLE_ERROR, TYPICAL_FACTOR = 0.005, 3


@dataclass
class Outcome:
    kind: str
    cause: str
    status: str
    estimate: float
    error: float
    fails_at_corner: bool

    @property
    def claims(self):
        return self.status == "reached"


def solve_case(settings, output, seconds):
    if (output / "summary.json").exists():
        return
    empty = output.with_suffix(".prm")
    empty.touch()
    try:
        process = subprocess.run(command(empty, output, settings), capture_output=True, text=True,
                                 timeout=seconds)
    except subprocess.TimeoutExpired:
        return
    assert process.returncode in (0, 3), f"{output.name}: {process.stderr}"


def reference_for(case, output):
    factor = 2 if case["Dimension"] == 3 else 3
    cells = listed(factor * int(n) for n in case["Mesh/Subdivisions"].split(","))
    solve_case({**case, "Mesh/Subdivisions": cells, "Refinement/Accuracy": REFERENCE_ACCURACY,
                "Refinement/Unknowns budget": REFERENCE_BUDGET}, output, REFERENCE_SECONDS)
    return Result(output).summary["mesh_error"]


def check_case(seed, folder):
    case = coarse_case(seed)
    solve_case({**case, "Refinement/Accuracy": ACCURACY,
                "Refinement/Unknowns budget": REFERENCE_BUDGET}, folder / f"{seed}", RUN_SECONDS)
    summary = Result(folder / f"{seed}").summary
    own, reference = summary["mesh_error"], reference_for(case, folder / f"{seed}-reference")

    last, finest = ((each["cycles"] or [{"load": np.nan, "unknowns": 0, "cause": "none"}])[-1]
                    for each in (own, reference))
    outcome = Outcome(
        kind="3D" if case["Dimension"] == 3 else "section" if summary["layup"] else "plane",
        cause=last["cause"], status=own["status"], estimate=own["estimate"] or np.nan,
        error=last["load"] / finest["load"] - 1,
        fails_at_corner="corner" in (own["status"], reference["status"]))
    print(f"{seed}: {outcome.kind}, {case['Mesh/Element']}, {outcome.cause}, {outcome.status} in "
          f"{len(own['cycles'])} cycles with {last['unknowns']} unknowns and "
          f"{summary['solve_seconds']:.1f} s; estimate {outcome.estimate:.2%}, error "
          f"{outcome.error:.2%} against {finest['unknowns']} unknowns ({finest['cause']}, "
          f"{reference['status']}, {reference['estimate'] or np.nan:.2%})", flush=True)
    return outcome


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--first", type=int, default=2000, help="the first seed")
    parser.add_argument("--keep", type=Path, help="a folder for the results")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        seeds = range(arguments.first, arguments.first + arguments.cases)
        outcomes = list(pool.map(lambda seed: check_case(seed, folder), seeds))

    claiming = [each for each in outcomes if each.claims]
    regular = [each for each in outcomes if not each.fails_at_corner]
    # A claim without a reference does not count as honest.
    errors = np.abs([each.error for each in claiming if np.isfinite(each.error)])
    n_honest = np.count_nonzero(errors <= ACCURACY)
    n_regular_claims = sum(each.claims for each in regular)
    ratios = np.array([each.estimate / abs(each.error) for each in claiming
                       if abs(each.error) > MEASURABLE_ERROR])
    n_close = np.count_nonzero((ratios <= TYPICAL_FACTOR) & (ratios >= 1 / TYPICAL_FACTOR))
    kinds = listed(f"{sum(each.kind == kind for each in outcomes)} {kind}"
                   for kind in ("plane", "section", "3D"))
    print(f"{len(outcomes)} cases ({kinds}), of which "
          f"{sum(each.cause == 'strength' for each in outcomes)} end at a strength, "
          f"{sum(each.cause == 'end' for each in outcomes)} without a failure, and "
          f"{len(outcomes) - len(regular)} at a corner. Of the {len(regular)} without a corner, "
          f"{n_regular_claims} claim {ACCURACY:.0%}. Of all {len(claiming)} that claim it, "
          f"{n_honest} have it, {len(claiming) - len(errors)} have no reference, and the largest "
          f"error is {errors.max():.2%}. {len(ratios)} errors "
          f"exceed {MEASURABLE_ERROR:.1%}, and {n_close} of their estimates are within a factor "
          f"of {TYPICAL_FACTOR}; the median is {np.median(ratios):.2f} times the error.")
    return 0 if (n_honest >= HONEST_SHARE * len(claiming) and errors.max() <= LARGEST_ERROR
                 and n_regular_claims >= CLAIMING_SHARE * len(regular)
                 and 2 * n_close > len(ratios)) else 1


if __name__ == "__main__":
    sys.exit(main())
