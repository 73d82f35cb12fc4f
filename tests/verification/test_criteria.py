"""Failure criteria: their loads and places, their averaging, and the cards."""
import numpy as np
import pytest
from pytest import approx

from harness import EXAMPLES, ends_with, report, solve
from laminate import CONSTANTS, COUPON, MATERIAL, normal_stiffness

SLATE = EXAMPLES / "slate.prm"
ANGLES = range(0, 91, 15)
STEPS = {"controlled": {"Time/Steps": 7}, "one row": {"Time/Steps": 1},
         "one whole step": {"Time/Steps": 1, "Time/Tolerance": 0}}
# The ends slide, so that the stress is uniform and uniaxial.
CUBE = {"Dimension": 3, "Mesh/Size": "1, 1, 1", "Mesh/Subdivisions": "1, 1, 1",
        "Mesh/Element": "Q1", "Boundary bottom/Displacement y": 0,
        "Boundary a/Point": "0, 0, 0", "Boundary a/Displacement x": 0,
        "Boundary a/Displacement z": 0, "Boundary b/Point": "1, 0, 0",
        "Boundary b/Displacement z": 0, "Output/Field interval": 0}
XT, YT, YC, SL = 2326.2, 62.3, 199.8, 92.3


def stiffer(factor):
    """The closed forms leave out that elastic shear turns the layers."""
    return {**MATERIAL, **{f"Material/{name}": factor * CONSTANTS[name]
                           for name in ("E1", "E2", "G12")}}


def case_of(folder, *cards):
    path = folder / "cards.prm"
    path.write_text("".join(f"include {EXAMPLES / card}.prm\n" for card in cards))
    return path


def stresses_at(result):
    return {name: event and event["stress"] for name, event in result.summary["criteria"].items()}


def first(*loads):
    return min(load for load in loads if load > 0)


@pytest.mark.parametrize("steps", STEPS)
@pytest.mark.parametrize("sign", [1, -1], ids=["tension", "compression"])
def test_the_cards_for_plies_in_an_off_axis_test(run, tmp_path, steps, sign):
    case = case_of(tmp_path, "materials/im7-8552", "criteria/matrix-cracking",
                   "criteria/delamination", "criteria/fibre-tension")
    errors = []
    for angle in ANGLES:
        c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        result = run({**CUBE, **stiffer(1000), **STEPS[steps], "Material/Slip resistance": 1e6,
                      "Material/Misalignment": angle,
                      "Boundary top/Traction y": f"{sign * 2600}*t"}, case)
        indices = {"matrix_cracking": np.hypot(s * s / (YT if sign > 0 else YC), s * c / SL),
                   "delamination": np.hypot(max(sign, 0) * s * s / YT, s * c / SL),
                   "fibre_tension": sign * c * c / XT}
        expected = {name: 1 / index for name, index in indices.items() if index > 1 / 2600}
        found = {name: stress for name, stress in stresses_at(result).items() if stress}
        assert found == approx(expected, rel=1e-3)
        errors += [abs(found[name] / expected[name] - 1) for name in found]
        failure = result.summary["failure"]
        assert (failure and failure["stress"]) == min(found.values(), default=None)
        assert not failure or found[failure["cause"]] == failure["stress"]
    report("off-axis criteria", error=max(errors))


@pytest.mark.parametrize("steps", STEPS)
def test_the_yield_load_in_an_off_axis_test(run, steps):
    errors = []
    for angle in ANGLES:
        result = run({**CUBE, **stiffer(100), **STEPS[steps], "Material/Misalignment": angle,
                      "Material/Slip resistance": "40 + 4000*kappa",
                      "Boundary top/Displacement y": f"{0.003 if angle % 90 else 3e-5}*t"})
        if angle % 90 == 0:
            assert result.summary["yield"] is None and not result["max_slip"].any()
            continue
        # Taylor's kinematics of slip between ends that stay parallel.
        before, stretch = np.radians(angle), 1.002
        after = np.arccos(np.cos(before) * stretch)
        slip = np.tan(before) - np.tan(after)
        expected = (40 + 4000 * slip) / (np.sin(after) * np.cos(after) * stretch)
        errors.append(abs(result.summary["yield"]["stress"] / expected - 1))
    report("off-axis yield", error=max(errors))
    assert max(errors) < 1e-3


@pytest.mark.parametrize("pressure", [5, 30, 100])
def test_the_slate_follows_jaegers_curve_between_intact_shoulders(run, pressure):
    rise = np.tan(np.radians(45 + 35 / 2))
    intact, errors = 2 * 45 * rise + pressure * rise**2, []
    for angle in [5, *ANGLES]:
        c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        sliding = (20 + pressure * c * (s + 0.4 * c)) / (s * (c - 0.4 * s) or -1)
        failure = run({"Constant confinement/Value": pressure, "Material/Misalignment": angle,
                       "Output/Field interval": 0}, SLATE).summary["failure"]
        errors.append(abs(failure["stress"] / first(intact, sliding) - 1))
        assert (failure["cause"] == "mohr_coulomb") == (first(intact, sliding) == intact)
    report(f"slate at {pressure} MPa", error=max(errors))
    assert max(errors) < 0.05


def test_the_stresses_turn_with_the_layers(run):
    """A stretch along the fibres is followed by a quarter of a rigid turn."""
    cosine, sine = "cos(pi/2*t)", "sin(pi/2*t)"
    motion = {"x": f"x*({cosine} - 1) - 1.0001*y*{sine}",
              "y": f"x*{sine} + y*(1.0001*{cosine} - 1)"}
    result = run({**MATERIAL, "Mesh/Size": "1, 1", "Mesh/Subdivisions": "1, 1",
                  "Mesh/Element": "Q1", "Time/Tolerance": 0, "Time/Steps": 8,
                  "Criterion along/Index": "s11/100", "Criterion shear/Index": "abs(s12)",
                  **{f"Boundary {side}/Displacement {axis}": formula
                     for side in ("bottom", "top") for axis, formula in motion.items()}})
    assert result["index_along"] == approx(1e-6 * normal_stiffness(**CONSTANTS)[0, 0], rel=1e-3)
    assert result["index_shear"].max() < 1e-6


# Pure bending: the stress along the fibres falls linearly from 1000 t at x = 2.
BEAM = {**MATERIAL, "Mesh/Size": "2, 4", "Mesh/Subdivisions": "16, 4", "Mesh/Element": "Q2",
        "Material/Slip resistance": 1e6, "Material/E1": 1e9, "Material/E2": 1e9,
        "Material/G12": 4e8, "Material/nu23": 0.32, "Boundary bottom/Displacement y": 0,
        "Boundary a/Point": "1, 0", "Boundary a/Displacement x": 0,
        "Boundary top/Traction y": "1000*t*(x - 1)", "Time/Steps": 2,
        "Criterion outer/Index": "s11/500"}


@pytest.mark.parametrize("length, ranks", [(0, 1), (0.5, 1), (0.5, 2)])
def test_the_mean_of_a_linear_stress(run, length, ranks):
    result = run({**BEAM, "Criterion outer/Averaging length": length}, ranks=ranks)
    event, half = result.summary["criteria"]["outer"], length / 2
    mean = 1 - half * np.tanh(1 / half) if length else 1
    assert event["time"] == approx(0.5 / mean, rel=1e-3) and event["position"][0] == 2
    assert result.fields()["index_outer"].max() == approx(2 * mean, rel=1e-3)
    assert not any("narrower" in text for text in result.summary["warnings"])


def test_a_singular_corner_is_warned_of_and_averaging_cures_it(run):
    """A clamp keeps the ends from widening."""
    loads = {}
    for length in (0, 0.4):
        for cells in (16, 32):
            result = run({**MATERIAL, "Mesh/Size": "2, 2", "Mesh/Subdivisions": f"{cells}, {cells}",
                          "Mesh/Element": "Q2", "Material/Misalignment": 90, "Time/Steps": 2,
                          "Material/E1": 9080, "Material/nu12": 0.4, "Material/nu23": 0.4,
                          "Material/G12": 3243, "Material/Slip resistance": 1e6,
                          "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
                          "Boundary top/Displacement y": "0.02*t", "Time/Stop at failure": "on",
                          "Criterion crack/Index": "s1/60",
                          "Criterion crack/Averaging length": length})
            failure = result.summary["failure"]
            loads[length, cells] = failure["stress"]
            assert any("Averaging length" in text
                       for text in result.summary["warnings"]) == (length == 0)
            assert length or failure["position"] in ([0, 0], [2, 0])
    report("corner", loads=list(loads.values()))
    assert loads[0, 32] < 0.85 * loads[0, 16] and loads[0.4, 32] == approx(loads[0.4, 16], rel=0.01)


FLAWED = {"Mesh/Subdivisions": "8, 16", "Time/Steps": 5, "Criterion shear/Index": "abs(s12)/45",
          "Criterion late/Index": "kappa/0.1", "Criterion never/Index": "s11/1e5"}


@pytest.mark.quick
def test_a_run_stops_at_its_failure_and_can_go_on(tmp_path):
    stopped = solve(COUPON, tmp_path / "a", {**FLAWED, "Time/Stop at failure": "on"})
    failure = stopped.summary["failure"]
    assert failure["cause"] == "shear" and stopped["time"][-1] == failure["time"]
    assert stopped["index_shear"][-1] == approx(1, abs=1e-3)
    assert "Failure: " in stopped.log and "hypothetical" not in stopped.log

    resumed = solve(COUPON, tmp_path / "a", FLAWED, flags=["--resume"])
    whole = solve(COUPON, tmp_path / "b", FLAWED)
    assert stresses_at(resumed) == approx(stresses_at(whole), rel=1e-3)
    assert "all that follows 'shear'" in whole.log and whole.summary["criteria"]["never"] is None
    # It is exceeded in the jump.
    assert stresses_at(whole)["late"] == approx(whole.summary["strength"]["stress"], rel=1e-3)


def test_the_strength_is_the_failure_if_it_comes_first(run):
    summary = run({**FLAWED, "Criterion shear/Index": 0, "Time/Stop at failure": "on"},
                  COUPON).summary
    assert summary["failure"] == {**summary["strength"], "cause": "strength"}


@pytest.mark.long
def test_a_cracking_ply_is_named_with_refinement_and_on_two_ranks(run, tmp_path):
    """The plies are stretched alike, so lamination theory gives the stress across the 90° one."""
    case = case_of(tmp_path, "materials/im7-8552", "criteria/matrix-cracking", "wrinkles/bump")
    settings = {"Material/Layup": "[0/90/0]", "Mesh/Size": "thickness, 20",
                "Mesh/Subdivisions": "3, 12", "Constant thickness/Value": 0.6,
                "Constant height/Value": 0, "Boundary bottom/Displacement y": 0,
                "Boundary a/Point": "0, 0", "Boundary a/Displacement x": 0,
                "Boundary top/Displacement y": "0.2*t", "Time/Stop at failure": "on",
                "Criterion matrix_cracking/Averaging length": 0.3}
    flat = run(settings, case).summary["failure"]
    along, across, coupling = np.array([171420, 9080, 0.32 * 9080]) / (1 - 0.32**2 * 9080 / 171420)
    poisson = 3 * coupling / (2 * across + along)
    assert (flat["ply"], flat["ply_angle"]) == (2, 90)
    assert flat["displacement"] / 20 == approx(YT / (across - poisson * coupling), rel=0.01)

    wrinkled = {**settings, "Constant height/Value": 0.1, "Refinement/Levels": 2,
                "Refinement/Tolerance": 0.002}
    one, two = (run(wrinkled, case, ranks=ranks) for ranks in (1, 2))
    assert one["n_cells"][-1] > 36 and one.summary["failure"]["stress"] < flat["stress"]
    assert stresses_at(two) == approx(stresses_at(one), rel=1e-4)


@pytest.mark.parametrize("card, lowest", [("bump", 0), ("wave", -0.5)])
@pytest.mark.parametrize("depth", [0, 0.25, 1])
def test_a_wrinkle_card_has_the_given_dimensions(run, tmp_path, card, lowest, depth):
    constants = {"thickness": 4, "height": 0.2, "length": 6, "depth": depth, "position": 5}
    points = run({**MATERIAL, **{f"Constant {name}/Value": constants[name] for name in constants},
                  "Mesh/Size": "4, 12", "Mesh/Subdivisions": "4, 24", "Mesh/Element": "Q2",
                  "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
                  "Time/Steps": 1}, case_of(tmp_path, f"wrinkles/{card}")).fields()["points"]
    flat = np.round(2 * points[:, 0]) / 2
    shift = points[:, 0] - flat
    assert (shift.min(), shift.max()) == approx((0.2 * lowest, 0.2 * (1 + lowest)), abs=1e-6)
    assert flat[shift.argmax()] == 4 * depth and abs(points[shift != 0, 1] - 5).max() == 2.75
    assert not shift[np.isin(flat, [0, 4]) & (flat != 4 * depth)].round(9).any()


def test_the_name_of_a_criterion_stays_text(run):
    result = run({**BEAM, 'Criterion <a & "b", c>/Index': "s11/400"})
    assert result.summary["failure"]["cause"] == '<a & "b", c>'
    assert result.fields()['index_<a & "b", c>'].max() == approx(result['index_<a & "b", c>'][-1])


@pytest.mark.parametrize("settings, cause", [
    ({"Criterion a/Averaging length": 1}, "has no Index"),
    ({"Criterion a/Index": "s21"}, "s21"),
    ({"Criterion a/Index": "s11/t"}, "'t'"),
    ({"Criterion a/Index": "1/s11"}, "Index"),
    ({"Criterion strength/Index": "s11"}, "another name"),
    ({"Material/Slip resistance": "s11"}, "s11")])
def test_refusals(run, settings, cause):
    with ends_with(2, cause):
        run({**BEAM, **settings})
