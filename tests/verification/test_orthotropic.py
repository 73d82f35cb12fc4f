"""The orthotropic law gives back its constants, and refuses impossible ones."""
import numpy as np
import pytest

import closed_forms as exact
from harness import attempt, listed, report
from laminate import CONSTANTS, COUPON, MATERIAL, normal_stiffness, strains

pytestmark = pytest.mark.quick

NINE = {"E1": 150e3, "E2": 9e3, "E3": 12e3, "G12": 5e3, "G13": 6e3, "G23": 3.5e3, "nu12": 0.3,
        "nu13": 0.25, "nu23": 0.45}
# The axes 1, 2 and 3 are x, y and z.
CUBE = {"Dimension": 3, "Mesh/Size": "1, 1, 1", "Mesh/Subdivisions": "1, 1, 1", "Time/Steps": 1,
        "Material/Law": "orthotropic", "Material/Slip": "off", "Solver/Tolerance": 1e-12,
        "Material/Slip direction": "1, 0, 0", "Material/Slip normal": "0, 1, 0"}
NEAR, FAR, STRAIN = ("left", "bottom", "back"), ("right", "top", "front"), 1e-7


def measure_constants(run, given):
    cube = {**CUBE, **{f"Material/{name}": value for name, value in given.items()}}
    found = {}
    for i, axis in enumerate("xyz"):
        pull = run({**cube, **{f"Boundary {side}/Displacement {a}": 0
                               for side, a in zip(NEAR, "xyz")},
                    f"Boundary {FAR[i]}/Displacement {axis}": f"{STRAIN}*t"})
        found[f"E{i + 1}"] = pull[f"force_{FAR[i]}_{axis}"][-1] / STRAIN
        for j in range(i + 1, 3):
            found[f"nu{i + 1}{j + 1}"] = -pull[f"displacement_{FAR[j]}_{'xyz'[j]}"][-1] / STRAIN
            gradient = STRAIN * np.outer(np.eye(3)[i], np.eye(3)[j])
            shear = run({**cube, **exact.affine_supports(gradient)})
            found[f"G{i + 1}{j + 1}"] = 2 * shear["stored_energy"][-1] / STRAIN**2
    return found


def test_all_nine_constants_come_back(run):
    found = measure_constants(run, NINE)
    report("nine constants", error=max(abs(found[name] / NINE[name] - 1) for name in NINE))
    assert found == pytest.approx(NINE, rel=1e-5)


def test_the_defaults_are_those_of_fibres(run):
    defaults = {"E3": 9080, "nu13": 0.32, "G13": 5290, "G23": 9080 / 3.04}
    assert measure_constants(run, CONSTANTS) == pytest.approx({**CONSTANTS, **defaults}, rel=1e-5)


@pytest.mark.parametrize("normal", [(1, 0), (-1, 0)])
def test_a_large_plane_strain_with_turned_layers(run, normal):
    """Misalignment turns anticlockwise, whichever way the normal points."""
    gradient, angle = np.array([[0.02, 0.15], [-0.03, -0.01]]), np.radians(20)
    fields = run({**MATERIAL, **exact.affine_supports(gradient), "Mesh/Size": "1, 1",
                  "Mesh/Subdivisions": "2, 2", "Time/Steps": 1, "Material/Slip": "off",
                  "Material/Slip normal": listed(normal), "Material/Misalignment": "20 °"}).fields()
    s = np.array([-np.sin(angle), np.cos(angle)])
    m = normal[0] * np.array([np.cos(angle), np.sin(angle)])
    a, h, k = strains(np.eye(2) + gradient, s, m, 0)
    C, logs = normal_stiffness(**CONSTANTS), np.log([a, h, 1])
    assert C[0, :2] == pytest.approx([175383.714, 6193.303])
    assert fields["energy_density"] == pytest.approx((logs @ C @ logs + 5290 * k**2) / 2, rel=1e-6)
    assert fields["resolved_shear_stress"] == pytest.approx(5290 * k, rel=1e-6)
    assert fields["cauchy_stress"][:, 2] == pytest.approx(C[2] @ logs / (a * h), rel=1e-6)


@pytest.mark.parametrize("tolerance", [0, 1e-3], ids=["whole steps", "controlled steps"])
def test_a_slab_equals_plane_strain(run, tolerance):
    plane = {"Mesh/Subdivisions": "3, 6", "Time/Steps": 5, "Time/End time": 1.2,
             "Time/Tolerance": tolerance, "Time/Step to jumps": "on" if tolerance else "off",
             "Material/Gradient coefficient across": 0.05}
    flat = run(plane, COUPON)
    slab = run({**plane, "Dimension": 3, "Mesh/Size": "1, 2, 0.3", "Mesh/Subdivisions": "3, 6, 1",
                "Boundary back/Displacement z": 0, "Boundary front/Displacement z": 0}, COUPON)
    errors = abs(slab.stress - flat.stress) / flat.stress.max()
    is_before = flat["time"] < flat.summary["strength"]["time"]
    report("orthotropic slab", before=errors[is_before].max(), after=errors[~is_before].max())
    assert errors[is_before].max() < 1e-7 and flat["max_slip"][-1] > 0.1
    # From the jump on, controlled steps are solved only to 16 × Time/Tolerance, and round-off
    # may change their lengths. Whole steps are solved to the end.
    is_exact = tolerance == 0
    assert errors[~is_before].max() < (1e-7 if is_exact else 16 * tolerance)
    assert slab.summary["strength"]["stress"] == pytest.approx(flat.summary["strength"]["stress"])
    if is_exact:
        across = [result.fields()["cauchy_stress"][:, 2].min() for result in (flat, slab)]
        assert across[0] == pytest.approx(across[1], rel=1e-4)


def test_the_gradient_across_the_layers_has_its_own_coefficient(run):
    def energy(along, across):
        return run({**MATERIAL, **exact.affine_supports(np.zeros((2, 2))), "Mesh/Size": "1, 1",
                    "Mesh/Subdivisions": "1, 1", "Time/Steps": 1, "Material/Misalignment": 90,
                    "Initial state/Slip": "0.01*x + 0.02*y", "Material/Gradient coefficient": along,
                    "Material/Gradient coefficient across": across})["stored_energy"][0]

    assert energy(3, "7 + 0*x") - energy(0, 0) == pytest.approx(3 * 0.01**2 + 7 * 0.02**2)


@pytest.mark.parametrize("settings, words", [
    ({"nu12": 5}, ["|nu12| = 5", "sqrt(E1/E2)"]),
    ({"nu23": 0.99}, ["nu12", "nu13", "nu23", "together"]),
    ({"nu23": "0.52 + x"}, ["nu23", "at ("]),
    ({"E2": -1}, ["E2", "above 0"]),
    ({"G12": "", "Slip resistance": "", "Gradient coefficient": ""},
     ["needs G12, Gradient coefficient, Slip resistance"]),
    ({"Shear coefficient": 600}, ["'Shear coefficient'", "'neo-Hookean'", "'orthotropic'"]),
    ({"Law": "neo-Hookean"}, ["'E1'", "'orthotropic'"]),
    ({"Gradient coefficient across": 1, "Gradient exponent": 3}, ["across", "Gradient exponent"])])
def test_impossible_constants_are_named(tmp_path, settings, words):
    process = attempt(COUPON, tmp_path, {"Mesh/Subdivisions": "2, 2", **{
        f"Material/{name}": value for name, value in settings.items()}})
    assert process.returncode == 2 and all(word in process.stderr for word in words), process.stderr
