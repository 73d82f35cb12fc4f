"""Plates that crush: against closed forms, reference values and a program with a sharp band."""
import numpy as np
import pytest

from harness import EXAMPLES, ends_with, listed, report, solve
from meshes import run_gmsh
from sharp_band import laminate_stiffness, notched_strength

NOTCHED = EXAMPLES / "notched.prm"
PLY = E1, E2, G12, NU12 = 140653, 8703, 5164, 0.32
PLY_ENERGY = 61
QUASI_ISOTROPIC = [45, 0, -45, 90]
HARD = [0, 45, 0, 90, 0, -45, 0, 45, 0, -45]

# From a NumPy program with a sharp band: the layup, its strength, the hole, and then the gross
# strength and the length of the band.
REFERENCES = {"small": (QUASI_ISOTROPIC, 600, 3.175, 381.1, 2.9),
              "standard": (QUASI_ISOTROPIC, 600, 6.35, 319.6, 3.1),
              "large": (QUASI_ISOTROPIC, 600, 12.7, 264.9, 3.0),
              "huge": (QUASI_ISOTROPIC, 600, 25.4, 229.5, 2.9),
              "hot and wet": (QUASI_ISOTROPIC, 398, 6.35, 259.7, 6.6),
              "hard": (HARD, 833, 6.35, 413.8, 2.6)}


def symmetric(angles):
    return f"[{'/'.join(map(str, angles))}]s"


def laminate(angles, strength):
    return {"Material/Layup": symmetric(angles), "Material/Crushing strength": strength}


PLATE = {"Plane": "plate", "Material/E1": E1, "Material/E2": E2, "Material/G12": G12,
         "Material/nu12": NU12, "Material/Crushing energy": PLY_ENERGY,
         **laminate(QUASI_ISOTROPIC, 600), "Mesh/Size": "2, 4", "Mesh/Subdivisions": "2, 4",
         "Boundary bottom/Displacement y": 0, "Boundary top/Displacement y": "-0.06*t",
         "Boundary anchor/Point": "0, 0", "Boundary anchor/Displacement x": 0}
# Its left side keeps it from buckling.
BAR = {**PLATE, "Boundary left/Displacement x": 0}


def coupon(name):
    angles, strength, diameter, *_ = REFERENCES[name]
    return {**laminate(angles, strength), "Constant hole_diameter/Value": diameter,
            "Output/Field interval": 0}


def ultimate(result):
    return result.summary["ultimate"]["stress"]


def warnings_on(result, words):
    return [warning for warning in result.summary["warnings"] if words in warning]


@pytest.mark.parametrize("name", REFERENCES)
def test_the_sharp_band_gives_the_reference_values(name):
    angles, strength, diameter, *expected = REFERENCES[name]
    found = notched_strength(PLY, angles, strength, PLY_ENERGY, diameter, 6 * diameter,
                             12 * diameter, n=40)
    report(f"sharp band, {name}", found=found)
    assert found[0] == pytest.approx(expected[0], rel=0.01)
    assert found[1] == pytest.approx(expected[1], rel=0.1)


@pytest.mark.parametrize("name, ranks", [("standard", 1), *(
    pytest.param(name, ranks, marks=pytest.mark.long) for name in REFERENCES for ranks in (1, 2)
    if (name, ranks) != ("standard", 1))])
def test_the_reference_values(run, name, ranks):
    result = run(coupon(name), NOTCHED, ranks=ranks)
    *_, stress, band_length = REFERENCES[name]
    report(f"open hole, {name}", error=ultimate(result) / stress - 1,
           band=result.summary["ultimate"]["band_length"])
    assert ultimate(result) == pytest.approx(stress, rel=0.02)
    assert result.summary["ultimate"]["band_length"] == pytest.approx(band_length, rel=0.2)
    assert result.summary["mesh_error"]["reached"] and result.summary["warnings"] == []


@pytest.mark.long
@pytest.mark.parametrize("name", ["standard", "hard"])
def test_the_band_width_only_regularises(run, name):
    wide = run(coupon(name), NOTCHED)
    narrow = run({**coupon(name), "Material/Band width": wide.summary["plate"]["band_width"] / 2},
                 NOTCHED)
    report(f"half the band width, {name}", change=ultimate(narrow) / ultimate(wide) - 1)
    assert ultimate(narrow) == pytest.approx(ultimate(wide), rel=0.01)


@pytest.mark.long
def test_another_layup_and_width_against_the_sharp_band(run):
    soft = [45, -45, 0, 45, -45, 90, 45, -45, 45, -45]
    result = run({**laminate(soft, 458), "Constant hole_diameter/Value": 8,
                  "Constant plate_width/Value": 24}, NOTCHED)
    expected, _ = notched_strength(PLY, soft, 458, PLY_ENERGY, 8, 24, 48)
    assert ultimate(result) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("band_width", [pytest.param(0.8, marks=pytest.mark.quick), 0.2])
def test_a_bar_dissipates_the_crushing_energy(run, band_width):
    """The narrow band has to overlap itself. The bar is too short to snap back."""
    result = run({**BAR, "Mesh/Size": f"0.1, {4 * band_width}", "Mesh/Subdivisions": "1, 64",
                  "Material/Band width": band_width, "Boundary top/Displacement y": "-0.15*t",
                  "Material/Crushing strength":
                  f"600*(1 - 0.002*exp(-(4*(y/{band_width} - 2))^2))", "Time/Steps": 30})
    energy = PLY_ENERGY * (1 + np.sqrt(2)) / 4
    report(f"bar, {band_width}", dissipation=result["dissipation"][-1] / 0.1 / energy,
           work=result["external_work"][-1] / 0.1 / energy)
    assert result["dissipation"][-1] == pytest.approx(0.1 * energy, rel=0.01)
    assert result["external_work"][-1] == pytest.approx(0.1 * energy, rel=0.01)
    softens = result["band_overlap"] > 0
    assert result.stress[softens] == pytest.approx(
        600 * np.maximum(1 - result["band_overlap"][softens] * 600 / (2 * energy), 0), abs=12)
    assert result["band_length"][-1] == pytest.approx(0.1, abs=band_width / 32)


@pytest.mark.parametrize("angles, strength", [(QUASI_ISOTROPIC, 600), ([0], 1700)])
def test_a_plate_without_a_hole_has_the_given_strength(run, angles, strength):
    result = run({**PLATE, **laminate(angles, strength), "Mesh/Size": "20, 40",
                  "Boundary top/Displacement y": "-t", "Time/Stop at strength": "on"})
    assert result.summary["strength"]["stress"] == pytest.approx(strength, rel=1e-3)


def test_the_coupon_serves_as_its_own_baseline_without_a_hole(run):
    result = run({"Constant hole_diameter/Value": 0, "Constant plate_width/Value": 25}, NOTCHED)
    assert ultimate(result) == pytest.approx(600, rel=1e-3) and result.summary["warnings"] == []


def test_the_loads_after_the_highest_are_said_to_be_no_results(run):
    coarse = {"Refinement/Accuracy": 0, "Output/Field interval": 0}
    whole = run(coarse, NOTCHED)
    assert "later loads and events are no results" in whole.log
    assert "falls by" not in whole.log and "Yield, at" not in whole.log
    assert "no results" not in run({**coarse, "Time/End time": 0.2}, NOTCHED).log


@pytest.mark.parametrize("scale, n_warnings", [(1, 0), (1e-3, 1)])
def test_a_plate_that_is_smaller_than_its_band_gets_a_warning(run, scale, n_warnings):
    result = run({**PLATE, "Mesh/Size": listed([2 * scale, 4 * scale]),
                  "Boundary top/Displacement y": "-1e-6*t"})
    assert len(warnings_on(result, "Check the units of the mesh")) == n_warnings


@pytest.mark.parametrize("name, n_warnings", [("hole_diameter", 0), ("diameter", 1)])
def test_a_constant_that_no_entry_uses_gets_a_warning(run, name, n_warnings):
    result = run({f"Constant {name}/Value": 12, "Time/End time": 0.01, "Time/Steps": 1,
                  "Refinement/Accuracy": 0}, NOTCHED)
    assert len(result.summary["warnings"]) == n_warnings == len(
        warnings_on(result, "has no effect. Did you mean 'hole_diameter'?"))


@pytest.mark.parametrize("angles, turn", [([30, 0], 0), (HARD, 0), ([0], -20)])
def test_the_stiffness_is_that_of_lamination_theory(run, angles, turn):
    strain = np.array([2, -3, 4]) * 1e-7
    motion = {"x": f"({strain[0]}*x + {strain[2]}*y)*t", "y": f"{strain[1]}*y*t"}
    supports = {f"Boundary {side}/Displacement {axis}": motion[axis]
                for side in ("left", "right", "bottom", "top") for axis in "xy"}
    material = {name: value for name, value in PLATE.items() if not name.startswith("Boundary")}
    result = run({**material, **supports, **laminate(angles, 600), "Time/Steps": 1,
                  "Material/In-plane angle": turn})
    stiffness = laminate_stiffness(PLY, np.add(angles, turn))
    assert result.fields()["cauchy_stress"][0, [0, 1, 3]] == pytest.approx(stiffness @ strain,
                                                                           rel=1e-4)
    assert result.summary["plate"]["modulus"] == pytest.approx(
        1 / np.linalg.inv(laminate_stiffness(PLY, angles))[1, 1])


@pytest.mark.parametrize("angles, refinements", [
    (QUASI_ISOTROPIC, 2), (HARD, 3), pytest.param([0], 5, marks=pytest.mark.long)])
def test_an_elastic_hole_has_lekhnitskiis_stress(run, angles, refinements):
    """The more orthotropic the plate is, the narrower is its peak."""
    result = run({**PLATE, "Material/Layup": symmetric(angles), "Material/Slip": "off",
                  "Mesh/Size": "100, 300", "Mesh/Hole diameter": 1, "Mesh/Subdivisions": "4, 8",
                  "Mesh/Global refinements": refinements, "Time/Steps": 1,
                  "Boundary top/Displacement y": "-0.003*t", "Time/Tolerance": 0})
    compliance = np.linalg.inv(laminate_stiffness(PLY, angles))
    (across, poisson, _), (_, along, _), (*_, shear) = compliance / compliance[1, 1]
    expected = 1 + np.sqrt(2 * (np.sqrt(across / along) + poisson) + shear)
    factor = -result.fields()["cauchy_stress"][:, 1].min() / result.stress[-1]
    report(f"Lekhnitskii, {angles}", error=factor / expected - 1)
    assert factor == pytest.approx(expected, rel=0.01)


def test_tension_crushes_nothing_and_gets_a_warning(run):
    pulled = run({**PLATE, "Boundary top/Displacement y": "0.1*t"})
    assert pulled["max_slip"].max() == 0 and -pulled.stress[-1] > 1200
    assert pulled["uncovered_index"] == pytest.approx(-pulled.stress / 600, abs=1e-6)
    assert len(warnings_on(pulled, "a tension")) == 1
    assert not warnings_on(run({**PLATE, "Boundary top/Displacement y": "0.04*t"}), "a tension")


def test_a_crush_stays_when_the_load_is_reversed(run):
    result = run({**BAR, "Mesh/Size": "0.1, 2", "Mesh/Subdivisions": "1, 16",
                  "Table way/Points": "0, 0; 0.5, -0.08; 1, -0.02",
                  "Boundary top/Displacement y": "way(t)"})
    assert result.stress[-1] < -600
    assert result["max_slip"][-1] == pytest.approx(result["max_slip"][5]) != 0


@pytest.mark.parametrize("turn, n_warnings", [(10, 0), (30, 1), (90, 1)])
def test_a_load_far_from_the_fibres_gets_a_warning(run, turn, n_warnings):
    result = run({**PLATE, "Material/In-plane angle": turn,
                  "Boundary top/Displacement y": "-0.001*t"})
    assert result["load_angle"][-1] == pytest.approx(turn, abs=0.1)
    assert len(warnings_on(result, "degrees from the 0 degree direction")) == n_warnings


def test_an_unsymmetric_layup_is_said_to_be_held_flat(run):
    gentle = {**PLATE, "Time/End time": 0.1}
    assert len(warnings_on(run({**gentle, "Material/Layup": "[0/90]"}), "holds it flat")) == 1
    assert run({**gentle, "Material/Layup": "[0/90/90/0/90/0/0/90]"}).summary["warnings"] == []


@pytest.mark.parametrize("settings, words", [
    ({"Dimension": 3}, "Plane = plate cannot be combined with Dimension = 3"),
    ({"Material/Law": "neo-Hookean"}, "'neo-Hookean' cannot be combined with Plane = plate"),
    ({"Material/Layup": ""}, "needs a Material/Layup"),
    ({"Material/Layup": "[90]"}, "cut no fibres"),
    ({"Material/Crushing energy": ""}, "a plate needs Crushing energy"),
    ({"Material/Crushing strength": -600}, "Crushing strength"),
    ({"Material/Crushing strength": "87 ksi"}, "convert the value to mm, N, MPa"),
    ({"Material/Misalignment": 2}, "Misalignment cannot be combined"),
    ({"Material/Friction coefficient": 0.1}, "Friction coefficient cannot be combined"),
    ({"Material/Slip resistance": 60}, "Slip resistance cannot be combined"),
    ({"Mesh/Wrinkle": "0.1*y"}, "Wrinkle cannot be combined"),
    ({"Criterion shear/Index": "s12/100"}, "Criterion cannot be combined"),
    ({"Solver/Solution concept": "stable"}, "Solution concept"),
    ({"Initial state/Slip": 0.1}, "Initial state cannot be combined"),
    ({"Plane": "strain", "Material/Law": "orthotropic", "Material/nu23": 0.4,
      "Material/Layup": ""},
     "Crushing strength needs Plane = plate")])
def test_what_does_not_apply_is_refused_by_name(run, settings, words):
    with ends_with(2, words):
        run({**PLATE, **settings})


def test_a_resumed_plate_has_the_same_ultimate_load(tmp_path):
    case = {**coupon("standard"), "Refinement/Accuracy": 0, "Refinement/Levels": 2,
            "Time/Steps": 20}
    whole = solve(NOTCHED, tmp_path / "whole", case)
    part = solve(NOTCHED, tmp_path / "parts", {**case, "Time/End time": 0.2, "Time/Steps": 4})
    assert part["band_length"][-1] > 0.3
    resumed = solve(NOTCHED, tmp_path / "parts", case, flags=["--resume"], ranks=2)
    assert ultimate(resumed) == pytest.approx(ultimate(whole), rel=2e-3)


def test_a_region_has_its_own_layup_and_strength(run, tmp_path):
    mesh = run_gmsh(tmp_path / "halves.msh", """
        Rectangle(1) = {0, 0, 0, 1, 10}; Rectangle(2) = {0, 10, 0, 1, 10};
        BooleanFragments{ Surface{:}; Delete; }{}
        Physical Surface("lower") = {1}; Physical Surface("upper") = {2};
        Physical Curve("bottom") = Curve In BoundingBox{-1, -1, -1, 2, 0.1, 1};
        Physical Curve("left") = Curve In BoundingBox{-1, -1, -1, 0.1, 21, 1};
        Physical Curve("top") = Curve In BoundingBox{-1, 19.9, -1, 2, 21, 1};""")
    # With the same Poisson's ratio in both halves, the stress would be uniform. It nearly is.
    upper = [60, 0, -60, 0]
    result = run({**BAR, "Mesh/File": mesh, "Material upper/Layup": symmetric(upper),
                  "Material upper/Crushing strength": 400, "Time/Stop at strength": "on",
                  "Boundary top/Displacement y": "-0.2*t"})
    compliance = sum(10 * np.linalg.inv(laminate_stiffness(PLY, angles))[1, 1]
                     for angles in (QUASI_ISOTROPIC, upper))
    assert result.stress[1] == pytest.approx(0.02 / compliance, rel=2e-3)
    assert result.summary["strength"]["stress"] == pytest.approx(400, rel=0.01)
    assert result.summary["strength"]["position"][1] > 10
    assert not warnings_on(result, "has its own Layup")
    careless = run({**BAR, "Mesh/File": mesh, "Material upper/Layup": symmetric(upper)})
    assert len(warnings_on(careless, "the region 'upper' has its own Layup")) == 1


@pytest.mark.long
def test_two_holes_lie_between_one_of_them_and_the_hole_around_both(run):
    result = run({"Output/Field interval": 0}, EXAMPLES / "two_holes.prm")
    one, around_both = (
        notched_strength(PLY, QUASI_ISOTROPIC, 600, PLY_ENERGY, diameter, 50, 80)[0]
        for diameter in (6, 18))
    assert around_both < ultimate(result) < 0.95 * one
    assert result.summary["mesh_error"]["reached"] and result.summary["warnings"] == []
    assert 21 < result.summary["strength"]["position"][0] < 29


@pytest.mark.long
def test_a_pin_in_the_hole_keeps_it_from_closing(run):
    pin = {"Wall pin/Touches": "hole", "Wall pin/Radius": 3.175,
           "Wall pin/Point": listed([19.05, 38.1]),
           "Wall pin/Displacement y": "-0.025*38.1*t", "Output/Load": "top"}
    result = run({**coupon("standard"), **pin}, NOTCHED)
    # The pin carries load past the hole, so the plate lies between an open hole and none.
    assert 1.1 * REFERENCES["standard"][3] < ultimate(result) < 600
