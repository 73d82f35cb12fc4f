"""Hardening, measured shear curves and friction."""
import os

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from harness import EXAMPLES, attempt, report, solve
from laminate import COLUMN, CONSTANTS, COUPON, MATERIAL, normal_stiffness, strains
from meshes import write_grid

G12 = CONSTANTS["G12"]
RAMBERG_OSGOOD = {"Material/Slip resistance": "(5290*kappa/4.06e-9)^(1/5.4)"}
FRICTION = {"Material/Friction coefficient": 0.3}
STOP = {"Time/Stop at strength": "on", "Output/Field interval": 0}
SIDES = ["left", "right", "bottom", "top", "back", "front"]


def strength(result):
    return result.summary["strength"]["stress"]


def homogeneous(dim, *displacements):
    """One cell, or what Mesh/Subdivisions adds, with the displacement given all around."""
    return {**MATERIAL, "Dimension": dim, "Mesh/Size": ", ".join("1" * dim),
            "Mesh/Subdivisions": ", ".join("1" * dim), "Output/Probes": ", ".join(["0.5"] * dim),
            **{f"Boundary {side}/Displacement {axis}": value for side in SIDES[:2 * dim]
               for axis, value in zip("xyz"[:dim], [*displacements, 0])}}


@pytest.mark.quick
@pytest.mark.parametrize("angle, rubbing, hardening", [(1, 2857.75, 2030.10), (2, 1713.36, 1356.86),
                                                       (4, 936.63, 880.23)])
def test_uniform_misalignment(run, angle, rubbing, hardening):
    column = {**COLUMN, "Material/Misalignment": angle}
    found = [strength(run({**column, **each})) for each in (FRICTION, RAMBERG_OSGOOD)]
    report(f"column at {angle} degrees", strengths=found)
    assert found == pytest.approx([rubbing, hardening], rel=1e-3)


@pytest.mark.parametrize("resistance, expected", [
    (FRICTION, 1510.6), pytest.param(RAMBERG_OSGOOD, 1666.3, marks=pytest.mark.long)])
def test_the_coupon(run, resistance, expected):
    result = run({**STOP, **resistance}, COUPON, ranks=2)
    report("coupon", strength=strength(result))
    assert strength(result) == pytest.approx(expected, rel=1e-3)
    assert result.summary["warnings"] == []


@pytest.mark.parametrize("angle, lateral", [(20, 0), (30, 100), (50, 40)])
def test_stiff_layers_slip_at_jaegers_stress(run, angle, lateral):
    sin, cos = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    jaeger = (60 + lateral * cos * (sin + 0.3 * cos)) / (sin * (cos - 0.3 * sin))
    # The base shrinks as the lateral pressure asks, and the top may move sideways.
    result = run({**COLUMN, **FRICTION, "Material/Misalignment": angle, "Material/nu12": 0,
                  "Material/nu23": 0, "Material/E1": 1e8, "Material/E2": 1e8, "Material/G12": 5e7,
                  "Boundary left/Periodic with": "", "Time/Steps": 2,
                  "Boundary bottom/Displacement x": f"-{lateral / 1e8}*x",
                  "Boundary left/Traction x": lateral, "Boundary right/Traction x": -lateral,
                  "Table share/Points": "0, 0; 0.5, 0.9999; 1, 1.0001",
                  "Boundary top/Displacement y": f"-{1e-3 * jaeger / 1e8}*share(t)"})
    assert result.stress[1] == pytest.approx(0.9999 * jaeger, rel=2e-5)
    assert result["max_slip"][1] == 0 < result["max_slip"][2]


@pytest.mark.quick
@pytest.mark.parametrize("dim, steps, element", [(2, 3, "Q1"), (2, 40, "P1"), (3, 7, "Q2")])
@pytest.mark.parametrize("formula, sigma", [
    ("(5290*kappa/4.06e-9)^(1/5.4)", lambda kappa: (5290 * kappa / 4.06e-9)**(1 / 5.4)),
    ("min(20 + 900*kappa, 70) - 30*kappa", lambda kappa: min(20 + 900 * kappa, 70) - 30 * kappa)],
    ids=["Ramberg-Osgood", "corner"])
def test_a_cycle_under_changing_pressure(run, dim, steps, element, formula, sigma):
    result = run({**homogeneous(dim, "-0.01*sin(4.1*t)*x", "0.08*sin(9*t)*x - 0.002*t*y"),
                  **FRICTION, "Material/Slip resistance": formula, "Time/Steps": steps,
                  "Mesh/Element": element, "Time/Tolerance": 0})
    C = normal_stiffness(**CONSTANTS)
    slip = kappa = dissipation = 0
    expected = [(0, 0)]
    for t in result["time"][1:]:
        F = np.array([[1 - 0.01 * np.sin(4.1 * t), 0], [0.08 * np.sin(9 * t), 1 - 0.002 * t]])
        a, h, k = strains(F, np.array([0, 1]), np.array([1, 0]), slip)
        pressure = -(C[0, 1] * np.log(a) + C[1, 1] * np.log(h)) * a / h
        friction = 0.3 * max(pressure, 0)

        def excess(step):
            return G12 * (abs(k) - step) - sigma(kappa + step) - friction

        step = brentq(excess, 0, abs(k), xtol=1e-16) if excess(0) > 0 else 0
        dissipation += quad(sigma, kappa, kappa + step, epsabs=1e-13, epsrel=1e-12,
                            points=[1 / 18])[0] + friction * step
        slip, kappa = slip + np.sign(k) * step, kappa + step
        expected.append((slip, dissipation))

    slips, dissipations = np.transpose(expected)
    errors = [abs(result["probe_1_slip"] - slips).max() / abs(slips).max(),
              abs(result["dissipation"] - dissipations).max() / dissipation]
    report("cycle", errors=errors)
    assert max(errors) < 1e-8 and np.ptp(np.sign(np.diff(slips))) == 2
    fields = result.fields()
    assert fields["layer_pressure"] == pytest.approx(pressure, rel=1e-6)
    assert fields["slip_resistance"] == pytest.approx(sigma(kappa) + friction, rel=1e-6)


@pytest.mark.parametrize("law", ["neo-Hookean", "stress-free neo-Hookean", "decoupled neo-Hookean"])
def test_friction_is_coulombs_on_the_deformed_layers_of_any_law(run, law):
    case = {name: value for name, value in homogeneous(3, "-0.3*t*x", "0.9*t*x + 0.1*t*y").items()
            if not name.startswith("Material")}
    fields = run({**case, **FRICTION, "Material/Law": law, "Material/Slip resistance": 0,
                  "Material/Hardening coefficient": 0, "Solver/Solution concept": "local"}).fields()
    normal, shear = fields["cauchy_stress"][0, [0, 3]]
    assert fields["slip"].min() > 0.1 and shear == pytest.approx(-0.3 * normal, rel=1e-5)


def test_the_energy_balance_closes_with_the_step(run):
    case = {**MATERIAL, **FRICTION, **RAMBERG_OSGOOD, "Mesh/Size": "1, 1", "Mesh/Element": "Q2",
            "Mesh/Subdivisions": "3, 3", "Material/Misalignment": "40 + 10*x*y",
            "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
            "Boundary top/Displacement y": "-0.05*t", "Output/Field interval": 0}
    results = [run({**case, "Time/Steps": steps, "Time/Tolerance": 0}) for steps in (20, 80)]
    coarse, fine = (abs(each["energy_residual"][-1] / each["external_work"][-1])
                    for each in results)
    report("balance", residuals=[coarse, fine])
    assert fine < 0.3 * coarse and fine < 3e-3
    assert results[1]["dissipation"][-1] > 0.4 * results[1]["external_work"][-1]


@pytest.mark.long
def test_both_resume_on_other_ranks_with_refinement_and_smoothing(tmp_path):
    case = {**FRICTION, "Material/Slip resistance": "(1 + 0.2*x)*(5290*kappa/4.06e-9)^(1/5.4)",
            "Mesh/Subdivisions": "4, 8", "Refinement/Levels": 1, "Refinement/Tolerance": 0.005,
            "Time/End time": 0.6, "Time/Steps": 6, "Output/Field interval": 0}
    whole = solve(COUPON, tmp_path / "whole", case)
    solve(COUPON, tmp_path / "parts", {**case, "Time/End time": 0.4, "Time/Steps": 4}, ranks=3)
    resumed = solve(COUPON, tmp_path / "parts", case, flags=["--resume"], ranks=2)
    smoothed = solve(COUPON, tmp_path / "smooth", {**case, "Solver/Dissipation smoothing": 1e-8})
    assert whole["n_cells"][-1] > 32 and whole["max_slip"][-1] > 1e-3
    assert resumed["dissipation"] == pytest.approx(whole["dissipation"], rel=1e-6)
    assert smoothed["max_slip"][-1] == pytest.approx(whole["max_slip"][-1], rel=1e-3)
    changed = attempt(COUPON, tmp_path / "parts", {**case, "Material/Friction coefficient": 0},
                      flags=["--resume"])
    assert changed.returncode == 2 and "Friction coefficient" in changed.stderr


STRESSES = np.array([0, 10, 30, 45, 60, 70, 79])
STRAINS = (STRESSES + 1.5e-7 * STRESSES**4.5) / G12


def shear_test(curve):
    return {**homogeneous(2, 0, "strain(t)*x"), "Material/Slip resistance": "",
            "Material/Shear curve": curve, "Time/End time": 7, "Time/Steps": 7,
            "Table strain/Points": "; ".join(f"{i}, {e}" for i, e in enumerate([*STRAINS, 0.1]))}


@pytest.mark.parametrize("heading, row", [
    ("strain [mm/mm], stress [MPa]", "{e}, {s}"), ("", "{percent} {s}"),
    ("Schubspannung;Gleitung\nMPa;%", "{s};{percent}"), ("# tau (GPa)\tgamma", "{giga}\t{e}"),
    ("microstrain,stress (ksi)", "-{micro},-{ksi}"),
    ("Company,Example\nMax stress,90\nFibre volume,60 %\nStrain,Stress", "{e},{s}"),
    ("Load (N),Shear stress (MPa),Shear strain (%)", "{giga},{s},{percent}"),
    ("shear strain (%) shear stress (ksi)", "{percent} {ksi}")])
def test_a_shear_test_gives_the_measured_curve_back(run, tmp_path, heading, row):
    rows = [row.format(e=e, percent=100 * e, micro=1e6 * e, s=s, giga=s / 1e3, ksi=s / 6.894757)
            for e, s in zip(STRAINS, STRESSES)]
    text = "\n".join([heading, *rows])
    (tmp_path / "curve.csv").write_text(text.replace(".", ",") if ";" in row else text)
    result = run(shear_test(tmp_path / "curve.csv"))
    assert result["force_right_y"] == pytest.approx([*STRESSES, 79], rel=1e-7)
    assert result.summary["warnings"] == [] and "held beyond" in result.log


def test_a_noisy_curve_is_followed_within_its_noise(run, tmp_path):
    noise = np.random.default_rng(1).normal(size=(2, 3000))
    stress = np.linspace(0, 79, 3000)
    np.savetxt(tmp_path / "curve.txt", np.column_stack([
        (stress + 1.5e-7 * stress**4.5) / G12 + 2e-5 * noise[0], stress + 0.2 * noise[1]]))
    result = run(shear_test(tmp_path / "curve.txt"))
    assert result["force_right_y"][:-1] == pytest.approx(STRESSES, abs=0.5)


@pytest.mark.long
def test_offsets_toes_and_noise_change_neither_the_strength_nor_the_effort(run, tmp_path):
    def coupon(strain, stress):
        np.savetxt(tmp_path / "curve.txt", np.column_stack([strain, stress]))
        summary = run({"Mesh/Subdivisions": "8, 16", "Material/Shear curve": tmp_path / "curve.txt",
                       "Boundary top/Displacement y": "-0.04*t", "Time/Stop at strength": "on",
                       "Output/Field interval": 0}, COUPON).summary
        return np.array([summary["strength"]["stress"], summary["newton_iterations"]])

    def strain_of(stress):
        return (stress + 4.06e-9 * stress**5.4) / G12

    fine = np.linspace(0, 92, 2000)
    clean, ratios = coupon(strain_of(fine), fine), []
    for seed in range(int(os.environ.get("KINKBAND_SAMPLES", 12))):
        random = np.random.default_rng(seed)
        count = int(10**random.uniform(1.8, 3.5))
        stress = (np.linspace(0, 92, count) if seed % 2 else
                  np.interp(np.linspace(0, strain_of(92), count), strain_of(fine), fine))
        toe = random.uniform(0, 0.003) * (1 - np.exp(-stress / random.uniform(1, 5)))
        noise = random.normal(size=(2, count)) * random.uniform(0, [[5e-5], [0.5]])
        ratios.append(coupon(strain_of(stress) + random.uniform(-0.002, 0.002) + toe + noise[0],
                             stress + random.uniform(-0.3, 0.3) + noise[1]) / clean)
    strengths, efforts = np.transpose(ratios)
    report("spoilt curves", strength=[strengths.min(), strengths.max()], effort=efforts.max())
    assert strengths == pytest.approx(1, abs=0.02) and efforts.max() <= 2


def test_a_region_replaces_the_resistance_of_an_included_card(run, tmp_path):
    np.savetxt(tmp_path / "curve.txt", np.column_stack([STRAINS, STRESSES]))
    mesh = write_grid(tmp_path / "two.msh", (1, 2), lambda p: p, region=lambda c: 1 + (c[1] > 0.5))
    case = {name: value for name, value in homogeneous(2, 0, "0.2*t*x").items()
            if not name.startswith("Material")}
    fields = run({**case, "Mesh/File": mesh, "Material 2/Shear curve": tmp_path / "curve.txt"},
                 EXAMPLES / "materials" / "im7-8552.prm").fields()
    y, resistance = fields["points"][:, 1], fields["slip_resistance"]
    assert resistance[y == 1] == pytest.approx(79) and resistance[y == 0] == pytest.approx(
        (5290 * fields["accumulated_slip"][y == 0] / 4.06e-9)**(1 / 5.4))


@pytest.mark.parametrize("curve, settings, words", [
    ("0,0\n0.001,5e6\n0.01,3e7", {}, ["curve.csv", "slope", "G12"]),
    ("a,b,c\n0,0,0\n1,0.001,5", {}, ["not clear which", "column 3 (c)"]),
    ("0,0\n0.001,5\n0.01,30\n0.005,4", {}, ["goes back"]),
    ("0,0\n0.001,5", {"Material/Slip resistance": 3}, ["both a Slip resistance and a Shear curve"]),
    ("0,0\n0.001,5", {**FRICTION, "Solver/Solution concept": "energetic"},
     ["Friction coefficient", "energetic"]),
    ("", {"Material/Shear curve": "", "Material/Slip resistance": "60 - 1000*kappa"},
     ["Slip resistance", "at kappa = ", "out of range"])])
def test_mistakes_are_named(tmp_path, curve, settings, words):
    (tmp_path / "curve.csv").write_text(curve)
    (tmp_path / "empty.prm").touch()
    process = attempt(tmp_path / "empty.prm", tmp_path / "out",
                      {**shear_test(tmp_path / "curve.csv"), **settings})
    assert process.returncode == 2 and all(word in process.stderr for word in words), process.stderr


@pytest.mark.parametrize("card, modulus", [("im7-8552", 5290), ("as4-3501-6", 6600),
                                           ("im6g-3501-6", 6500)])
def test_each_card_is_a_whole_material(run, card, modulus):
    case = {name: value for name, value in homogeneous(2, 0, "1e-4*t*x").items()
            if not name.startswith("Material")}
    result = run(case, EXAMPLES / "materials" / f"{card}.prm")
    assert result["force_right_y"][-1] == pytest.approx(1e-4 * modulus, rel=1e-5)
