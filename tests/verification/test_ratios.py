"""A resistance for each component of slip."""
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from harness import EXAMPLES, attempt, report, solve
from laminate import CONSTANTS, MATERIAL
from meshes import write_grid
from test_laminates import BOX, SECTION, WAVE, patch, strength_of, warns_of_ignored_shear, wavy

RATIOS = {"Material/Resistance ratio 13": 0.75, "Material/Resistance ratio 32": 0.6}
R = np.array([1, 0.75, 0.6])
MODULI = np.array([CONSTANTS["G12"], CONSTANTS["G12"],
                   CONSTANTS["E2"] / (2 + 2 * CONSTANTS["nu23"])])
ONE_STEP = {"Time/Steps": 1, "Time/Tolerance": 0, "Time/Step to jumps": "off"}
SMALL_SECTION = {**SECTION, **RATIOS, "Material/Layup": "[45/0]s", "Mesh/Subdivisions": "4, 8",
                 "Material/Misalignment": WAVE, "Output/Field interval": 1}


def cube(k12, k13, k32, squeeze=0):
    """F = I + k12 s⊗m + k13 s⊗t + k32 t⊗m − squeeze m⊗m, with s = y, m = x and t = z."""
    motion = (f"-{squeeze}*x", f"(x*{k12} + z*{k13})*t", f"x*{k32}*t")
    return {**MATERIAL, **RATIOS, **ONE_STEP, "Dimension": 3, "Mesh/Size": "1, 1, 1",
            "Mesh/Element": "Q1", "Mesh/Subdivisions": "1, 1, 1", "Material/Slip system": "plies",
            **{f"Boundary {end}/Displacement {axis}": value for end in ("bottom", "top")
               for axis, value in zip("xyz", motion)}}


def slip_of(result):
    fields = result.fields()
    return np.array([fields[f"slip_{name}"].mean() for name in ("12", "13", "32")])


def closest_point(shears, resistance, moduli=MODULI, viscosity=0):
    """The slip γ of one step, and κ. It solves G (k − γ) = (σ(κ) r² / κ + η) γ, κ = |r γ|."""
    def slip(kappa):
        return moduli * shears / (moduli + viscosity + resistance(kappa) * R**2 / kappa)
    kappa = brentq(lambda kappa: np.linalg.norm(R * slip(kappa)) - kappa, 1e-14, 1, xtol=1e-18)
    return slip(kappa), kappa


@pytest.mark.parametrize("settings, system, reference, ranks", [
    pytest.param(*entry, ranks, marks=[] if (k, ranks) == (0, 1) else pytest.mark.long)
    for k, entry in enumerate([(patch(3, 4), "fibres", 1470),
                               (wavy("[45/0/-45/90]s", 8), "plies", 636)]) for ranks in (1, 2)])
def test_strengths_of_an_independent_program(run, settings, system, reference, ranks):
    result = run({**BOX, **settings, **RATIOS, "Material/Slip system": system}, ranks=ranks)
    report(system, strength=strength_of(result), reference=reference)
    assert strength_of(result) == approx(reference, rel=0.01)


# The shears are small, since the closed form leaves out their products.
@pytest.mark.quick
@pytest.mark.parametrize("system, direction", [
    ("plies", (1, 0, 0)), ("plies", (0, 1, 0)), ("plies", (0, 0, 1)), ("plies", (1, -2, 1.5)),
    ("fibres", (1, 1, 0)), ("layers", (-1, 0, 2))])
def test_a_homogeneous_shear_in_each_plane_and_between(run, system, direction):
    shears = 1e-6 * np.array(direction)
    result = run({**cube(*shears), "Material/Slip system": system,
                  "Material/Slip resistance": "1e-3 + 900*kappa"})
    slip, kappa = closest_point(shears, lambda kappa: 1e-3 + 900 * kappa)
    report(f"shear {direction}", error=np.abs(slip_of(result) - slip).max() / np.linalg.norm(slip))
    assert slip_of(result) == approx(slip, abs=1e-4 * np.linalg.norm(slip))
    assert result.fields()["accumulated_slip"] == approx(kappa, rel=1e-4)
    assert result["max_slip"][-1] == approx(np.linalg.norm(slip), rel=1e-4)
    assert result["dissipation"][-1] == approx(1e-3 * kappa + 450 * kappa**2, rel=1e-4)


@pytest.mark.parametrize("share, slips", [(0.99, False), (1.01, True)])
def test_the_layers_stick_within_the_ellipsoid(run, share, slips):
    stresses = share * 0.01 * R * np.array([2, 1, 2]) / 3
    result = run({**cube(*stresses / MODULI), "Material/Slip resistance": 0.01})
    assert slip_of(result).any() == slips


def test_friction_and_viscosity_act_with_the_ratios(run):
    shears = np.array([0.02, 0.03, 0])
    result = run({**cube(*shears, squeeze=0.002), "Material/Slip system": "fibres",
                  "Material/Friction coefficient": 0.4, "Material/Viscosity": 2000})
    pressure = result.fields()["layer_pressure"].mean()
    slip, _ = closest_point(shears, lambda _: 60 + 0.4 * pressure, viscosity=2000)
    assert pressure > 15 and slip_of(result) == approx(slip, abs=1e-7)


def test_the_stored_energy_is_that_of_the_true_slip(run):
    """β |Fp|² adds 2β γ to the stress that resists, as a viscosity does in one step."""
    shears = np.array([0.02, 0.03, 0])
    result = run({**cube(*shears), "Material/Slip system": "fibres",
                  "Material/Hardening coefficient": 500})
    assert slip_of(result) == approx(closest_point(shears, lambda _: 60, viscosity=1000)[0])


@pytest.mark.parametrize("plane, shears, stress", [
    ("12", (0.04, 0, 0), 80), ("12", (0, 0.04, 0), None), ("13", (0, 0.04, 0), 80)])
def test_a_test_repeats_the_shear_curve_in_its_plane(run, tmp_path, plane, shears, stress):
    modulus = {"12": 5290, "13": 4000}[plane]
    strains = np.linspace(0, 0.08, 161)
    stresses = np.minimum(modulus * strains, 60 + 500 * strains)
    np.savetxt(tmp_path / "curve.csv", np.column_stack([strains, stresses]), delimiter=",")
    case = {**cube(*shears), "Material/G13": 4000, "Material/Shear curve plane": plane,
            "Material/Shear curve": tmp_path / "curve.csv"}
    del case["Material/Slip resistance"]
    found = np.abs([5290, 4000, 0] * (shears - slip_of(run(case)))).max()
    if stress is None:
        # In 12 the curve is σ(κ) = (60 + 500 κ) / (1 − 500 / G12).
        slip, _ = closest_point(np.array(shears), lambda k: (60 + 500 * k) / (1 - 500 / 5290),
                                np.array([5290, 4000, 1]))
        stress = 4000 * (0.04 - slip[1])
    assert found == approx(stress, rel=2e-3)


@pytest.mark.parametrize("card, short_beam, in_plane, transverse", [
    ("im7-8552-134gsm", 119.4, 92.3, 199.8), ("im7-8552-190gsm", 119.4, 90.8, 288.2)])
def test_the_cards_repeat_their_data_sheets(run, card, short_beam, in_plane, transverse):
    """The ±45° strength is the stress at 5% strain. The other two belong to the same κ."""
    def stress(*shears):
        case = {name: value for name, value in cube(*shears).items() if name not in MATERIAL
                and name not in RATIOS}
        fields = run(case, case=EXAMPLES / "materials" / f"{card}.prm").fields()
        return np.abs(fields["cauchy_stress"][0, 3:]).max(), fields["accumulated_slip"].mean()

    found, kappa = stress(0, 0.05, 0)
    assert found == approx(in_plane, rel=0.01)
    assert stress(kappa + short_beam / 5200, 0, 0)[0] == approx(short_beam, rel=0.01)
    across = transverse / (2 * np.tan(np.radians(53)))
    assert stress(0, 0, kappa * short_beam / across + across / 3000)[0] == approx(across, rel=0.01)


def test_ratios_of_one_change_nothing_and_plane_strain_has_no_others(run):
    plain = {name: value for name, value in SMALL_SECTION.items() if name not in RATIOS}
    assert strength_of(run({**plain, **dict.fromkeys(RATIOS, 1)})) == strength_of(run(plain))
    del plain["Material/Layup"]
    assert strength_of(run({**plain, **RATIOS})) == strength_of(run(plain))


def test_a_region_has_its_own_ratios(run, tmp_path):
    """Two halves of a section are sheared alike, across their fibres."""
    mesh = write_grid(tmp_path / "halves.msh", (1, 2), lambda point: point,
                      region=lambda centre: 11 + (centre[1] > 0.5))
    result = run({**MATERIAL, **ONE_STEP, "Mesh/File": mesh, "Mesh/Element": "Q1",
                  "Material/Layup": "[90]", "Material/Slip resistance": 1e-3,
                  "Material 12/Resistance ratio 32": 0.5,
                  **{f"Boundary {side}/Displacement {axis}": value for side in ("left", "right")
                     for axis, value in zip("xy", (0, "1e-6*x*t"))}})
    assert np.unique(np.abs(result.fields()["slip_32"]).round(10)) == approx(
        1e-6 - np.array([1e-3, 0.5e-3]) / MODULI[2], rel=1e-3)


def test_a_weak_shear_that_single_slip_ignores_is_warned_of(run):
    case = {**cube(0, 50 / 5290, 0), "Material/Slip system": "single"}
    assert warns_of_ignored_shear(run(case))
    assert not warns_of_ignored_shear(run({**case, "Material/Resistance ratio 13": 0.9}))


def test_a_run_with_ratios_resumes_on_other_ranks_and_keeps_them(run, tmp_path):
    case = {**SMALL_SECTION, "Time/Steps": 4, "Time/Stop at strength": "off",
            "Boundary top/Displacement y": "-0.014*t", "Refinement/Levels": 1}
    whole = run(case)
    solve(tmp_path / "empty.prm", tmp_path / "parts",
          {**case, "Time/Steps": 3, "Time/End time": 0.75})
    assert np.abs(whole.fields(3)["slip_32"]).max() > 1e-4
    resumed = solve(tmp_path / "empty.prm", tmp_path / "parts", case, flags=["--resume"], ranks=2)
    assert resumed.summary["strength"]["load"] == approx(whole.summary["strength"]["load"],
                                                         rel=1e-5)
    # The last row lies beyond a jump, whose steps are solved only to Time/Tolerance.
    assert resumed["max_slip"] == approx(whole["max_slip"], rel=1e-4)
    assert resumed.stress == approx(whole.stress, rel=5e-4)

    process = attempt(tmp_path / "empty.prm", tmp_path / "parts",
                      {**case, "Material/Resistance ratio 32": 0.7}, flags=["--resume"])
    assert process.returncode == 2 and "Resistance ratio 32: '0.6' has become" in process.stderr


@pytest.mark.parametrize("value", ["0", "-1", "0.7 MPa", "0.5 + x"])
def test_an_impossible_ratio_is_named(tmp_path, value):
    (tmp_path / "empty.prm").touch()
    process = attempt(tmp_path / "empty.prm", tmp_path / "out",
                      {**SMALL_SECTION, "Material/Resistance ratio 13": value})
    assert process.returncode == 2 and "Resistance ratio 13" in process.stderr
