"""Periodic pairs of any shape and scale, their forces, and jumps across them."""
import numpy as np
import pytest

from harness import ends_with, solve
from laminate import MATERIAL
from meshes import run_gmsh, write_grid

ELASTIC = {"Material/Law": "stress-free neo-Hookean", "Material/Slip": "off", "Time/Steps": 1}
BOX = {"Mesh/Size": "10, 10", "Mesh/Subdivisions": "4, 4"}
SOFT_SPOT = {"Material/Shear coefficient": "600 - 550*exp(-((x - 8)^2 + (y - 1)^2)/4)"}
CELL = {"Boundary left/Periodic with": "right", "Boundary bottom/Periodic with": "top",
        "Boundary left/Jump x": "-0.3*t", "Boundary left/Jump y": "0.5*t",
        "Boundary bottom/Jump y": "0.2*t", "Boundary pin/Point": "10, 10",
        "Boundary pin/Displacement x": "0.7*t", "Boundary pin/Displacement y": 0}


@pytest.mark.parametrize("scale, element, ranks", [(1, "Q1", 1), (1e7, "Q2", 3), (1e-7, "P1", 2)])
def test_stepped_sides_are_paired_at_any_scale(run, tmp_path, scale, element, ranks):
    def stairs(p):
        """Every second row of nodes lies beside the one below it, not above."""
        row = round(4 * p[1])
        return scale * (3 * p[0] + np.array([-(row // 2), (row + 1) // 2]))

    result = run({**ELASTIC, "Mesh/File": write_grid(tmp_path / "a.msh", (3, 4), stairs, True),
                  "Mesh/Element": element, "Boundary left/Periodic with": "right",
                  "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
                  "Body force/y": f"-{20 / scale}*t*exp(-(x/{scale})^2)", "Refinement/Levels": 1,
                  "Material/Gradient coefficient": scale**2,
                  "Output/Probes": "; ".join(f"{x * scale}, {y * scale}" for x, y in [
                      (-0.3, 1), (2.7, 4), (-1, 1.6), (2, 4.6)])}, ranks=ranks)
    first, image, second, second_image = result.probes("y") / scale
    assert [first, second] == pytest.approx([image, second_image], abs=1e-12)
    assert abs(first - second) > 1e-4


@pytest.mark.quick
@pytest.mark.parametrize("ranks", [1, 3])
def test_the_forces_of_a_pair_and_of_its_supports_are_equal_and_opposite(run, ranks):
    result = run({**ELASTIC, **BOX, **SOFT_SPOT, "Boundary bottom/Periodic with": "top",
                  "Boundary left/Displacement x": 0, "Boundary left/Displacement y": 0,
                  "Boundary right/Displacement x": 0, "Boundary right/Displacement y": "0.1*t"},
                 ranks=ranks)
    force = {side: result[f"force_{side}_y"][-1] for side in ("left", "right", "bottom", "top")}
    assert [force["right"], -force["left"]] == pytest.approx(
        2 * [2 * result["external_work"][-1] / 0.1], rel=1e-9)
    assert force["top"] == pytest.approx(-force["bottom"], rel=1e-12) and force["top"] != 0


def test_values_that_disagree_across_a_pair_need_a_jump(run):
    case = {**ELASTIC, **BOX, "Boundary bottom/Displacement x": 0,
            "Boundary bottom/Displacement y": 0, "Boundary top/Displacement y": "-0.1*t"}
    periodic = {**case, "Boundary bottom/Periodic with": "top"}
    with ends_with(2, "disagrees.*\n.*Jump y"):
        run(periodic)
    with ends_with(2, "Pressure cannot be combined with Periodic with"):
        run({**periodic, "Boundary top/Displacement y": "", "Boundary top/Pressure": "t"})
    clamped = run({**case, "Boundary top/Displacement x": 0})["force_top_y"][-1]
    for top in ("", "-0.1*t"):
        result = run({**periodic, "Boundary bottom/Jump y": "-0.1*t",
                      "Boundary top/Displacement y": top})
        assert result["force_top_y"][-1] == pytest.approx(clamped, rel=1e-8)
        assert result["force_bottom_y"][-1] == pytest.approx(-clamped, rel=1e-8)


@pytest.mark.long
@pytest.mark.quick
@pytest.mark.parametrize("dim, element, ranks", [(2, "Q1", 1), (2, "P1", 3), (3, "P1", 2),
                                                 (3, "Q2", 3)])
def test_a_uniform_cell_takes_the_strain_of_its_jumps(run, dim, element, ranks):
    solid = {"Dimension": 3, "Mesh/Size": "10, 10, 1", "Mesh/Subdivisions": "2, 2, 1",
             "Boundary back/Periodic with": "front", "Boundary pin/Point": "10, 10, 0",
             "Boundary pin/Displacement z": 0, "Mesh/Global refinements": 1} if dim == 3 else {}
    result = run({**ELASTIC, **BOX, **CELL, **solid, "Mesh/Element": element}, ranks=ranks)
    fields = result.fields()
    x, y = fields["points"].T[:2] - 10
    assert fields["displacement"][:, :2] == pytest.approx(
        np.column_stack([0.7 - 0.03 * x, 0.05 * x + 0.02 * y]), abs=1e-8)
    xx, yy, _, xy = fields["cauchy_stress"][0, :4]
    assert [result["force_right_x"][-1], result["force_right_y"][-1]] == pytest.approx(
        [10.2 * xx, 10.2 * xy], rel=1e-6)
    assert result["force_top_y"][-1] == pytest.approx(9.7 * yy - 0.5 * xy, rel=1e-6)
    assert result["displacement_right_y"][-1] - result["displacement_left_y"][-1] == (
        pytest.approx(0.5))


def test_a_cell_is_refined_and_resumed_with_its_jumps(tmp_path):
    (tmp_path / "empty.prm").touch()
    case = {**BOX, **CELL, **SOFT_SPOT, "Material/Law": "stress-free neo-Hookean", "Time/Steps": 8,
            "Material/Slip resistance": 20, "Material/Hardening coefficient": 300,
            "Solver/Solution concept": "local", "Refinement/Levels": 2,
            "Refinement/Tolerance": 0.02, "Output/Probes": "8.3, 0; 8.3, 10"}
    whole = solve(tmp_path / "empty.prm", tmp_path / "whole", case)
    solve(tmp_path / "empty.prm", tmp_path / "parts",
          {**case, "Time/Steps": 4, "Time/End time": 0.5}, ranks=3)
    parts = solve(tmp_path / "empty.prm", tmp_path / "parts", case, flags=["--resume"], ranks=2)
    assert set(whole.fields()["level"]) == {1, 2} and whole["dissipation"][-1] > 0
    assert np.diff(parts.probes("y")) == pytest.approx(0.2, abs=1e-12)
    assert parts["force_right_y"] == pytest.approx(whole["force_right_y"], rel=1e-6)
    work = sum(np.trapz(whole[force], jump * whole["time"]) for force, jump in
               [("force_right_x", -0.3), ("force_right_y", 0.5), ("force_top_y", 0.2)])
    assert work == pytest.approx(whole["external_work"][-1], rel=1e-8)


def test_a_periodic_cell_of_tetrahedra_is_split_and_refined(run, tmp_path):
    geometry = """Box(1) = {0, 0, 0, 10, 10, 10}; Mesh.MeshSizeMin = 12;
        Periodic Surface{2} = {1} Translate{10, 0, 0};
        Periodic Surface{4} = {3} Translate{0, 10, 0};"""
    result = run({**ELASTIC, **CELL, **SOFT_SPOT, "Dimension": 3, "Refinement/Levels": 1,
                  "Mesh/File": run_gmsh(tmp_path / "a.msh", geometry),
                  "Refinement/Tolerance": 0.012,
                  "Boundary pin/Point": "10, 10, 0", "Boundary pin/Displacement z": 0,
                  "Output/Probes": "; ".join(f"{x}, {y}, {z}" for z in np.linspace(0.3, 9.1, 9)
                                             for x, y in [(0, 1.3), (10, 1.3), (8.6, 0), (8.6, 10)])
                  }, ranks=2)
    left, right, bottom, top = result.probes("y").reshape(-1, 4).T
    assert right - left == pytest.approx(0.5, abs=1e-10) and np.ptp(result.fields()["level"]) == 1
    assert top - bottom == pytest.approx(0.2, abs=1e-10)


def test_the_noise_in_the_force_of_an_idle_pin_is_no_load(run):
    result = run({**ELASTIC, **BOX, **CELL, **SOFT_SPOT, "Time/Tolerance": 0.002,
                  "Solver/Linear solver": "iterative"})
    assert result.summary["ultimate"] is None and result.summary["strength"] is None


def test_supports_across_a_pair_follow_its_jump(run):
    result = run({**MATERIAL, "Mesh/Size": "0.001, 0.001", "Mesh/Subdivisions": "1, 1",
                  "Material/Gradient coefficient": 1, "Material/Misalignment": 2,
                  "Boundary left/Periodic with": "right", "Boundary left/Jump x": "1e-9*t",
                  "Boundary bottom/Displacement x": "1e-6*t*x", "Boundary bottom/Displacement y": 0,
                  "Boundary top/Displacement y": "-3e-5*t"})
    assert result.summary["strength"]["stress"] == pytest.approx(1381.22, rel=1e-3)
    assert result.summary["strength"]["boundary"] == "top"


def test_jumps_that_fit_no_uniform_strain_are_refused(run):
    halves = {f"Boundary {side}{k}/Where": f"x == {x} && y {sign} 5"
              for side, x in [("l", 0), ("r", 10)] for k, sign in enumerate("<>")}
    case = {**ELASTIC, **BOX, **halves, "Boundary l0/Periodic with": "r0",
            "Boundary l1/Periodic with": "r1", "Boundary l0/Jump x": "0.1*t",
            "Boundary pin/Point": "0, 0", "Boundary pin/Displacement x": 0,
            "Boundary pin/Displacement y": 0}
    with ends_with(2, "does not fit the others"):
        run(case)
    result = run({**case, "Boundary l1/Jump x": "0.1*t"})
    assert 0.1 * result["force_r0_x"][-1] == pytest.approx(result["external_work"][-1], rel=1e-8)
