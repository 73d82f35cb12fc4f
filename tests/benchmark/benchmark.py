"""Measures the figures of doc/performance.md, as ratios within this one run."""
import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "source" / "python"))
from kinkband.bands import count_sign_changes  # noqa: E402

SOLVER = os.environ.get("KINKBAND", str(ROOT / "build" / "kinkband"))
ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
CONVERGED_STRESS = 562.3  # At the end, with 8 boundaries; see doc/verification.md.
Figures = dict[str, Any]


def output_of(*command: str) -> str:
    process = subprocess.run(command, env=ONE_THREAD, capture_output=True, text=True)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} has failed:\n{process.stderr}")
    return process.stdout


def ours(cells: str, settings: Figures, ranks: int = 1, case: str = "compression") -> Figures:
    settings = {"Mesh/Subdivisions": cells, "Output/Field interval": 0, **settings}
    launcher = ["mpirun", "--allow-run-as-root", "-np", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        output_of(*launcher, SOLVER, str(ROOT / "parameters" / f"{case}.prm"), "--output", folder,
                  *(f"--set={name}={value}" for name, value in settings.items()))
        figures: Figures = json.loads(Path(folder, "summary.json").read_text())
        figures["last"] = list(csv.DictReader(Path(folder, "history.csv").open()))[-1]
        if settings["Output/Field interval"]:
            figures["boundaries"] = count_sign_changes(folder)
    figures["stress"] = -float(figures["last"]["force_top_y"]) / figures["boundary_areas"]["top"]
    figures["memory"] = figures["peak_memory_mb"] - figures["idle_memory_mb"]
    return figures


def peer(element: str, cells: str) -> Figures:
    program = str(Path(__file__).with_name("peer.py"))
    text = output_of(sys.executable, program, element, *cells.split(","))
    return {**json.loads(text.splitlines()[-1]), "boundaries": 8}


def fastest(rounds: int, *contestants: Callable[[], Figures]) -> list[Figures]:
    """The contestants take turns, so that a busy spell of the machine hits all."""
    results = [[run() for run in contestants] for _ in range(rounds)]
    return [min(runs, key=lambda run: float(run["solve_seconds"])) for runs in zip(*results)]


def compare_times(label: str, first: Figures, second: Figures, target: str) -> None:
    a, b = first["solve_seconds"], second["solve_seconds"]
    print(f"{label}: {a:.3g} s / {b:.3g} s = {a / b:.2f} (target: {target})", flush=True)


def speed() -> None:
    runs = []
    for cells, rounds in (("34,61", 5), ("108,193", 2)):
        plain, rival, writing = fastest(
            rounds, lambda: ours(cells, {}), lambda: peer("Q1", cells),
            lambda: ours(cells, {"Output/Field interval": 1}))
        print(f"Q1 {cells}: stress {plain['stress']:.2f} after {plain['newton_iterations']} Newton "
              f"iterations; the peer's {rival['stress']:.2f} after {rival['newton_iterations']}")
        compare_times("  ours / peer", plain, rival, "at most 1, aim 0.5")
        compare_times("  with fields / without", writing, plain, "at most 1.3")
        runs.append(plain)
    small, large = runs
    compare_times("Ten times the unknowns, time", large, small, "at most 20")
    # Only the finer mesh has a branch that collapses, in step 70.
    before_forks = {"Time/Steps": 50, "Time/End time": 65.625}
    fine, coarse = fastest(3, lambda: ours("108,193", before_forks),
                           lambda: ours("34,61", before_forks))
    compare_times("  the same for the first 50 steps", fine, coarse, "at most 20")
    print(f"Ten times the unknowns, memory: {large['memory']:.0f} MB / {small['memory']:.0f} MB = "
          f"{large['memory'] / small['memory']:.1f} (target: at most 12)")
    energetic, stable = fastest(3, lambda: ours("34,61", {}, case="energetic"),
                                lambda: ours("34,61", {}))
    compare_times("energetic / stable", energetic, stable, "at most 10")


def accuracy() -> None:
    def first_accurate(name: str, run: Callable[[str], Figures], meshes: list[str]) -> Figures:
        for cells in meshes:
            result = run(cells)
            error = result["stress"] / CONVERGED_STRESS - 1
            print(f"{name} {cells}: {result['boundaries']} boundaries, stress error {error:.2%}")
            if result["boundaries"] == 8 and abs(error) < 0.005:
                return fastest(2, lambda: run(cells))[0]
        sys.exit(f"{name} has not reached 0.5%.")

    quadratic = {"Mesh/Element": "Q2", "Output/Field interval": 76}
    compare_times(
        "Time to 0.5%, ours / peer",
        first_accurate("ours Q2", lambda cells: ours(cells, quadratic),
                       ["6,24", "7,28", "8,32", "10,40", "12,48"]),
        first_accurate("peer P1", lambda cells: peer("P1", cells),
                       ["68,122", "76,136", "84,150", "92,164", "102,183"]), "at most 0.2")


def ranks() -> None:
    through_onset = {"Time/End time": 21, "Time/Steps": 8}
    one, two = fastest(2, lambda: ours("208,368", through_onset),
                       lambda: ours("208,368", through_onset, ranks=2))
    compare_times(f"{one['max_dofs']} unknowns, 1 rank / 2 ranks", one, two, "at least 1.6")


def large() -> None:
    """Bands are seeded at 10 mm of shortening. Step 1 relaxes them, and step 2 is counted."""
    kinked = {"Initial state/Slip": "0.5*cos(7*pi*y/75)*sin(pi*x/42)", "Time/End time": 2,
              "Time/Steps": 2, "Boundary top/Displacement y": "-10 - 0.24*t", "Mesh/Element": "Q1"}
    series = [("compression", "iterative", ["54,96", "108,192", "216,384", "432,768"]),
              ("compression", "automatic", ["432,768"]),
              ("block", "iterative", ["12,22,22", "17,30,30", "24,42,42", "34,60,60"])]
    for case, solver, meshes in series:
        for cells in meshes:
            run = ours(cells, {**kinked, "Solver/Linear solver": solver}, 2, case)
            last = run["last"]
            print(f"{cells}, {solver}: {run['max_dofs']} unknowns, slip {last['max_slip']:.4}, "
                  f"{last['linear_iterations']} linear iterations in {last['newton_iterations']} "
                  f"Newton iterations and the stability test; in all "
                  f"{run['linear_iterations'] / run['linear_solves']:.1f} for each solve, "
                  f"{run['solve_seconds']:.0f} s, {run['peak_memory_mb']:.0f} MB", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, accuracy, ranks, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(parts)}")
    for name in chosen:
        parts[name]()
