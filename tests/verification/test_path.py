"""The strength on real rigs: that it is the driving load's, and independent of steps and ranks.

The expected loads are those of 640 whole steps, which control no error.
"""
import numpy as np
import pytest

from harness import COMPRESSION, EXAMPLES, Result, ends_with, solve
from laminate import COLUMN, COUPON
from meshes import write_grid
from sweep import check_case, run_on_two_ranks

STOP = {"Time/Stop at strength": "on"}


def specimen(size, cells, constants, resistance, misalignment, gradient, friction=0):
    names = ("E1", "E2", "G12", "nu12", "nu23")
    box = {"Mesh/Size": size, "Mesh/Subdivisions": cells} if size else {}
    return {**box, "Material/Law": "orthotropic",
            **{f"Material/{name}": value for name, value in zip(names, constants)},
            "Material/Slip resistance": resistance, "Material/Misalignment": misalignment,
            "Material/Gradient coefficient": gradient, "Material/Friction coefficient": friction,
            "Output/Field interval": 0}


def waviness(deviation, lengths, seed):
    return {"Field wave/Standard deviation": deviation, "Field wave/Correlation lengths": lengths,
            "Field wave/Seed": seed}


def clamps(travel):
    return {"Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
            "Boundary top/Displacement x": 0, "Boundary top/Displacement y": travel}


def press(width, height, travel, friction, radius=0, gap=0):
    ram = {"Wall ram/Radius": radius} if radius else {"Wall ram/Normal": "0, -1"}
    return {"Wall anvil/Touches": "bottom", "Wall anvil/Point": f"0, {-gap}",
            "Wall anvil/Normal": "0, 1", "Wall anvil/Friction coefficient": friction,
            "Wall ram/Touches": "top", "Wall ram/Point": f"{width / 2}, {height + radius}", **ram,
            "Wall ram/Friction coefficient": friction, "Wall ram/Displacement y": travel}


def confinement(pressure):
    return {f"Boundary {side}/Pressure": f"{pressure}*min(1, 10*t)" for side in ("left", "right")}


def kinds(result):
    return [event["kind"] for event in result.summary["events"]]


PAPER, ROCK = (3000, 30, 60, 0, 0), (80000, 40000, 15000, 0.2, 0.2)
WOOD = (12000, 800, 700, 0.35, 0.4)
CONFINED_GLASS = {**specimen("2, 4", "6, 12", (45000, 12000, 4500, 0.28, 0.4),
                             "39.7*(kappa/0.01)^(1/8)", "wave(x, y)", 7.69, 0.3),
                  **waviness(2, "0.8, 0.666667", 117), **press(2, 4, "-0.1596*t", 0.1),
                  **confinement(46.7)}
RUBBING_ROCK = {**specimen("50, 100", "6, 12", ROCK, "17.1 + 273*kappa",
                           "15 + 2*exp(-((x - 20)/25)^2 - ((y - 55)/16.67)^2)", 1890, 0.5),
                **clamps("-2.085*t"), **confinement(20.6)}
SMOOTH_ROCK = {**specimen("50, 100", "6, 12", ROCK, 17, 15, 2000), **clamps("-2.5*t")}
PAPER_UNDER_A_ROLLER = {
    **specimen("40, 60", "4, 8", PAPER, "2.38*(1.5 - 0.8*exp(-kappa/0.02))", "wave(x, y)", 166,
               0.5), **waviness(1, "16, 10", 25), **press(40, 60, "-3.288*t", 0.1, radius=80),
    **confinement(0.565), "Refinement/Levels": 1}
CLAMPED_PAPER = {**specimen("40, 60", "4, 8", PAPER, "2.28*(kappa/0.01)^(1/5.4)",
                            "2*exp(-((x - 16)/20)^2 - ((y - 33)/10)^2)", 28.8, 0.1),
                 **clamps("-2.64*t"), **confinement(0.153), "Refinement/Levels": 1}


@pytest.mark.parametrize("case, boundary, load", [
    (CONFINED_GLASS, "ram", 2 * 1022), (SMOOTH_ROCK, "top", 27040),
    (PAPER_UNDER_A_ROLLER, "ram", 865), (CLAMPED_PAPER, "top", 1460)],
    ids=["confined", "rock", "roller", "limit point"])
@pytest.mark.parametrize("steps, ranks", [(10, 1), pytest.param(17, 2, marks=pytest.mark.long)])
def test_the_strength_is_that_of_fine_steps(run, case, boundary, load, steps, ranks):
    strength = run({**case, **STOP, "Time/Steps": steps}, ranks=ranks).summary["strength"]
    assert strength["boundary"] == boundary and strength["load"] == pytest.approx(load, rel=3e-3)


def test_friction_lands_where_fine_steps_do_also_when_resumed(run, tmp_path):
    whole = run({**RUBBING_ROCK, "Time/Steps": 10})
    half = run({**RUBBING_ROCK, "Time/Steps": 5, "Time/End time": 0.5})
    resumed = solve(tmp_path / "empty.prm", half.directory, {**RUBBING_ROCK, "Time/Steps": 10},
                    flags=["--resume"])
    for result in (whole, resumed):
        assert result.summary["strength"]["load"] == pytest.approx(37110, rel=3e-3)
        assert -result["force_top_y"][-1] == pytest.approx(26900, rel=5e-3)


@pytest.mark.parametrize("misalignment, travel", [(2, "-0.5*(1 - abs(2*t - 1)) + 0.05*t"),
                                                  ("5*sin(y/7)", "-0.4*(1 - abs(2*t - 1))")])
def test_unloading_under_pressure_is_no_failure(run, misalignment, travel):
    result = run({**specimen("20, 40", "3, 6", WOOD, "6*(kappa/0.01)^(1/4)", misalignment, 200),
                  **press(20, 40, travel, 0.3, radius=40), **confinement(3), "Time/Steps": 20})
    assert result.summary["strength"] is None and "No strength is reached" in result.log
    assert result.summary["ultimate"]["time"] == 0.5 and result["force_ram_y"][-1] == 0


@pytest.mark.quick
@pytest.mark.parametrize("friction", [0.3, 0])
def test_closing_a_gap_is_no_failure(run, friction):
    block = specimen("4, 10", "2, 4", (3000, 1000, 400, 0.3, 0.3), 1000, 1, 1)
    result = run({**block, **press(4, 10, "-0.1*t", friction, gap=0.05), "Time/Steps": 10})
    assert result.summary["strength"] is None and kinds(result) == ["ultimate"]
    modulus = 3000 / (1 - 0.3**2 * 1000 / 3000)
    assert result.summary["ultimate"]["stress"] == pytest.approx(modulus * 0.005, rel=0.02)


def test_a_body_under_pressure_may_start_above_its_anvil(run):
    near, far = (run({"Mesh/Subdivisions": "4, 8", "Wall anvil/Point": f"0, {-gap}",
                      "Wall piston/Displacement y": "-3*t", "Refinement/Accuracy": 0,
                      "Time/End time": 0.3 + gap / 3, "Time/Steps": 1}, EXAMPLES / "rock.prm")
                 for gap in (0.3, 0.6))
    assert far["force_piston_y"][-1] == pytest.approx(near["force_piston_y"][-1], rel=5e-4)
    assert far.summary["strength"] is None and far.summary["ultimate"]["stress"] > 500


def test_a_gap_changes_no_strength(run):
    tight, loose = (run({**CONFINED_GLASS, **STOP, **press(2, 4, "-0.2*t", 0.1, gap=gap)})
                    for gap in (0, 0.03))
    assert loose.summary["strength"]["load"] == pytest.approx(tight.summary["strength"]["load"],
                                                              rel=3e-3)


def test_a_collapse_between_plates_keeps_its_strength(run, tmp_path):
    xs = [[0, 20.638, 40], [0, 18.124, 40], [0, 18.890, 40], [0, 16.334, 40], [0, 18.740, 40]]
    ys = [[0, 0, 0], [14.591, 17.162, 13.976], [32.842, 30.322, 31.645], [46.690, 46.401, 42.636],
          [60, 60, 60]]
    mesh = write_grid(tmp_path / "a.msh", (2, 4), lambda p: [
        each[round(4 * p[1])][round(2 * p[0])] for each in (xs, ys)], triangles=True)
    walls = {f"Wall {name}/{key}": value for name, *values in [
        ("anvil", "bottom", "0, 0", "0, 1", 0.3), ("near", "left", "0, 0", "1, 0", 0.2),
        ("far", "right", "40, 0", "-1, 0", 0.2)]
        for key, value in zip(("Touches", "Point", "Normal", "Friction coefficient"), values)}
    result = run({**specimen(None, None, PAPER, 2.68, "wave(x, y)", 117, 0.5), "Mesh/File": mesh,
                  **waviness(1, "16, 10", 68), **walls, "Refinement/Levels": 1,
                  "Boundary top/Displacement x": 0, "Boundary top/Traction y": "-94.7*t",
                  "Time/End time": 0.6, "Time/Steps": 6})
    assert result.summary["strength"]["load"] == pytest.approx(2002, rel=3e-3)


@pytest.mark.quick
def test_a_run_that_fails_reports_what_it_has_found(run):
    """The top is pushed through the bottom, before the first row."""
    with ends_with(3, "could not be solved") as caught:
        run({**COLUMN, "Material/Misalignment": 2, "Time/Steps": 1,
             "Boundary top/Displacement y": "-2e-3*t"})
    process = caught.value.process
    assert Result(process.args[-1]).summary["strength"]["stress"] == pytest.approx(1381.22, 5e-4)
    assert "Strength: 138" in process.stdout


def test_a_trace_of_initial_slip_changes_no_strength(run):
    case = {"Mesh/Subdivisions": "8, 16", "Boundary top/Displacement y": "-0.008 - 0.03*t",
            "Time/Steps": 2, "Time/Step to jumps": "off", "Initial state/Slip": 1e-12}
    assert run(case, COUPON).summary["strength"]["stress"] == pytest.approx(1576.7, rel=5e-4)


def test_viscous_relaxation_is_no_strength(run):
    result = run({"Mesh/Subdivisions": "17, 30", "Time/End time": 2, "Time/Steps": 5,
                  "Initial state/Slip": "0.1*cos(7*pi*y/75)*sin(pi*x/42)",
                  "Material/Viscosity": 300,
                  "Boundary top/Displacement y": "-14 - 0.024*t"}, COMPRESSION)
    assert result.stress[-1] < result.stress[1] and result.summary["strength"] is None


def test_an_indenter_has_one_sign_one_list_of_events_and_no_nominal_stress(run):
    held = {f"Boundary {side}/Displacement x": 0 for side in ("left", "right", "bottom")}
    result = run({**specimen("30, 40", "12, 12", (4000, 30, 60, 0, 0), 0.1, 0, 15, 0.3), **held,
                  "Boundary bottom/Displacement y": 0, "Wall nose/Touches": "top",
                  "Wall nose/Point": "15, 48", "Wall nose/Radius": 8, "Time/Steps": 8,
                  "Wall nose/Friction coefficient": 0.2,
                  "Wall nose/Displacement y": "-4*min(t, 1 - t)"})
    summary, lines = result.summary, [line.split() for line in result.log.splitlines()]
    printed = [float(words[3]) for words in lines if words and words[0].isdigit()]
    assert printed == pytest.approx(-result["force_nose_y"], rel=1e-5) and min(printed) >= 0
    assert "along -y from 'nose'" in result.log
    assert summary["strength"]["stress"] is summary["ultimate"]["stress"] is None
    table = result.log.split("load after\n")[1].split("Strength:")[0]
    assert [line[:14].strip() for line in table.splitlines()] == kinds(result)
    assert kinds(result).count("jump") == len(summary["jumps"]) > 0 < len(summary["load_drops"])


@pytest.mark.parametrize("flaw", [1, 0])
def test_failure_at_a_grip_is_located_and_warned_of(run, flaw):
    result = run({"Mesh/Subdivisions": "16, 32", "Boundary top/Displacement y": "-0.05*t", **STOP,
                  "Constant flaw/Value": flaw,
                  "Material/Misalignment": "flaw*exp(-((x - 0.5)/0.3)^2 - ((y - 1)/0.2)^2)"},
                 COUPON)
    strength, warnings = result.summary["strength"], " ".join(result.summary["warnings"])
    assert strength["at_support"] and abs(strength["position"][1] - 1) > 0.9
    assert "starts at a support" in warnings and ("no flaw" in warnings) == (flaw == 0)


def test_a_mesh_that_misses_the_band_is_warned_of(run):
    result = run({"Refinement/Accuracy": 0, "Criterion matrix_cracking/Index": 0,
                  "Output/Field interval": 0, **STOP}, EXAMPLES / "open_hole.prm")
    warning, = result.summary["warnings"]
    assert "does not resolve" in warning and "Refinement/Accuracy" in warning
    assert np.hypot(*result.summary["strength"]["position"]) < 0.7


@pytest.mark.quick
@pytest.mark.parametrize("steps", [1, 7])
def test_the_offset_yield_of_linear_hardening(run, steps):
    """In simple shear the slip is the offset itself, so τ = σ + H · 0.002."""
    result = run({**COLUMN, "Material/Slip resistance": "60 + 2000*kappa", "Time/Steps": steps,
                  "Boundary top/Displacement y": 0, "Boundary top/Displacement x": "3e-5*t",
                  "Material/Misalignment": 90})
    assert result.summary["yield"]["stress"] == pytest.approx(64, rel=5e-4)
    assert result.summary["ultimate"]["stress"] == pytest.approx(
        60 + 2000 * (0.03 * 5290 - 60) / 7290, rel=1e-6)
    assert result.summary["strength"] is None and kinds(result) == ["yield", "ultimate"]


def test_the_load_may_be_named(run):
    case = {**CONFINED_GLASS, **STOP, "Mesh/Subdivisions": "3, 6"}
    ram, anvil = run(case).summary, run({**case, "Output/Load": "anvil"}).summary
    assert (anvil["load"]["boundary"], anvil["load"]["direction"]) == ("anvil", 1)
    assert anvil["strength"]["load"] == pytest.approx(ram["strength"]["load"], rel=0.01)
    with ends_with(2, "no boundary or wall.*\n.*anvil, ram"):
        run({**case, "Output/Load": "piston"})


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 1, 4, 7, 9, 16, 4397, 4423])
def test_seeds_of_the_sweep(tmp_path, seed):
    outcome = check_case(seed, tmp_path, run_on_two_ranks(seed, tmp_path))
    assert outcome.faults == [] and np.isfinite(outcome.strength)
