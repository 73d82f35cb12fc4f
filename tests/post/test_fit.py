"""Fits to curves that come from closed forms."""
import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

import kinkband
import laboratory
from kinkband import fitting
from kinkband.fitting.uncertainty import estimate_uncertainty
from kinkband.running.batch import Batch, Setup
from laboratory import AREA, SHEAR, WIDTH, fitted, shear_stress, write_curve

TRAVEL = np.linspace(0, 0.25, 101)
ELASTIC = ["--set", "Material/Slip resistance=1e4", "--set", "Time/Steps=1"]


def elastic_curve(folder, G=5000, name="a.csv"):
    noise = np.random.default_rng(2).normal(0, 20, len(TRAVEL))
    return write_curve(folder / name, TRAVEL, AREA * G * TRAVEL / WIDTH + noise)


@pytest.mark.long
def test_three_constants_come_back_although_the_fit_is_killed(programs, tmp_path):
    truth = np.array([5290, 75, 5.4])
    noise = np.random.default_rng(1).normal(0, 25, len(TRAVEL))
    export = write_curve(tmp_path / "<b>.csv", 80 - TRAVEL,
                         noise - AREA * shear_stress((TRAVEL - 0.02) / WIDTH, *truth))
    command = [programs.launcher, "fit", SHEAR, export, "--thickness", "2", "--output", tmp_path,
               "--vary", "Material/G12", "10580", "1000", "20000",
               "--vary", "Constant tau/Value", "37.5 MPa", "10 MPa", "300 MPa",
               "--vary", "Constant n/Value", "2.7", "1.5", "15"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as first:
        assert any(line.startswith("Run 6:") for line in first.stdout)
        first.kill()
    logs = {log: log.stat().st_mtime_ns for log in tmp_path.glob("runs/*/log.txt")
            if "Finished" in log.read_text()}
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert len(logs) >= 6 and "Run 6 (found again)" in output
    assert logs == {log: log.stat().st_mtime_ns for log in logs}

    content, values, errors = fitted(tmp_path)
    print("\nThree constants:", values, "±", errors, "in", content["runs"], "runs")
    assert np.all(abs(values - truth) < 2.5 * errors) and np.all(errors < 0.02 * truth)
    assert content["converged"] and not content["warnings"]
    assert "&lt;b&gt;.csv" in (page := (tmp_path / "fit.html").read_text()) and "<b>" not in page
    again = kinkband.run(tmp_path / "fitted.prm", output=tmp_path / "again").load_curve()
    assert again.load / again.area == approx(shear_stress(again.displacement / WIDTH, *values))


def test_standard_errors_agree_with_the_scatter_over_repeated_noise(tmp_path, monkeypatch):
    """The closed form stands in for the solver, so that there can be many repeats."""
    strains = np.linspace(0, 0.05, 51)

    def solve(solver, settings, folder, locks):
        G, tau = map(float, settings.values())
        stress = np.minimum(G * strains, tau + 0.1 * G * strains)
        folder.mkdir()
        (folder / "summary.json").write_text(
            '{"format_version": 1, "dimension": 3, "status": "finished"}')
        np.savetxt(folder / "history.csv", np.column_stack([strains, strains, stress]),
                   delimiter=",", header="time,displacement_top_y,force_top_y", comments="")

    solver = fitting.Solver(SHEAR, {})
    case = solver.describe()
    for name, stand_in in (("solve", solve), ("describe", lambda *_: case),
                           ("validate", lambda *_: None)):
        monkeypatch.setattr(fitting.Solver, name, stand_in)
    monkeypatch.setattr(fitting.Fit, "write", lambda _: None)
    monkeypatch.setattr(Batch, "freeze", lambda _, solver, *__: Setup(solver, case, "", None))
    variables = [fitting.Variable("G", 4000, 1000, 9000), fitting.Variable("tau", 70, -10, 200)]
    travel, random = np.linspace(0, 0.05, 201), np.random.default_rng(0)
    exact = np.minimum(5000 * travel, 90 + 500 * travel)
    values, errors = [], []
    for _ in range(60):
        source = fitting.MeasuredCurve(write_curve(tmp_path / "a.csv", travel,
                                                   random.normal(exact, 1)),
                                       fitting.CurveOptions(offset=0))
        outcome = fitting.fit([fitting.Experiment(solver, fitting.CurveTarget(source))], variables,
                              tmp_path, tell=lambda _: None)
        values.append(list(outcome.values.values()))
        errors.append(list(outcome.uncertainty.standard_errors.values()))
    ratios = np.std(values, axis=0, ddof=1) / np.mean(errors, axis=0)
    print("\nScatter over standard error:", ratios)
    assert ratios == approx([1, 1], abs=0.25)


@pytest.mark.long
def test_ramberg_osgood_from_a_stress_strain_curve_agrees_with_a_direct_fit(post, tmp_path):
    stress = np.arange(0, 80, 4.0)
    strain = ((stress + 1.5e-7 * stress**4.5) / 6600).round(4)
    np.savetxt(tmp_path / "a.csv", np.column_stack([stress, 100 * strain]), delimiter=",",
               header="Shear stress (MPa),Shear strain (%)", comments="")
    arguments = ["fit", SHEAR, tmp_path / "a.csv", "--output", tmp_path,
                 "--set", "Material/Slip resistance=(G*kappa/A)^(1/n)", "--set", "Material/G12=G",
                 "--set", "Boundary right/Displacement y=0.11*t",
                 "--vary", "Constant G/Value", 6000, 3000, 9000,
                 "--vary", "Constant A/Value", 2e-7, 1e-10, 1e-4,
                 "--vary", "Constant n/Value", 4.4, 2, 8]
    assert "--gauge-length" in post(*arguments, status=2)
    post(*arguments, "--gauge-length", WIDTH)
    _, (G, A, n), _ = fitted(tmp_path)
    direct, _ = curve_fit(shear_stress, strain, stress, [6600, 75, 4.5])
    assert [G, (0.01 * G / A)**(1 / n), n] == approx(direct, rel=2e-3)


@pytest.mark.long
def test_a_pair_a_parameter_without_effect_and_a_bound_are_named(post, tmp_path):
    curve = elastic_curve(tmp_path)
    common = ["fit", SHEAR, curve, *ELASTIC, "--thickness", 2, "--offset", 0, "--output", tmp_path]
    output = post(*common, "--set", "Material/G12=a*b", "--vary", "Constant a/Value", 50, 1, 500,
                  "--vary", "Constant b/Value", 95, 1, 500, "--vary", "Constant n/Value", 4, 1, 9)
    content, (a, b, _), errors = fitted(tmp_path)
    assert a * b == approx(5000, rel=2e-3) and np.isnan(errors).all()
    assert "Constant a/Value and Constant b/Value cannot be told apart" in output
    assert "cannot determine Constant n/Value" in output
    assert content["correlations"]["Constant a/Value"]["Constant b/Value"] == approx(-1)

    output = post(*common, "--vary", "Material/G12", 3990, 1000, 4000)
    assert "G12 sits on its upper bound" in output and "is not independent noise" in output


def test_the_uncertainty_of_a_straight_line_and_of_a_nearly_dependent_pair():
    x = np.linspace(1, 3, 20)
    variables = [fitting.Variable(name, 0, -10, 10) for name in "abc"]
    line = estimate_uncertainty(variables[:2], np.zeros(2), 10 * np.column_stack([x**0, x]), 0)
    spread = np.sum((x - 2)**2)
    assert list(line.standard_errors.values()) == approx([np.sqrt(1 / 20 + 4 / spread),
                                                          spread**-0.5])
    assert line.correlations[0, 1] == approx(-2 / np.sqrt(np.mean(x**2)))
    weak = estimate_uncertainty(variables, np.zeros(3),
                                10 * np.column_stack([x, np.sin(9 * x), x + 0.01 * x**2]), 0)
    assert (weak.indistinguishable, weak.undetermined) == ([["a", "c"]], ["a", "c"])


@pytest.mark.long
def test_failed_runs_do_not_end_a_fit_to_two_different_tests(post, tmp_path):
    """The solver refuses steps from the start. The second specimen is twice as stiff."""
    (tmp_path / "a.prm").write_text(f"include {SHEAR}\nsubsection Constant G\nset Value = 1\nend")
    output = post("fit", tmp_path / "a.prm", elastic_curve(tmp_path), *ELASTIC, "--thickness", 2,
                  "--set", "Material/G12=if(G > 2300 && G < 4600, -1, G)", "--output", tmp_path,
                  "--vary", "Constant G/Value", 2299, 1000, 9000, "--max-runs", 2,
                  "--for", elastic_curve(tmp_path, 15000, "b.csv"), "--thickness", 3,
                  "--set", "Material/G12=2*G", status=1)
    assert "has not converged" in output and "failed: " in output
    assert not fitted(tmp_path)[0]["converged"]

    post("fit", tmp_path / "a.prm", tmp_path / "a.csv", *ELASTIC, "--thickness", 2,
         "--set", "Material/G12=if(G > 5001, -1, G)", "--output", tmp_path,
         "--vary", "Constant G/Value", 5001, 1000, 9000,
         "--for", tmp_path / "b.csv", "--thickness", 3, "--set", "Material/G12=2*G")
    content, (G,), (error,) = fitted(tmp_path)
    assert abs(G - 5000) < 3 * error < 15 and content["failed_runs"] and content["converged"]


@pytest.mark.parametrize("method", ["nelder-mead",
                                    pytest.param("evolution", marks=pytest.mark.long)])
def test_a_plateau_without_derivatives(post, tmp_path, method):
    export = write_curve(tmp_path / "a.csv", TRAVEL, AREA * np.minimum(5290 * TRAVEL / WIDTH, 60))
    post("fit", SHEAR, export, "--thickness", 2, "--plateau", 0.1, 0.2, "--method", method,
         "--set", "Time/Steps=5", "--vary", "Material/Slip resistance", 58, 56, 63,
         "--output", tmp_path)
    _, values, errors = fitted(tmp_path)
    assert values == approx([60], rel=2e-3) and errors == approx([0.03 * 60], rel=0.01)


@pytest.mark.long
def test_a_strength_gives_the_misalignment(post, tmp_path):
    """The column with 2° and 60 MPa has the strength 1,381.22 MPa; see doc/verification.md."""
    settings = {"Mesh/Size": "0.001, 0.001", "Mesh/Subdivisions": "1, 1", "Time/Steps": 5,
                "Material/Slip resistance": 60, "Boundary left/Periodic with": "right",
                "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
                "Boundary top/Displacement y": "-3e-5*t", "Time/Stop at strength": "on"}
    post("fit", laboratory.FOLDER / "material.prm", "--strength", 1381.22, "--output", tmp_path,
         *(f"--set={name}={value}" for name, value in settings.items()),
         "--vary", "Material/Misalignment", 1, 0.5, 6)
    assert fitted(tmp_path)[1] == approx([2], rel=2e-3)


@pytest.mark.parametrize("flags, message", [
    (["--vary", "Material/G12", 1, 2, 3], "The order is START LOW HIGH"),
    (["--vary", "Material/G12", "3 GPa", 1, 5], "the same unit"),
    (["--vary", "Material/G12", "3,5", 1, 5], "is not a number"),
    (["--vary", "Material/G21", 3, 1, 5], "unknown parameter 'G21'"),
    (["--vary", "Time/Steps", 3, 1, 5, *ELASTIC], "both varied and fixed"),
    (["--vary", "Material/G12", 3000, 1, 5000], "depth in mm with --thickness"),
    (["--vary", "Constant t/Value", 3, 1, 5], "formulas use the name 't' already"),
    (["--vary", "Constant sin/Value", 3, 1, 5], "is taken by a function"),
    (["--vary", "Material/G12", 3, 1, 5, "--for", "a", "--jobs", 1], "before the first --for"),
])
def test_refusals(post, tmp_path, flags, message):
    assert message in post("fit", SHEAR, elastic_curve(tmp_path), "--output", tmp_path, *flags,
                           status=2)
