"""Slip in any direction, and plies at any angle."""
import shutil

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from harness import EXAMPLES, attempt, ends_with, report, solve
from laminate import CONSTANTS, MATERIAL
from meshes import write_grid

BOX = {**MATERIAL, "Dimension": 3, "Mesh/Size": "1, 2, 1", "Time/Stop at strength": "on",
       "Time/Steps": 1, "Output/Field interval": 0,
       **{f"Boundary {end}/Displacement {axis}": 0 for end in ("bottom", "top") for axis in "xyz"},
       "Boundary top/Displacement y": "-0.04*t"}
SECTION = {**{name: value for name, value in BOX.items() if not name.endswith(" z")},
           "Dimension": 2, "Mesh/Size": "1, 2"}
WAVE = "6*sin(pi*y)*sin(pi*y/2)^2*sin(pi*x)"
SHEETS = {"Mesh/Subdivisions": "4, 8, 2", "Material/Misalignment": WAVE,
          **{f"Material/{name}": value for name, value in {
              "E1": 3000, "E3": 3000, "E2": 30, "G12": 60, "G23": 60, "G13": 1200, "nu13": 0.25,
              "nu12": 0, "nu23": 0, "Slip resistance": 1.5, "Gradient coefficient": 0.003}.items()}}


def patch(tilt, turn):
    return {"Mesh/Subdivisions": "4, 8, 4", "Material/Misalignment": f"{tilt}*patch",
            "Material/In-plane angle": f"{turn}*patch", "Formula patch/Value":
            "exp(-((x - 0.5)/0.3)^2 - ((y - 1)/0.2)^2 - ((z - 0.5)/0.3)^2)"}


def wavy(layup, n_plies):
    return {"Mesh/Subdivisions": f"{n_plies}, 8, 2", "Material/Layup": layup,
            "Material/Misalignment": WAVE}


def sheared_cube(k_m, k_t):
    """F = I + s⊗k, with s = y, m = x and t = z."""
    return {**MATERIAL, "Dimension": 3, "Mesh/Size": "1, 1, 1", "Mesh/Element": "Q1",
            "Mesh/Subdivisions": "1, 1, 1", "Material/Slip system": "fibres",
            **{f"Boundary {end}/Displacement {axis}": value for end in ("bottom", "top")
               for axis, value in zip("xyz", (0, f"x*{k_m} + z*{k_t}", 0))}}


def strength_of(result):
    return result.summary["strength"]["stress"]


def warns_of_ignored_shear(result):
    return any("single ignores" in warning for warning in result.summary["warnings"])


REFERENCES = [(patch(5, 0), "fibres", 1638.8), (patch(3, 4), "fibres", 1635.5),
              (wavy("[90/0]s", 4), "plies", 590.0), (wavy("[45/0/-45/90]s", 8), "plies", 723),
              (SHEETS, "layers", 19.98),
              ({**SHEETS, "Material/In-plane angle": 40}, "layers", 19.96)]


@pytest.mark.parametrize("settings, system, reference, ranks", [
    pytest.param(*entry, ranks, marks=[] if ranks == 1 and k % 2 == 0 else pytest.mark.long)
    for k, entry in enumerate(REFERENCES) for ranks in (1, 2)])
def test_strengths_of_an_independent_program(run, settings, system, reference, ranks):
    result = run({**BOX, **settings, "Material/Slip system": system}, ranks=ranks)
    report(system, strength=strength_of(result), reference=reference)
    assert strength_of(result) == approx(reference, rel=5e-3)
    assert not warns_of_ignored_shear(result)


@pytest.mark.long
@pytest.mark.parametrize("settings, reference", [
    (patch(0, 5), 2627), (wavy("[90/0]s", 4), 618.5), (wavy("[45/0/-45/90]s", 8), 952),
    ({**SHEETS, "Material/In-plane angle": 40}, 25.04)])
def test_single_slip_is_too_strong_and_says_so(run, settings, reference):
    result = run({**BOX, **settings, "Material/Slip system": "single"})
    report("single", strength=strength_of(result), reference=reference)
    assert strength_of(result) == approx(reference, rel=5e-3)
    assert warns_of_ignored_shear(result)


@pytest.mark.long
def test_single_slip_in_its_own_plane_is_not_warned_of(run):
    result = run({**BOX, **patch(5, 0)})
    report("single, in its plane", strength=strength_of(result))
    assert strength_of(result) == approx(1643.2, rel=1e-3) and not warns_of_ignored_shear(result)


def test_a_flaw_may_be_turned_about_the_fibre(run):
    results = [run({**BOX, **patch(*angles), "Mesh/Subdivisions": "2, 6, 2",
                    "Material/Slip system": "fibres", "Material/Friction coefficient": 0.3})
               for angles in ((5, 0), (0, 5))]
    report("turned flaw", strengths=list(map(strength_of, results)))
    assert strength_of(results[0]) == approx(strength_of(results[1]), rel=1e-3)
    assert [result.summary["strength"]["plane"] for result in results] == ["12", "13"]


@pytest.mark.quick
@pytest.mark.parametrize("hardening", [0, 900])
def test_a_shear_that_turns_about_the_fibre_is_radial_return(run, hardening):
    steps, modulus = 12, CONSTANTS["G12"]
    result = run({**sheared_cube("0.03*min(1, 4*t)*cos(4*t)", "0.03*min(1, 4*t)*sin(4*t)"),
                  "Material/Slip resistance": f"60 + {hardening}*kappa", "Time/Steps": steps,
                  "Time/Tolerance": 0, "Time/Step to jumps": "off"})
    slip, kappa = np.zeros(2), 0
    for t in np.arange(1, steps + 1) / steps:
        trial = modulus * (0.03 * min(1, 4 * t) * np.array([np.cos(4 * t), np.sin(4 * t)]) - slip)
        way = max(np.linalg.norm(trial) - 60 - hardening * kappa, 0) / (modulus + hardening)
        slip, kappa = slip + way * trial / np.linalg.norm(trial), kappa + way
    fields = result.fields()
    found = np.column_stack([fields["slip_12"], fields["slip_13"]])
    report("radial return", error=np.abs(found - slip).max() / np.linalg.norm(slip))
    assert np.abs(found - slip).max() < 1e-7 * np.linalg.norm(slip)
    assert fields["accumulated_slip"] == approx(kappa) and not fields["slip_32"].any()
    assert fields["slip_magnitude"] == approx(np.linalg.norm(slip))
    assert (fields["slip"] == fields["slip_12"]).all()
    assert result["dissipation"][-1] == approx(60 * kappa + hardening * kappa**2 / 2)


def test_controlled_steps_follow_a_turning_shear(run):
    """Once it slips, the stress's angle θ obeys R θ′ = G k′·e_θ."""
    result = run({**sheared_cube("0.02*min(1, 2*t)", "0.02*max(0, 2*t - 1)"), "Time/Steps": 2})
    modulus = CONSTANTS["G12"]
    angle = solve_ivp(lambda k, angle: modulus * np.cos(angle) / 60, (0, 0.02), [0],
                      rtol=1e-10).y[0, -1]
    fields = result.fields()
    stress = modulus * (0.02 - np.array([fields["slip_12"].mean(), fields["slip_13"].mean()]))
    report("turning shear", error=stress / 60 - [np.cos(angle), np.sin(angle)])
    assert stress == approx(60 * np.array([np.cos(angle), np.sin(angle)]), abs=0.01 * 60)


def lamination_modulus(angles):
    E1, E2, G12, nu12 = (CONSTANTS[name] for name in ("E1", "E2", "G12", "nu12"))
    ply = np.linalg.inv([[1 / E1, -nu12 / E1, 0], [-nu12 / E1, 1 / E2, 0], [0, 0, 1 / G12]])
    total = 0
    for c, s in zip(np.cos(np.radians(angles)), np.sin(np.radians(angles))):
        strain = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s],
                           [-2 * c * s, 2 * c * s, c * c - s * s]])
        total = total + strain.T @ ply @ strain / len(angles)
    return 1 / np.linalg.inv(total)[0, 0]


@pytest.mark.quick
@pytest.mark.parametrize("is_periodic", [False, True])
@pytest.mark.parametrize("layup, angles", [
    ("[45/0/-45/90]s", [45, 0, -45, 90]), ("[0_2/±45]s", [0, 0, 45, -45]), ("[30/0]s", [30, 0])])
def test_a_section_has_the_modulus_of_lamination_theory(run, layup, angles, is_periodic):
    ends = ({"Boundary bottom/Periodic with": "top", "Boundary bottom/Jump y": "-2e-5*t",
             "Boundary pin/Displacement y": 0} if is_periodic
            else {"Boundary bottom/Displacement y": 0, "Boundary top/Displacement y": "-2e-5*t"})
    result = run({**MATERIAL, **ends, "Material/Layup": layup, "Mesh/Size": "1, 2",
                  "Mesh/Subdivisions": "8, 2", "Boundary pin/Point": "0, 0",
                  "Boundary pin/Displacement x": 0, "Time/Steps": 1, "Time/Tolerance": 0})
    report(layup, modulus=result.stress[-1] / 1e-5, theory=lamination_modulus(angles))
    assert result.stress[-1] / 1e-5 == approx(lamination_modulus(angles), rel=1e-4)


@pytest.mark.long
def test_a_section_has_the_strength_of_a_wide_block(run):
    plies = {"Material/Layup": "[45/0/-45/90]s", "Material/Misalignment": WAVE}
    section = run({**SECTION, **plies, "Mesh/Subdivisions": "8, 8"})
    block = run({**BOX, **plies, "Mesh/Size": "1, 2, 8", "Mesh/Subdivisions": "8, 8, 4"})
    report("wide block", section=strength_of(section), block=strength_of(block))
    assert strength_of(section) == approx(strength_of(block), rel=0.03)


@pytest.mark.parametrize("body", [
    {**SECTION, "Mesh/Subdivisions": "8, 16"},
    pytest.param({**SECTION, "Mesh/Subdivisions": "8, 32", "Material/Layup": "[45/0/-45/90]s",
                  "Boundary top/Displacement y": "-0.08*t"}, marks=pytest.mark.long)])
def test_a_low_wrinkle_equals_its_misalignment(run, body):
    wrinkled = run({**body, "Mesh/Wrinkle": "0.008*sin(pi*y/2)^4*sin(pi*x)*(1 + x)",
                    "Output/Field interval": 1})
    tilted = run({**body, "Output/Field interval": 1, "Material/Misalignment":
                  "-180/pi*atan(0.016*pi*sin(pi*y/2)^3*cos(pi*y/2)*sin(pi*x)*(1 + x))"})
    report("low wrinkle", wrinkle=strength_of(wrinkled), misalignment=strength_of(tilted))
    assert strength_of(wrinkled) == approx(strength_of(tilted), rel=5e-3)
    moved, flat = wrinkled.fields(0), tilted.fields(0)
    x, y = flat["points"].T[:2]
    assert moved["points"][:, 0] - x == approx(
        0.008 * np.sin(np.pi * y / 2)**4 * np.sin(np.pi * x) * (1 + x), abs=1e-12)
    assert moved["slip_direction"] == approx(flat["slip_direction"], abs=1e-3)


def test_regions_are_plies_and_neighbours_of_one_angle_are_one(run, tmp_path):
    mesh = write_grid(tmp_path / "plies.msh", (4, 8), lambda point: point * [1, 2],
                      region=lambda centre: 11 + int(4 * centre[0]))
    common = {**SECTION, "Material/Misalignment": WAVE, "Output/Field interval": 1}
    typed = run({**common, "Material/Layup": "[90/0]s", "Mesh/Subdivisions": "4, 8"})
    meshed = run({**common, "Mesh/File": mesh, "Material/Layup": "[0]",
                  **{f"Material {11 + k}/In-plane angle": angle
                     for k, angle in enumerate([90, 0, 0, 90])}})
    assert strength_of(meshed) == approx(strength_of(typed), rel=1e-6)

    fields = typed.fields()
    assert (fields["ply"].ravel() == 1 + (4 * fields["centres"][:, 0]).astype(int)).all()
    assert (fields["ply_angle"].ravel() == 90 * (abs(fields["centres"][:, 0] - 0.5) > 0.25)).all()
    # Of nine lines of nodes, the two between different angles are there twice.
    assert len(fields["points"]) == 11 * 17 == len(meshed.fields()["points"])
    site = typed.summary["strength"]
    assert site["ply"] - 1 <= 4 * site["position"][0] <= site["ply"]
    assert (site["ply_angle"], site["plane"]) == [(90, "32"), (0, "12")][site["ply"] in (2, 3)]


RIGGED = {**MATERIAL, "Material/Layup": "[45/0/90]s", "Material/Friction coefficient": 0.2,
          "Material/Slip resistance": "40 + 500*kappa", "Refinement/Levels": 1,
          "Mesh/Wrinkle": "0.05*sin(pi*y/2)^4*sin(pi*x)", "Time/Steps": 4,
          "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
          "Boundary left/Pressure": "20*t", "Boundary right/Pressure": "20*t",
          "Wall ram/Touches": "top", "Wall ram/Friction coefficient": 0.3,
          "Wall ram/Displacement y": "-0.018*min(1.5*t, 0.5 + 0.5*t)"}
IN_2D = {"Mesh/Size": "1, 2", "Mesh/Subdivisions": "6, 6", "Wall ram/Point": "0, 2",
         "Wall ram/Normal": "0, -1"}
IN_3D = {"Dimension": 3, "Mesh/Size": "1, 2, 0.5", "Mesh/Subdivisions": "6, 3, 1",
         "Wall ram/Point": "0, 2, 0", "Wall ram/Normal": "0, -1, 0", "Mesh/Element": "Q1",
         "Boundary back/Periodic with": "front", "Boundary bottom/Displacement z": 0}


@pytest.mark.parametrize("body", [
    pytest.param(IN_2D, marks=pytest.mark.quick),
    pytest.param({**IN_2D, "Mesh/Element": "P1"}, marks=pytest.mark.long),
    pytest.param(IN_3D, marks=pytest.mark.long)])
def test_plies_with_everything_resume_on_other_ranks(run, tmp_path, body):
    case = {**RIGGED, **body}
    whole = run(case)
    assert whole["max_slip"][2] > 0 and whole.fields(2)["level"].max() == 1
    folder, empty = tmp_path / "resumed", tmp_path / "empty.prm"
    solve(empty, folder, {**case, "Time/End time": 0.5, "Time/Steps": 2}, ranks=3)
    resumed = solve(empty, folder, case, flags=["--resume"], ranks=2)
    for column in ("force_ram_y", "max_slip", "dissipation"):
        assert resumed[column] == approx(whole[column], abs=2e-3 * abs(whole[column]).max())
    assert abs(whole["energy_residual"][-1]) < 5e-3 * whole["external_work"][-1]


@pytest.mark.long
def test_measured_fields_of_both_angles(run, tmp_path):
    grid = np.indices((21, 21, 21)).reshape(3, -1).T / 20 * [1, 2, 1]
    bump = np.exp(-(((grid - [0.5, 1, 0.5]) / [0.3, 0.2, 0.3])**2).sum(axis=1))
    np.savetxt(tmp_path / "scan.csv", np.column_stack([grid, 3 * bump, 4 * bump]), delimiter=",",
               header="x,y,z,tilt,turn", comments="")
    result = run({**BOX, "Mesh/Subdivisions": "4, 8, 4", "Material/Slip system": "fibres",
                  "Material/Misalignment": "tilt(x, y, z)",
                  "Material/In-plane angle": "turn(x, y, z)",
                  **{f"Field {name}/{entry}": value for name in ("tilt", "turn")
                     for entry, value in (("File", tmp_path / "scan.csv"), ("Column", name))}})
    # Linear interpolation lowers the peak by some percent.
    assert 1635.5 < strength_of(result) < 1.03 * 1635.5


@pytest.mark.parametrize("options", [
    {"Solver/Solution concept": "stable"}, {"Solver/Minimisation": "alternating"},
    {"Solver/Solution concept": "energetic"},
    {"Material/Law": "stress-free neo-Hookean", "Material/Layer coefficient": 0}])
def test_slip_in_a_turned_plane_is_single_slip(run, options):
    """The cube is sheared along x, and then as far along the diagonal of x and z."""
    def cube(k_m, k_t):
        return {name: value for name, value in {**sheared_cube(k_m, k_t), **options}.items()
                if name.partition("/")[2] not in CONSTANTS or "Material/Law" not in options}

    common = {"Time/Steps": 3, "Time/Tolerance": 0, "Material/Hardening coefficient": 2000}
    single = run({**cube("0.2*t", "0"), **common, "Material/Slip system": "single"})
    turned = run({**cube("0.12*t", "0.16*t"), **common})
    assert single["dissipation"][-1] > 0
    assert turned["dissipation"] == approx(single["dissipation"], rel=1e-6)
    assert turned.fields()["slip_13"] == approx(0.8 * single.fields()["slip"], rel=1e-6)


def test_in_plane_strain_every_system_is_single(run):
    coupon = {**SECTION, "Mesh/Subdivisions": "4, 8", "Material/Misalignment": WAVE,
              "Material/Friction coefficient": 0.3}
    fibres = run({**coupon, "Material/Slip system": "fibres"})
    assert strength_of(fibres) == strength_of(run(coupon))


def test_validation_lists_the_plies(tmp_path):
    text = attempt(EXAMPLES / "laminate.prm", tmp_path, flags=["--validate"]).stdout
    assert "Ply 3: 90 degrees, from x = 0.25 to 0.375" in text and "Ply 48: 45 degrees" in text


def test_the_subdivisions_of_a_card_are_raised_to_suit_the_layup(tmp_path):
    (case := tmp_path / "case.prm").write_text(
        f'include "{EXAMPLES}/materials/im7-8552.prm"\n'
        f'include "{EXAMPLES}/wrinkles/specimen.prm"\n')
    settings = {"Material/Layup": "[0/45/90/-45]s", "Refinement/Accuracy": 0,
                "Time/End time": 0.01, "Time/Steps": 1}
    result = solve(case, tmp_path / "run", settings)
    assert "raised to 16, 24" in result.log and result["n_cells"][0] == 16 * 24
    repeated = shutil.copy(result.directory / "parameters.prm", tmp_path)
    assert "Resuming after step 1" in solve(repeated, result.directory, flags=["--resume"]).log


@pytest.mark.parametrize("settings, cause", [
    ({"Material/Layup": "[0/9o]s"}, r"separator or \] is expected\n    \[0/9o\]s\n {8}\^"),
    ({"Material/Layup": "[0/90]s", "Mesh/Subdivisions": "6, 4"}, "both ply 1 and ply 2.*\n.*of 4"),
    ({"Material/Layup": "[0/90]s", "Material/Slip normal": "1, 1"}, "along x, y or z"),
    ({"Material/In-plane angle": 10}, r"Add Layup = \[0\]"),
    ({"Material/Layup": "[0]", "Solver/Dissipation smoothing": 1e-5}, "smoothing cannot"),
    ({"Material/Layup": "[0]", "Solver/Linear solver": "iterative"}, "iterative cannot"),
    ({"Mesh/Wrinkle": "-2*x*sin(pi*y/2)"}, "pass through each other"),
    ({"Mesh/Wrinkle": "0.01*x*sin(pi*y/2)", "Boundary left/Periodic with": "right"}, "periodic"),
    ({"Formula a/Value": "x", "Time/End time": "a"}, "depends on the position"),
    ({"Formula a/Value": "a + x"}, "'a' is not known"),
    ({"Mesh/Scale": "1 um"}, "Scale needs a File")])
def test_refusals(run, settings, cause):
    with ends_with(2, cause):
        run({**SECTION, "Mesh/Subdivisions": "4, 4", **settings})


@pytest.mark.long
def test_the_wrinkled_laminate_kinks_in_its_middle_plies(run):
    result = run({"Output/Field interval": 0}, EXAMPLES / "laminate.prm")
    site = result.summary["strength"]
    assert (site["ply_angle"], site["plane"]) == (0, "12") and 23 <= site["ply"] <= 26
    assert result.summary["mesh_error"]["reached"] and result.summary["warnings"] == []
    assert site["stress"] == approx(598, rel=0.01)
    # The bump's flanks are steepest 2.5 mm from its top.
    assert abs(site["position"][1] - 10) == approx(2.5, abs=0.5)
    assert result.stress[1] / (0.03 / 20) == approx(lamination_modulus([45, 90, -45, 0]), rel=0.04)


@pytest.mark.long
def test_the_micropillar_slips_the_way_its_planes_lean(run):
    result = run({"Time/Stop at strength": "on", "Output/Field interval": 0},
                 EXAMPLES / "micropillar.prm")
    assert result.summary["boundary_areas"]["top"] == approx(np.pi * 1e-6, rel=2e-3)
    # That is along y, 30 degrees from s.
    along, within, across = result.summary["strength"]["slip_components"]
    assert within == 0 and across / along == approx(-np.tan(np.radians(30)), rel=0.02)
