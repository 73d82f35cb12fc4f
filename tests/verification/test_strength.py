"""Strengths and jumps, against the algebraic column and a program that follows the path."""
import numpy as np
import pytest

from harness import COMPRESSION, report, solve
from laminate import COLUMN, COUPON
from meshes import write_grid

COARSE = {"Mesh/Subdivisions": "16, 32", "Output/Field interval": 0}
STOP = {"Time/Stop at strength": "on"}
RIGID = {"Material/E1": 1e8, "Material/nu12": 0, "Material/nu23": 0}


def strength(result):
    return result.summary["strength"]["stress"]


@pytest.fixture(scope="module")
def coupon(tmp_path_factory):
    return solve(COUPON, tmp_path_factory.mktemp("coupon"), COARSE)


@pytest.mark.quick
@pytest.mark.parametrize("angle, real, rigid", [(1, 2245.82, 2085.50), (2, 1381.22, 1300.57),
                                                (4, 785.41, 745.47)])
def test_uniform_misalignment(run, angle, real, rigid):
    column = {**COLUMN, "Material/Misalignment": angle}
    found = [strength(run(column)),
             strength(run({**column, **RIGID, "Boundary top/Displacement y": "-2e-6*t"}))]
    report(f"column at {angle} degrees", errors=np.divide(found, [real, rigid]) - 1)
    assert found == pytest.approx([real, rigid], rel=1e-3)


@pytest.mark.parametrize("cells, expected", [
    ("16, 32", 1515.8), ("32, 64", 1486.6), pytest.param("48, 96", 1484.0, marks=pytest.mark.long)])
def test_the_coupon_stops_at_its_strength(run, cells, expected):
    result = run({"Mesh/Subdivisions": cells, "Output/Field interval": 100, **STOP}, COUPON,
                 ranks=2)
    report(f"coupon {cells}", strength=strength(result))
    assert strength(result) == pytest.approx(expected, rel=1e-3)
    assert result.stress[-1] == pytest.approx(strength(result), rel=1e-4)
    assert result.summary["status"] == "finished" and result.summary["warnings"] == []
    assert result.frames()[-1][0] == result["time"][-1] < 0.71


def test_refinement_from_a_coarse_mesh_finds_the_converged_strength(run):
    result = run({"Mesh/Subdivisions": "8, 16", "Refinement/Levels": 3, **STOP}, COUPON, ranks=2)
    assert strength(result) == pytest.approx(1483, rel=5e-3)
    assert result.summary["max_dofs"] < 12000


def test_the_coupon_jumps_once_and_then_softens(coupon):
    jump, = coupon.summary["jumps"]
    assert coupon.summary["warnings"] == [] and "Warning" not in coupon.log
    assert coupon["time"] == pytest.approx(np.linspace(0, 1, 26))
    assert jump["load_before"] == coupon.summary["strength"]["load"] and not jump["lower_bound"]
    # The limits of Viscosity = 0.02 and 0.002, in whole steps with 0.01 of slip at most.
    assert [jump["load_after"], coupon.stress[-1]] == pytest.approx([365, 309.4], rel=1e-2)
    lost = jump["energy_released"] - jump["energy_dissipated"]
    report("coupon", unexplained=(coupon["energy_residual"][-1] + lost) / lost)
    assert -coupon["energy_residual"][-1] == pytest.approx(lost, rel=2e-3)
    assert np.isnan(coupon["lowest_eigenvalue"]).all()
    assert coupon.summary["instability_time"] is None


@pytest.mark.long
@pytest.mark.parametrize("settings", [
    {"Time/Steps": 1}, {"Time/Steps": 5}, {"Time/Steps": 50}, {"Time/Step to jumps": "off"},
    {"Time/Largest slip increment": 0.1}], ids=str)
def test_the_strength_does_not_depend_on_the_steps(run, coupon, settings):
    result = run({**COARSE, **settings}, COUPON)
    assert strength(result) == pytest.approx(strength(coupon), rel=5e-4)
    assert result.summary["jumps"][0]["load_after"] == pytest.approx(
        coupon.summary["jumps"][0]["load_after"], rel=1e-2)


def test_a_run_that_stopped_at_the_strength_resumes_on_other_ranks(tmp_path, coupon):
    solve(COUPON, tmp_path, {**COARSE, **STOP})
    again = solve(COUPON, tmp_path, {**COARSE, **STOP}, flags=["--resume"])
    assert strength(again) == strength(coupon) and again["time"][-1] < 0.7
    resumed = solve(COUPON, tmp_path, COARSE, flags=["--resume"], ranks=2)
    assert strength(resumed) == strength(coupon) and len(resumed.summary["jumps"]) == 1
    assert resumed.stress[-1] == pytest.approx(coupon.stress[-1], rel=2e-3)


def test_refinement_lowers_the_strength_towards_the_converged_one(run):
    coarse = {**COARSE, **STOP, "Mesh/Subdivisions": "8, 16"}
    refined = run({**coarse, "Refinement/Levels": 2, "Refinement/Tolerance": 0.003}, COUPON,
                  ranks=2)
    assert 1483 < strength(refined) < 1500 and strength(run(coarse, COUPON)) > 1550


def test_a_given_slip_that_relaxes_under_load_is_no_strength(run):
    result = run({"Mesh/Subdivisions": "17, 30", "Time/End time": 2, "Time/Steps": 2,
                  "Initial state/Slip": "0.1*cos(7*pi*y/75)*sin(pi*x/42)",
                  "Boundary top/Displacement y": "-14 - 0.24*t"}, COMPRESSION)
    assert result.stress[1] < result.stress[0] and result.summary["strength"] is None


def test_a_state_left_before_its_limit_gives_a_lower_bound(run):
    small = {**COARSE, "Mesh/Subdivisions": "6, 12", "Time/Steps": 10}
    early = run({**small, "Solver/Solution concept": "stable"}, COUPON)
    assert strength(early) < 0.9 * strength(run(small, COUPON))
    warning, = early.summary["warnings"]
    assert early.summary["strength"]["lower_bound"] and "lower bound" in warning
    assert early.summary["instability_time"] is None


@pytest.mark.quick
def test_flawless_layers_are_pointed_out_and_buckle_near_g12(run):
    column = {**COLUMN, "Mesh/Subdivisions": "1, 4", "Boundary top/Displacement x": 0}
    result = run({**column, "Time/End time": 0.5})
    warning, = result.summary["warnings"]
    assert result.summary["strength"] is None and result.stress[-1] > 2500
    assert "no flaw" in warning and "Misalignment" in warning and warning in result.log
    assert "the mesh decides" in run({**column, "Time/End time": 0.9}).summary["warnings"][1]


@pytest.mark.quick
@pytest.mark.parametrize("steps_to_jumps", ["on", "off"])
def test_a_collapse_under_a_dead_load_is_at_the_largest_load_of_a_pushed_top(run, steps_to_jumps):
    column = {**COLUMN, "Material/Misalignment": 2, "Material/Hardening coefficient": 300,
              "Time/Step to jumps": steps_to_jumps}
    pushed = run(column)
    result = run({**column, "Boundary top/Displacement y": "", "Time/Steps": 7,
                  "Boundary top/Traction y": "-1500*t"})
    jump, = result.summary["jumps"]
    assert strength(result) == pytest.approx(1381.22, rel=5e-4) == strength(pushed)
    assert jump["displacement_after"] > 5 * jump["displacement_before"]
    assert result.summary["load_drops"] == []
    assert result.summary["onset_time"] == jump["start_time"]
    assert float(result.log.splitlines()[3].split()[3]) == pytest.approx(1.5 / 7, rel=1e-5)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_clamped_arch_snaps_at_the_load_of_beam_theory(run, tmp_path, ranks):
    """Half of a shallow arch in the shape of its buckling mode, which a load of that shape keeps.

    With the rise h and the crown's height w, the amplitude of the load is
    E d (2π/L)⁴ / 2 · [d² (h − w) / 12 + w (h² − w²) / 16].
    """
    span, rise, depth, modulus = 200, 2, 1, 1e5
    mesh = write_grid(tmp_path / "arch.msh", (40, 1), lambda p: [
        span / 2 * p[0], rise * (1 - np.cos(np.pi * p[0])) / 2 + depth * p[1]])
    w = np.linspace(0, rise, 10001)
    limit = modulus * depth * (2 * np.pi / span)**4 / 2 * max(
        depth**2 * (rise - w) / 12 + w * (rise**2 - w**2) / 16)
    result = run({"Mesh/File": mesh, "Mesh/Element": "Q2", "Material/Slip": "off",
                  "Material/Law": "stress-free neo-Hookean", "Material/Layer coefficient": 0,
                  "Material/Shear coefficient": modulus / 4, "Material/Volumetric coefficient": 0,
                  "Boundary left/Displacement x": 0, "Boundary left/Displacement y": 0,
                  "Boundary right/Displacement x": 0, "Time/Steps": 7, "Time/End time": 1.2,
                  "Body force/y": f"{limit / depth}*t*(cos(2*pi*x/{span}) - 1e-6)"}, ranks=ranks)
    jump, = result.summary["jumps"]
    report("arch", error=jump["start_time"] - 1)
    assert result.summary["strength"]["time"] == pytest.approx(1, rel=5e-3)
    assert result["displacement_right_y"][-1] < -rise and jump["energy_released"] > 0
