"""Refinement cycles reach the Accuracy that they claim, or say why they do not."""
import re
import signal
import subprocess

import numpy as np
import pytest
from pytest import approx

import coarse_meshes as cases
from closed_forms import affine_supports
from harness import COMPRESSION, EXAMPLES, command, ends_with, report, solve
from laminate import COUPON

# See doc/verification.md.
COUPON_STRENGTH, FINAL_STRESS = 1483, 562.3
ONE_PERCENT = {"Refinement/Accuracy": 0.01}
SMALL = {"Mesh/Subdivisions": "4, 8", "Time/Stop at strength": "on", "Output/Field interval": 0,
         "Time/Steps": 5}
RESUME = ["--resume"]


def loads_of(result):
    return [cycle["load"] for cycle in result.summary["mesh_error"]["cycles"]]


def assert_reached(result, value, expected, uncertainty=0.005):
    """`uncertainty` is that of the expected value."""
    error = result.summary["mesh_error"]
    report("cycles", value=value, estimate=error["estimate"],
           unknowns=[cycle["unknowns"] for cycle in error["cycles"]])
    assert error["reached"] and error["estimate"] <= error["accuracy"]
    assert value == approx(expected, rel=error["estimate"] + uncertainty)
    assert not any("mesh" in text for text in result.summary["warnings"])


@pytest.mark.parametrize("case, expected", [
    (cases.HIDDEN_WRINKLE, cases.HIDDEN_WRINKLE_STRESS),
    (cases.HIDDEN_BAND, cases.HIDDEN_BAND_STRESS),
    pytest.param(cases.LONG_WAVE, cases.LONG_WAVE_STRESS, marks=pytest.mark.long),
    pytest.param({**cases.SMALL_FLAW, "Mesh/Subdivisions": "3, 5"}, cases.SMALL_FLAW_STRESS,
                 marks=pytest.mark.long)], ids=["wrinkle", "band", "wave", "flaw"])
def test_a_misleading_first_mesh_does_not_matter(run, case, expected):
    result = run({**case, **ONE_PERCENT})
    failure = result.summary["failure"]
    assert_reached(result, failure["stress"], expected)
    assert failure["cause"] == "strength" and loads_of(result)[-1] == failure["load"]
    stress, percentage = map(float, re.search(
        r"(?:Failure|Strength): ([\d.]+) ± ([\d.]+)% from the mesh. The run did not look further",
        result.log).groups())
    assert [stress, percentage] == approx(
        [failure["stress"], 100 * result.summary["mesh_error"]["estimate"]], rel=0.05)
    assert result.log.count("Cycle ") == len(loads_of(result)) > 1


def test_the_peak_at_a_hole_has_lekhnitskiis_stress(run, tmp_path):
    case, expected = cases.hole(tmp_path)
    result = run({**case, **ONE_PERCENT}, ranks=2)
    assert_reached(result, result.summary["failure"]["time"], expected)


@pytest.mark.long
def test_a_singular_corner_ends_the_cycles(run):
    result = run({**cases.CORNER, **ONE_PERCENT})
    error, (warning,) = result.summary["mesh_error"], result.summary["warnings"]
    assert (error["reached"], error["estimate"], error["status"]) == (False, None, "corner")
    assert re.search(r"corner near \([02], [04]\).*no converged value", warning)
    averaged = run({**cases.CORNER, **ONE_PERCENT, "Criterion crack/Averaging length": 0.5})
    assert averaged.summary["mesh_error"]["reached"]


@pytest.mark.quick
def test_another_failure_within_the_error_is_named(run):
    rivals = {**cases.PURE_BENDING, **ONE_PERCENT, "Criterion far/Index": "s11/90"}
    assert "No other failure lies within that error" in run(rivals).log
    statement = run({**rivals, "Criterion twin/Index": "s11/80.0001"}
                    ).summary["mesh_error"]["statement"]
    assert "lies also the criterion 'twin'" in statement and "far" not in statement


@pytest.mark.quick
@pytest.mark.parametrize("limit, value, status", [("Levels", 1, "levels"),
                                                  ("Unknowns budget", 900, "budget")])
def test_a_limit_is_named_and_can_be_raised(tmp_path, limit, value, status):
    case = {**SMALL, "Refinement/Accuracy": 0.02}
    limited = solve(COUPON, tmp_path, {**case, f"Refinement/{limit}": value})
    error = limited.summary["mesh_error"]
    assert (error["reached"], error["status"]) == (False, status)
    assert re.search(
        f"not reached: .*Refinement/{limit} = {value}", limited.summary["warnings"][0])
    assert limited.summary["strength"]["stress"] > 1.02 * COUPON_STRENGTH

    again = solve(COUPON, tmp_path, {**case, f"Refinement/{limit}": value}, flags=RESUME)
    assert again.summary["newton_iterations"] == limited.summary["newton_iterations"]
    raised = solve(COUPON, tmp_path, case, flags=RESUME)
    assert_reached(raised, raised.summary["strength"]["stress"], COUPON_STRENGTH, 0.001)


@pytest.fixture(scope="module")
def coupon(tmp_path_factory):
    """It goes on past its strength."""
    return solve(COUPON, tmp_path_factory.mktemp("coupon"), WHOLE)


WHOLE = {**SMALL, **ONE_PERCENT, "Time/Stop at strength": "off", "Output/Field interval": 1}


def test_the_last_mesh_goes_on_past_the_failure(coupon):
    assert_reached(coupon, coupon.summary["strength"]["stress"], COUPON_STRENGTH, 0.001)
    assert coupon["time"] == approx(np.linspace(0, 1, 6)) and coupon.stress[-1] < 400
    assert coupon["n_dofs"][-1] == coupon.summary["mesh_error"]["cycles"][-1]["unknowns"]
    assert [time for time, _ in coupon.frames()] == approx(coupon["time"])
    heights = np.unique(coupon.fields()["points"][:, 1].round(9))
    spacings = np.diff(heights)
    assert spacings[np.searchsorted(heights, 1)] == approx(spacings.min())
    assert spacings.max() > 7 * spacings.min()


@pytest.mark.long
def test_the_cycles_do_not_depend_on_the_steps_or_the_ranks(run, coupon):
    result = run({**SMALL, **ONE_PERCENT, "Time/Steps": 17}, COUPON, ranks=3)
    assert loads_of(result) == approx(loads_of(coupon), rel=1e-3)


@pytest.mark.long
def test_a_run_resumes_in_the_middle_of_a_cycle_on_other_ranks(tmp_path, coupon):
    case = {**WHOLE, "Time/Steps": 40, "Output/Field interval": 10}
    process = subprocess.Popen(command(COUPON, tmp_path, case), stdout=subprocess.PIPE, text=True)
    lines = iter(process.stdout)
    next(line for line in lines if line.startswith("Cycle 1 "))
    next(line for line in lines if line.split()[0] == "3")
    process.send_signal(signal.SIGUSR1)
    verdict = process.communicate()[0]
    assert "The refinement cycles have not ended" in verdict and "No strength" not in verdict

    resumed = solve(COUPON, tmp_path, case, flags=RESUME, ranks=2)
    assert re.search(r"Resuming after step \d+ of cycle 2", resumed.log)
    assert loads_of(resumed) == approx(loads_of(coupon), rel=1e-3)
    assert resumed["step"].tolist() == list(range(41)) and len(resumed.frames()) == 5


def test_a_resumed_run_may_ask_for_more_but_not_for_none(tmp_path):
    elastic = {**SMALL, "Time/End time": 0.1, "Refinement/Accuracy": 0.1}
    short = solve(COUPON, tmp_path, elastic)
    longer = solve(COUPON, tmp_path, {**elastic, "Time/End time": 0.2}, flags=RESUME)
    assert longer.summary["mesh_error"]["result"] == "end" and "Load at the end" in longer.log
    assert loads_of(longer)[-1] == approx(2 * loads_of(short)[-1], rel=0.01)
    finer = solve(COUPON, tmp_path, {**elastic, "Time/End time": 0.2, "Refinement/Accuracy": 2e-5},
                  flags=RESUME)
    assert finer.summary["mesh_error"]["estimate"] < 2e-5 < longer.summary["mesh_error"]["estimate"]
    with ends_with(2, "Refinement/Accuracy"):
        solve(COUPON, tmp_path, {**elastic, "Refinement/Accuracy": 0}, flags=RESUME)


@pytest.mark.long
def test_the_ultimate_load_is_the_result_under_stop_at_load_drop(run):
    result = run({**WHOLE, "Time/Stop at load drop": 0.3, "Criterion early/Index": "-s11/1000"},
                 COUPON)
    assert result.summary["mesh_error"]["result"] == "ultimate" and "Ultimate load: " in result.log
    assert_reached(result, result.summary["ultimate"]["stress"], COUPON_STRENGTH, 0.001)


@pytest.mark.long
def test_a_slab_has_the_strength_of_plane_strain(run):
    result = run({**SMALL, "Refinement/Accuracy": 0.02, "Dimension": 3, "Mesh/Size": "1, 2, 0.2",
                  "Mesh/Subdivisions": "4, 8, 1", "Boundary back/Displacement z": 0,
                  "Boundary front/Displacement z": 0, "Output/Field interval": 100},
                 COUPON, ranks=2)
    assert_reached(result, result.summary["strength"]["stress"], COUPON_STRENGTH, 0.001)
    # Nothing varies along z, so the one row of cells stays whole.
    assert len(np.unique(result.fields()["points"][:, 2].round(9))) == 3


@pytest.mark.quick
@pytest.mark.parametrize("element, dim, ranks", [("Q2", 2, 3), ("Q1", 3, 2)])
def test_a_graded_box_keeps_its_periodic_sides_and_its_points(run, element, dim, ranks):
    """A soft layer is stretched in series with a stiff one, so the harmonic mean counts."""
    result = run({
        **cases.ELASTIC, "Dimension": dim, "Mesh/Element": element, "Refinement/Accuracy": 0.002,
        "Mesh/Size": ", ".join("1" * dim), "Mesh/Subdivisions": ", ".join("3" * dim),
        "Material/E1": "1e5/(1 + 20*exp(-((y - 0.41)/0.01)^2))", "Material/nu12": 0,
        "Boundary left/Periodic with": "right", "Boundary bottom/Periodic with": "top",
        "Boundary bottom/Jump y": "1e-5*t", "Boundary pin/Point": ", ".join(["1/3"] * dim),
        **{f"Boundary pin/Displacement {axis}": 0 for axis in "xyz"[:dim]},
        **({"Boundary back/Periodic with": "front"} if dim == 3 else {})}, ranks=ranks)
    assert_reached(result, loads_of(result)[-1], 1 / (1 + 0.2 * np.sqrt(np.pi)), 1e-4)


def test_tetrahedra_are_refused(run):
    with ends_with(2, "Refinement/Accuracy cannot be combined with P1"):
        run({**ONE_PERCENT, "Dimension": 3, "Mesh/Element": "P1", "Mesh/Subdivisions": "1, 1, 1",
             **affine_supports(np.eye(3))})


@pytest.mark.long
def test_the_papers_test_converges_or_names_its_branches(run):
    result = run({**ONE_PERCENT, "Mesh/Element": "Q2", "Mesh/Subdivisions": "5, 15",
                  "Output/Field interval": 76}, COMPRESSION)
    if result.summary["mesh_error"]["reached"]:
        assert_reached(result, result.stress[-1], FINAL_STRESS, 0.001)
    else:
        assert any("ended on different branches" in text for text in result.summary["warnings"])


@pytest.mark.long
def test_the_bent_laminate(run):
    result = run({"Time/Stop at strength": "on", "Output/Field interval": 0},
                 EXAMPLES / "bending.prm")
    assert_reached(result, result.summary["strength"]["load"], 71.1)
