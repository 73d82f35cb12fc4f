"""Multigrid gives what Cholesky factors give, at an effort that depends on no mesh or ranks."""
import pytest

from harness import report, solve
from laminate import COUPON

ITERATIVE = {"Solver/Linear solver": "iterative"}
FLAT = {"Mesh/Subdivisions": "4, 8", "Time/Steps": 4, "Time/Stop at strength": "on",
        "Output/Field interval": 0}
BLOCK = {**FLAT, "Dimension": 3, "Mesh/Size": "1, 2, 0.5", "Mesh/Subdivisions": "2, 4, 1",
         "Boundary bottom/Displacement z": 0, "Boundary top/Displacement z": 0,
         "Boundary top/Displacement y": "-0.04*t"}
CASES = {
    "refined": {**FLAT, "Refinement/Levels": 2},
    "friction and pressure": {**BLOCK, "Material/Friction coefficient": 0.1,
                              "Boundary left/Pressure": "40*t", "Boundary right/Pressure": "40*t"},
    "refined plies": {**BLOCK, "Material/Layup": "[45/0]", "Refinement/Levels": 1,
                      "Time/End time": 0.4},
    "periodic": {**BLOCK, "Boundary back/Periodic with": "front"},
    "wall": {**FLAT, "Wall side/Touches": "left", "Wall side/Point": "0, 0",
             "Wall side/Normal": "1, 0", "Wall side/Friction coefficient": 0.2},
    "free slip tested": {**FLAT, "Solver/Free-slip test": "on"},
    "one cell": {**BLOCK, "Mesh/Subdivisions": "1, 1, 1", "Material/Misalignment": 10}}


def iterations(result):
    return result.summary["linear_iterations"] / result.summary["linear_solves"]


def course(result, column):
    """A column up to the strength, or to the end if there is none."""
    for event in result.summary["events"]:
        if event["kind"] == "strength":
            return [*result[column][:-1], float(event["record"][column] or "nan")]
    return list(result[column])


@pytest.mark.parametrize("name, ranks", [
    pytest.param("refined", 3, marks=pytest.mark.quick), ("friction and pressure", 1),
    ("refined plies", 2), ("periodic", 2), ("wall", 1), ("free slip tested", 1), ("one cell", 2)])
def test_multigrid_and_factors_agree(run, name, ranks):
    direct = run({**CASES[name], "Solver/Linear solver": "direct"}, COUPON)
    iterative = run({**CASES[name], **ITERATIVE}, COUPON, ranks=ranks)
    report(name, iterations=iterations(iterative))
    assert direct["max_slip"][-1] > 1e-3
    assert iterative["n_dofs"].tolist() == direct["n_dofs"].tolist()
    # The last row is the last stable state, which is located only to Time/Tolerance. It may lie
    # behind the strength. So the strength's own record takes its place.
    for column, tolerance in [("time", 1e-6), ("force_top_y", 1e-6), ("stored_energy", 1e-6),
                              ("lowest_eigenvalue", 1e-3)]:
        assert course(iterative, column) == pytest.approx(
            course(direct, column), rel=tolerance, abs=1e-9, nan_ok=True), column
    assert iterative["time"][-1] == pytest.approx(direct["time"][-1], rel=1e-3)


def test_a_resumed_run_gives_the_same_loads(tmp_path):
    case = {**BLOCK, **ITERATIVE, "Output/Checkpoint interval": 1}
    whole = solve(COUPON, tmp_path / "whole", case)
    solve(COUPON, tmp_path / "parts", {**case, "Time/End time": 0.5, "Time/Steps": 2})
    resumed = solve(COUPON, tmp_path / "parts", case, flags=["--resume"])
    assert "Resuming after step 2" in resumed.log
    assert resumed["force_top_y"] == pytest.approx(whole["force_top_y"], rel=1e-9, abs=1e-9)


@pytest.mark.long
def test_the_iterations_hold_on_a_finer_mesh_and_on_more_ranks(run):
    coarse, fine, spread = (
        run({**BLOCK, **ITERATIVE, "Mesh/Subdivisions": cells}, COUPON, ranks=ranks)
        for cells, ranks in (("4, 8, 2", 1), ("8, 16, 4", 1), ("4, 8, 2", 8)))
    counts = [iterations(result) for result in (coarse, fine, spread)]
    report("iterations for each solve", counts=counts)
    assert max(counts) < 1.3 * counts[0]
    assert spread.stress == pytest.approx(coarse.stress, rel=1e-6, abs=1e-9)


@pytest.mark.long
def test_many_ranks_coarsen_a_large_linear_problem_further(run):
    case = {**FLAT, "Mesh/Subdivisions": "60, 120", "Time/End time": 0.6, "Time/Steps": 2}
    direct = run({**case, "Solver/Linear solver": "direct"}, COUPON)
    factorised, spread = (run({**case, **ITERATIVE}, COUPON, ranks=ranks) for ranks in (4, 5))
    report("iterations", two_levels=iterations(factorised), three_levels=iterations(spread))
    # Only ML's inexact coarse solve costs further iterations.
    assert 1.1 < iterations(spread) / iterations(factorised) < 2
    assert direct["max_slip"][-1] > 1e-3
    assert spread["force_top_y"] == pytest.approx(direct["force_top_y"], rel=1e-6, abs=1e-9)
