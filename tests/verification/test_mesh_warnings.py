"""Without an Accuracy, a run warns if its mesh may mislead, and only then."""
import re

import pytest
from pytest import approx

import coarse_meshes as cases
from harness import attempt
from laminate import COUPON


def about_mesh(result):
    return [text for text in result.summary["warnings"]
            if re.search("does not resolve|narrower than the cells", text)]


def place_in(text):
    return [float(entry) for entry in re.search(r"near \((.*?)\)", text)[1].split(",")]


@pytest.mark.quick
def test_a_band_is_warned_of_though_the_run_reaches_no_strength(run):
    result = run(cases.HIDDEN_BAND)
    assert result.summary["strength"] is None and result.summary["mesh_error"] is None
    assert "The mesh error was not estimated" in result.log
    band, = [text for text in about_mesh(result) if "kink band" in text]
    # The wrinkle is steepest 0.3 from its top.
    assert abs(place_in(band)[1] - 1) == approx(0.3, abs=0.25)
    assert not any("%" in text for text in result.summary["warnings"])


@pytest.mark.quick
@pytest.mark.parametrize("flaw", [
    {}, {"Mesh/Wrinkle": "", "Material/Slip resistance": "60 - 50*(abs(y - 1.17) < 0.02)"},
    {"Mesh/Wrinkle": "", "Material/E1": "171420*(1 - 0.5*exp(-((x - 0.3)^2 + (y - 1.17)^2)/4e-4))"},
    {"Mesh/Wrinkle": "", "Boundary left/Traction x": "100*t*(abs(y - 1.17) < 0.01)"}])
def test_a_flaw_between_the_points_of_the_mesh_is_named(run, flaw):
    result = run({**cases.HIDDEN_WRINKLE, **flaw, "Time/End time": 0.01})
    warning, = about_mesh(result)
    assert "too coarse for the formula" in warning
    assert place_in(warning)[1] == approx(1.17, abs=0.06)


def test_validation_names_such_a_flaw_too(tmp_path):
    (tmp_path / "empty.prm").touch()
    text = attempt(tmp_path / "empty.prm", tmp_path / "out", cases.HIDDEN_WRINKLE,
                   flags=["--validate"]).stdout
    assert "too coarse for the formula at --set Mesh/Wrinkle" in text


@pytest.mark.parametrize("edge", [2, 2.17])
def test_a_step_in_the_data_is_no_hidden_flaw(run, edge):
    assert run({**cases.HIDDEN_WRINKLE, "Mesh/Wrinkle": "", "Time/End time": 0.01,
                "Material/Slip resistance": f"if(y < {edge}, 40, 80)"}).summary["warnings"] == []


def test_a_wall_that_passes_between_the_nodes_is_named(run):
    needle = {**cases.ELASTIC, "Mesh/Size": "4, 1", "Mesh/Subdivisions": "2, 1",
              "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
              "Wall needle/Touches": "top", "Wall needle/Point": "1.5, 1.2",
              "Wall needle/Radius": 0.2, "Wall needle/Displacement y": "-0.002*t"}
    missed = run(needle)
    warning, = about_mesh(missed)
    assert "wall 'needle'" in warning and missed["force_needle_y"][-1] == 0
    found = run({**needle, "Refinement/Accuracy": 0.05})
    uniform = run({**needle, "Mesh/Subdivisions": "256, 32"})
    assert found.summary["mesh_error"]["reached"]
    assert found["force_needle_y"][-1] == approx(uniform["force_needle_y"][-1], rel=0.05)


def test_long_cells_are_no_cause_for_alarm_where_no_band_can_form(run):
    result = run(cases.LONG_WAVE)
    assert result.summary["strength"]["stress"] == approx(cases.LONG_WAVE_STRESS, rel=5e-3)
    assert result.summary["warnings"] == []


@pytest.mark.quick
def test_an_exact_stress_has_no_narrow_peak(run):
    result = run(cases.PURE_BENDING)
    failure = result.summary["failure"]
    assert about_mesh(result) == [] and "nan" not in result.log
    # The load is the sum of the sizes of the tractions.
    assert [failure["time"], failure["load"]] == approx([0.8, 80], rel=2e-3)


def test_a_singular_corner_is_named_before_the_mesh_finds_it(run):
    result = run(cases.CORNER)
    assert result.summary["failure"]["position"][1] == approx(1.2)
    warning, = about_mesh(result)
    assert "no converged value" in warning and place_in(warning) in ([0, 0], [2, 0], [0, 4], [2, 4])


def test_levels_refine_the_peak_at_a_hole(run, tmp_path):
    case, lekhnitskii = cases.hole(tmp_path)
    coarse, refined = (run({**case, "Refinement/Levels": levels}) for levels in (0, 6))
    assert coarse.summary["failure"]["time"] > 1.1 * lekhnitskii and about_mesh(coarse)
    # The parabolic edges of this hole lower its converged load by 0.5%, and Levels alone are
    # silent about errors of up to 2.5%.
    assert refined.summary["failure"]["time"] == approx(0.995 * lekhnitskii, rel=0.025)
    assert about_mesh(refined) == []


@pytest.mark.long
@pytest.mark.parametrize("case, expected", [
    (cases.SMALL_FLAW, cases.SMALL_FLAW_STRESS), (cases.HIDDEN_BAND, cases.HIDDEN_BAND_STRESS),
    (cases.HIDDEN_WRINKLE, cases.HIDDEN_WRINKLE_STRESS)], ids=["flaw", "band", "wrinkle"])
def test_enough_levels_find_what_the_first_mesh_hides(run, case, expected):
    result = run({**case, "Refinement/Levels": 6})
    assert result.summary["failure"]["stress"] == approx(expected, rel=0.01)
    assert about_mesh(result) == []


@pytest.mark.long
def test_a_drop_near_the_threshold_is_given_and_warned_of(run):
    result = run(cases.TINY_SNAP)
    strength = result.summary["strength"]
    assert strength["stress"] == approx(1217, rel=0.015) and 0.002 < strength["drop"] < 0.004
    assert not result.summary["ultimate"]["is_final"] and "The load then falls by 0.2" in result.log
    assert any("may come or go" in text for text in result.summary["warnings"])

    whole = run({**cases.TINY_SNAP, "Refinement/Levels": 0, "Time/Stop at failure": "off",
                 "Boundary top/Displacement y": "-0.05*t", "Time/Stop at load drop": 0.1}).summary
    assert whole["ultimate"]["is_final"] and whole["ultimate"]["stress"] > 2 * strength["stress"]


def test_a_drop_that_is_too_small_to_count_is_warned_of(run):
    """The resistance of a sheared block dips by 0.1%, and then hardens."""
    result = run({**cases.MATERIAL, "Mesh/Size": "0.001, 0.001", "Mesh/Subdivisions": "1, 1",
                  "Material/Slip resistance": "60 - 6*min(kappa, 0.01) + 600*max(kappa - 0.01, 0)",
                  "Boundary bottom/Periodic with": "top", "Boundary left/Displacement x": 0,
                  "Boundary left/Displacement y": 0, "Boundary right/Displacement x": 0,
                  "Boundary right/Displacement y": "3e-5*t", "Output/Field interval": 0})
    warning, = result.summary["warnings"]
    assert result.summary["strength"] is None and "may come or go" in warning
    assert float(re.search(r"falls by (.*?)%", warning)[1]) == approx(0.1, rel=0.2)


@pytest.mark.quick
def test_a_run_stops_once_the_load_has_dropped(run):
    coarse = {"Mesh/Subdivisions": "8, 16", "Time/Steps": 4, "Output/Field interval": 0}
    whole, dropped, stopped = (run({**coarse, **stop}, COUPON) for stop in (
        {}, {"Time/Stop at load drop": 0.3}, {"Time/Stop at strength": "on"}))
    strength = whole.summary["strength"]
    assert dropped.summary["ultimate"]["load"] == approx(strength["load"], rel=1e-4)
    assert dropped["time"][-1] == approx(strength["time"], rel=0.01)
    assert dropped.summary["strength"]["drop"] == approx(
        1 - dropped.stress[-1] / strength["stress"])
    assert strength["drop"] >= dropped.summary["strength"]["drop"] > 0.3
    assert [each.summary["ultimate"]["is_final"] for each in (whole, dropped, stopped)] == [
        True, True, False]
    assert stopped.summary["strength"]["drop"] is None


def test_unloading_is_no_load_drop(run):
    result = run({"Mesh/Subdivisions": "4, 8", "Boundary top/Displacement y": "-0.005*sin(3*t)",
                  "Time/Stop at load drop": 0.3, "Output/Field interval": 0}, COUPON)
    assert result["time"][-1] == 1 and not result.summary["ultimate"]["is_final"]
