"""Measures the figures of doc/performance.md, as ratios within this one run."""
import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

from contestants import (BUILD, HERE, RELEASE, ROOT, SOLVER, Figures, compare_times, fastest, ours,
                         output_of, peer, release, released, report_with, with_library)

EXAMPLES = ROOT / "parameters"
COMPRESSION = EXAMPLES / "compression.prm"
COUPON = ROOT / "tests" / "verification" / "coupon.prm"
LAMINATE = HERE / "laminate.prm"
STOP: Figures = {"Time/Stop at strength": "on"}
# See doc/verification.md. The first is at the end of the paper's test, with 8 boundaries.
CONVERGED_STRESS, CONVERGED_STRENGTH = 562.3, 1483
# These are the last cycles of runs with Refinement/Accuracy = 0.003.
CONVERGED_LAMINATE, CONVERGED_BLOCK = 595.5, 1748
BLOCK: Figures = {
    "Dimension": 3, "Mesh/Size": "1, 2, 0.5", "Boundary bottom/Displacement z": 0,
    "Boundary top/Displacement z": 0, "Boundary top/Displacement y": "-0.04*t",
    "Material/Misalignment": "3*exp(-((x - 0.5)/0.3)^2 - ((y - 1)/0.2)^2 - (z/0.3)^2)"}
OPEN_HOLE_STRENGTH = 339.1


def strength_of(run: Figures) -> float:
    return float(run["strength"]["stress"])


def describe(label: str, run: Figures) -> Figures:
    print(f"{label}: {run['max_dofs']} unknowns, strength {strength_of(run):.2f}, "
          f"{run['newton_iterations']} Newton iterations, "
          f"{run['linear_iterations'] / run['linear_solves']:.1f} iterations for each of "
          f"{run['linear_solves']} solves, {run['solve_seconds']:.3g} s, "
          f"{run['peak_memory_mb']:.0f} MB", flush=True)
    return run


def strength() -> None:
    own, rival = fastest(2, lambda: ours(COUPON, "32,64", STOP),
                         lambda: peer("coupon", "Q2", "32,64"))
    print(f"The coupon's strength: {strength_of(own):.1f}; the peer's {rival['stress']:.1f}")
    compare_times("  ours / peer", own, rival, "at most 0.1, aim 0.05")
    for solver in ("direct", "iterative"):
        chosen = {"Solver/Linear solver": solver}
        small, large = fastest(2, lambda: ours(COUPON, "16,32", chosen),
                               lambda: ours(COUPON, "50,100", chosen))
        compare_times(f"Through the jump, {solver}, {large['max_dofs']} / {small['max_dofs']} "
                      "unknowns", large, small, "at most 15")


def plane() -> None:
    """The cases are those of the last release, which have no refinement cycles."""
    old = release()
    examples = old.parents[1] / "parameters"
    runs: list[tuple[Path, Figures, str]] = [
        (HERE / "stack.prm", {}, "at most 0.6, aim 0.4"),
        (examples / "experiment.prm", {}, "at most 0.6, aim 0.4"),
        (examples / "coupon.prm", {}, "at most 1"), (examples / "coupon.prm", STOP, "at most 1"),
        (COMPRESSION, {}, "at most 1")]
    for case, end, target in runs:
        now, then = fastest(3, lambda: ours(case, "", end), lambda: ours(case, "", end, solver=old))
        compare_times(f"{case.name}{' to its strength' * bool(end)}, now / {RELEASE}", now, then,
                      target)


def cycles() -> None:
    now, then = fastest(2, lambda: ours(EXAMPLES / "laminate.prm", "", {}),
                        lambda: released("laminate.prm", {}))
    print(f"laminate.prm: {strength_of(now):.1f} ± {now['mesh_error']['estimate']:.2%}; "
          f"{RELEASE} gives {strength_of(then):.1f} without an estimate")
    compare_times(f"  now / {RELEASE}", now, then, "at most 1.5, aim 0.5")


def refinement() -> None:
    """A uniform mesh is credited with the one run that is right, as if its size were known."""
    contests: list[tuple[str, Path, str, Figures, float, list[str]]] = [
        ("The coupon", COUPON, "8,16", {}, CONVERGED_STRENGTH,
         [f"{n},{2 * n}" for n in range(16, 64, 2)]),
        ("The laminate", EXAMPLES / "laminate.prm", "24,10", {}, CONVERGED_LAMINATE,
         [f"24,{n}" for n in (480, 640, 800)]),
        ("The block", COUPON, "4,8,2", BLOCK, CONVERGED_BLOCK,
         [f"{2 * n},{4 * n},{n}" for n in range(6, 20, 2)])]
    for label, case, start, changes, converged, meshes in contests:
        settings = {**STOP, **changes}
        adaptive = ours(case, start, {**settings, "Refinement/Accuracy": 0.01})
        for cells in meshes:
            uniform = ours(case, cells, {**settings, "Refinement/Accuracy": 0})
            if abs(strength_of(uniform) / converged - 1) <= 0.01:
                break
        print(f"{label} converges to {converged}. From {start}: {strength_of(adaptive):.1f} ± "
              f"{adaptive['mesh_error']['estimate']:.2%} with {adaptive['max_dofs']} unknowns. "
              f"On {cells}: {strength_of(uniform):.1f} with {uniform['max_dofs']}.")
        compare_times("  Time to 1%, cycles / uniform", adaptive, uniform, "at most 1")


def paper() -> None:
    runs = []
    for cells, rounds in (("34,61", 5), ("108,193", 2)):
        plain, rival, writing = fastest(
            rounds, lambda: ours(COMPRESSION, cells, {}), lambda: peer("compression", "Q1", cells),
            lambda: ours(COMPRESSION, cells, {"Output/Field interval": 1}))
        print(f"Q1 {cells}: stress {plain['stress']:.2f} after {plain['newton_iterations']} Newton "
              f"iterations; the peer's {rival['stress']:.2f} after {rival['newton_iterations']}")
        compare_times("  ours / peer", plain, rival, "at most 0.5")
        compare_times("  with fields / without", writing, plain, "at most 1.3")
        runs.append(plain)
    small, large = runs
    compare_times("Ten times the unknowns, time", large, small, "at most 15")
    # Only the finer mesh has a branch that collapses, in step 70.
    before_forks = {"Time/Steps": 50, "Time/End time": 65.625}
    fine, coarse = fastest(3, lambda: ours(COMPRESSION, "108,193", before_forks),
                           lambda: ours(COMPRESSION, "34,61", before_forks))
    compare_times("  the same for the first 50 steps", fine, coarse, "at most 15")
    print(f"Ten times the unknowns, memory: {large['memory']:.0f} MB / {small['memory']:.0f} MB = "
          f"{large['memory'] / small['memory']:.1f} (target: at most 12)")
    iterative = {"Solver/Linear solver": "iterative", "Mesh/Element": "Q2"}
    fine, coarse = fastest(2, lambda: ours(COMPRESSION, "54,96", iterative),
                           lambda: ours(COMPRESSION, "17,30", iterative))
    compare_times("The same unknowns on Q2 with multigrid, time", fine, coarse, "at most 15")
    energetic, stable = fastest(3, lambda: ours(EXAMPLES / "energetic.prm", "34,61", {}),
                                lambda: ours(COMPRESSION, "34,61", {}))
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
        first_accurate("ours Q2", lambda cells: ours(COMPRESSION, cells, quadratic),
                       ["6,24", "7,28", "8,32", "10,40", "12,48"]),
        first_accurate("peer P1", lambda cells: peer("compression", "P1", cells),
                       ["68,122", "76,136", "84,150", "92,164", "102,183"]), "at most 0.2")


def ranks() -> None:
    runs = [describe(f"The laminate on {n} ranks", ours(LAMINATE, "13,26,6", {}, ranks=n))
            for n in (1, 2, 8)]
    compare_times("  1 rank / 2 ranks", runs[0], runs[1], "at least 1.7")
    one, two = fastest(2, lambda: ours(COUPON, "92,184", STOP),
                       lambda: ours(COUPON, "92,184", STOP, ranks=2))
    compare_times(f"The coupon's strength with {one['max_dofs']} unknowns, 1 rank / 2 ranks", one,
                  two, "at least 1.6")


def libraries() -> None:
    cases = {"coupon": (COUPON, "32,64"), "the paper's test": (COMPRESSION, "68,122")}
    for name, label in (("cholmod", "coupon"), ("mumps", "coupon"), ("deal_ii_cg", "coupon"),
                        ("deal_ii_cg", "the paper's test"), ("anasazi", "the paper's test")):
        rival = with_library(name)
        theirs, own = fastest(2, lambda: ours(*cases[label], {}, solver=rival),
                              lambda: ours(*cases[label], {}))
        compare_times(f"{label}, with {name} / with our own", theirs, own, "at least 1.2")
        for key in ("stress", "onset_time", "linear_iterations", "factorisations"):
            print(f"  {key}: {theirs[key]:.6g} and {own[key]:.6g}")


def deal_ii() -> None:
    output_of("cmake", "--build", BUILD, "--target", "deal_ii_parts")
    print(output_of(BUILD / "deal_ii_parts", LAMINATE), end="", flush=True)


def laminate() -> None:
    own, rival = describe("The laminate", ours(LAMINATE, "13,26,6", {})), peer(
        "laminate", "Q2", "13,26,6")
    print(f"The peer, with {rival['preconditioner']}: strength {rival['stress']:.2f}, "
          f"{rival['newton_iterations']} Newton iterations")
    compare_times("  ours / peer", own, rival, "at most 0.1, aim 0.05")


def growth() -> None:
    runs = {(system, cells): describe(f"{system} {cells}", ours(
        LAMINATE, cells, {"Material/Slip system": system}, ranks=2))
        for system in ("single", "plies") for cells in ("12,24,6", "25,50,12")}
    for system in ("single", "plies"):
        compare_times(f"Eight times the unknowns, {system}", runs[system, "25,50,12"],
                      runs[system, "12,24,6"], "at most 11")


def cluster() -> None:
    one = describe("One rank", ours(LAMINATE, "12,24,6", {}))
    eight = describe("Eight ranks with as much each", ours(LAMINATE, "25,50,12", {}, ranks=8))
    least, most = min(eight["rank_memories"]), max(eight["rank_memories"])
    print(f"  each has {least:.0f} to {most:.0f} MB, or at most "
          f"{most / one['rank_memories'][0]:.2f} times what the one has (target: near 1)")


def open_hole() -> None:
    for levels, budget in ((0, 0), (1, 200000), (2, 600000)):
        run = ours(EXAMPLES / "measured" / "open-hole.prm", "",
                   {"Refinement/Levels": levels, "Refinement/Unknowns budget": budget}, ranks=2)
        failure, seconds = run["failure"], run["solve_seconds"]
        print(f"The open hole with {levels} levels, {run['max_dofs']} unknowns: {failure['cause']} "
              f"at {failure['stress']:.1f}, or {failure['stress'] / OPEN_HOLE_STRENGTH:.2f} of "
              f"NCAMP's; {seconds:.0f} s = {seconds / 3600:.2f} h (target: at most 1)", flush=True)


def plate() -> None:
    """The coupon stops before its jump, and notched.prm as it stands follows its own to the end."""
    case = EXAMPLES / "notched.prm"
    whole, stopped, coupon, old_coupon = fastest(
        3, lambda: ours(case, "", {}),
        lambda: ours(case, "", {**STOP, "Time/Stop at load drop": 0}),
        lambda: ours(EXAMPLES / "coupon.prm", "", STOP), lambda: released("coupon.prm", STOP))
    for label, run in (("stopped at its strength", stopped), ("through its jump", whole)):
        print(f"The plate with a hole, {label}: {run['ultimate']['stress']:.1f} ± "
              f"{run['mesh_error']['estimate']:.2%}, with {run['max_dofs']} unknowns")
        compare_times("  its time / the coupon's strength", run, coupon, "at most 5")
        compare_times(f"  its time / that strength on {RELEASE}", run, old_coupon, "at most 5")


def averaging() -> None:
    """All runs have the same mesh and steps, as none stops at a criterion. The hole is 6.35 mm."""
    def run(length: float) -> Figures:
        return ours(EXAMPLES / "measured" / "open-hole.prm", "", {
            "Refinement/Levels": 0, "Time/Stop at failure": "off", "Time/End time": 0.5,
            "Criterion matrix_cracking/Averaging length": length,
            "Criterion delamination/Averaging length": length / 2})

    lengths = (0.5, 6.35)
    plain, *averaged = fastest(3, *(partial(run, length) for length in (0, *lengths)))
    for length, each in zip(lengths, averaged):
        compare_times(f"The open hole, averaged over {length} mm / not", each, plain,
                      "at most 1.11")


def millions() -> None:
    describe("The laminate on two ranks", ours(LAMINATE, "40,80,19", {}, ranks=2))


def solvers() -> None:
    for case, cells in ((LAMINATE, "4,8,2"), (LAMINATE, "6,12,3"), (LAMINATE, "8,16,4"),
                        (COUPON, "32,64"), (COUPON, "64,128")):
        automatic, *both = fastest(2, *(
            partial(ours, case, cells, {**STOP, "Solver/Linear solver": solver})
            for solver in ("automatic", "direct", "iterative")))
        compare_times(f"{case.name} {cells}, automatic / the faster", automatic,
                      min(both, key=lambda run: float(run["solve_seconds"])), "at most 1.2")


def report() -> None:
    """Both reports are of the same result folder."""
    old = release()
    for name in ("compression", "coupon", "laminate", "block"):
        with tempfile.TemporaryDirectory() as folder:
            output_of(SOLVER, EXAMPLES / f"{name}.prm", "--output", folder)
            now, then = fastest(2, *(partial(report_with, solver, Path(folder))
                                     for solver in (SOLVER, old)))
        compare_times(f"The report of {name}.prm, now / {RELEASE}", now, then, "at most 0.33")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (
        strength, plane, cycles, refinement, paper, accuracy, ranks, libraries, deal_ii, solvers,
        laminate, growth, cluster, open_hole, plate, averaging, millions, report)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(parts)}")
    for name in chosen:
        parts[name]()
