"""Runs seeded random cases through their jumps, and fails if a step stays unsolved.

Usage: sweep.py [--cases N] [--first SEED] [--keep FOLDER]
"""
import argparse
import random
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import Result, attempt

G12 = 1000


def resistance(draw, sigma):
    n = draw.uniform(3, 8)
    return draw.choice([
        sigma,
        f"{sigma}*(1 + {draw.uniform(0.5, 10):.3g}*kappa)",
        f"{sigma}*(2 - exp(-kappa/{draw.uniform(0.01, 0.2):.3g}))",
        f"{sigma}*(kappa/0.01)^(1/{n:.3g})"])


def random_case(seed):
    draw = random.Random(seed)
    element = draw.choice(["Q1", "P1", "Q2", "Q2"])
    is_3d = element != "P1" and draw.random() < 0.15
    across = draw.randint(3, 4) if is_3d else draw.randint(4, 7)
    across *= 1 if element == "Q2" else 2
    stiffness = 5 * 20**draw.random()
    sigma = round(G12 * draw.uniform(0.005, 0.03), 2)
    angle = draw.uniform(3, 8)
    # Some times the shortening at Budiansky's load, and enough for a band to turn.
    travel = 2 * draw.uniform(2, 3.5) / stiffness / (1 + angle / 57.3 * G12 / sigma) + 0.01
    path = draw.choice(["0, 0; 1, 1", "0, 0; 0.5, 1; 0.75, 0.2; 1, 1.1", "0, 0; 0.5, 1; 1, -0.1"])
    case = {
        "Dimension": 3 if is_3d else 2, "Mesh/Element": element,
        "Mesh/Size": "1, 2" + ", 0.3" * is_3d,
        "Mesh/Subdivisions": f"{across}, {2 * across}" + ", 1" * is_3d,
        "Material/Law": "orthotropic", "Material/G12": G12, "Material/E1": round(G12 * stiffness),
        "Material/E2": round(G12 * draw.uniform(1, 2.5)), "Material/nu12": 0.3,
        "Material/nu23": 0.4, "Material/Slip resistance": resistance(draw, sigma),
        "Material/Friction coefficient": draw.choice([0, 1, 1, 1]) * round(draw.uniform(0, 0.6), 2),
        "Material/Gradient coefficient": round(draw.uniform(0.1, 1), 2),
        "Field noise/Standard deviation": round(draw.uniform(0, 1), 2),
        "Field noise/Correlation lengths": "0.4, 0.5", "Field noise/Seed": seed,
        "Material/Misalignment":
            f"noise(x, y) + {angle:.3g}*exp(-((x - 0.5)/0.5)^2 - ((y - 1)/0.3)^2)",
        "Table path/Points": path, "Time/Steps": 4 * draw.randint(2, 8),
        "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
        "Boundary top/Displacement x": 0, "Boundary top/Displacement y": f"-{travel:.3g}*path(t)",
        "Refinement/Levels": int(not is_3d and draw.random() < 0.15), "Output/Field interval": 0}
    if is_3d:
        case["Boundary back/Displacement z"] = 0
    if draw.random() < 0.3:
        case["Boundary left/Displacement x"] = case["Boundary right/Displacement x"] = 0
    return case


def run_case(seed, folder):
    """Returns the summary, or None after printing why there is none."""
    empty = folder / f"{seed}.prm"
    empty.touch()
    process = attempt(empty, folder / str(seed), random_case(seed))
    if process.returncode != 0:
        print(f"{seed}: {process.stderr.strip()}", flush=True)
        return None
    summary = Result(folder / str(seed)).summary
    print(f"{seed}: {len(summary['jumps'])} jump(s), {summary['newton_iterations']} Newton "
          f"iterations, {summary['solve_seconds']:.1f} s", flush=True)
    return summary


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", type=Path, help="a folder for the results")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        seeds = range(arguments.first, arguments.first + arguments.cases)
        solved = [each for each in pool.map(lambda seed: run_case(seed, folder), seeds) if each]
    print(f"{len(solved)} of {arguments.cases} cases are solved; "
          f"{sum(bool(each['jumps']) for each in solved)} of them jump, "
          f"{sum(len(each['jumps']) for each in solved)} times in all.")
    return 0 if len(solved) == arguments.cases else 1


if __name__ == "__main__":
    sys.exit(main())
