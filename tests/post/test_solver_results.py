"""The tools on what the solver really writes."""
import csv
import shlex
import subprocess

import numpy as np
import pytest
from pytest import approx

import kinkband
from kinkband.bands import analyse_bands, count_sign_changes
from kinkband.ensemble import Solver, run_ensemble
from kinkband.fitting import StrengthTarget
from kinkband.report.field_figures import contact_figure
from kinkband.results.layers import trace_layers
from kinkband.results.load_curve import load_curve
from kinkband.results.locator import doubled_areas
from kinkband.results.run import read_run
from kinkband.results.section import read_section
from kinkband.units import parse_units

# The compression case reduced to 0.9 mm of shortening, where it is still unkinked.
UNKINKED = ["--set", "Mesh/Subdivisions=2,3", "--set", "Time/End time=5"]


def unkinked_stress(shortening, shear_coefficient=600):
    stretch = 1 - shortening / 75
    return -(2 * shear_coefficient * (stretch - 1 / stretch) + 400 * (stretch - 1))


def study_rows(folder):
    with open(folder / "study.csv") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.long
def test_bands_of_the_compression_case_on_two_ranks(programs, tmp_path):
    subprocess.run([*programs.mpiexec, "-np", "2", programs.solver, programs.compression,
                    "--output", tmp_path], check=True, capture_output=True)
    run = read_run(tmp_path)
    curve = load_curve(run)
    stress = curve.load / curve.area
    assert stress[:10] == approx(unkinked_stress(curve.displacement[:10]), abs=1e-5)

    # The tabulated local minima tell the number of boundaries by their energy.
    energies = {4: 518697.1, 5: 515275.1, 6: 517072.0, 7: 521249.1, 8: 526765.2}
    boundaries, = [count for count, energy in energies.items()
                   if run.column("stored_energy")[-1] == approx(energy, rel=1e-5)]
    analysis = analyse_bands(run, through=(21, 0))
    assert analysis.sign_changes == boundaries
    assert len(analysis.bands) == boundaries + 1
    assert min(band.appearance_time for band in analysis.bands) >= run.column("time")[10]
    assert count_sign_changes(run, time=run.column("time")[9]) == 0


def test_a_study_of_time_steps_finds_the_trapezoidal_rule(post, programs, tmp_path, monkeypatch):
    monkeypatch.setenv("KINKBAND", programs.solver)
    post("study", programs.compression, "--steps", 1, 2, 4, *UNKINKED, "--output", tmp_path,
         "--quantity", "external_work")
    stretch = 1 - 0.9 / 75
    work = 42 * 75 * (600 * (stretch ** 2 - 1 - 2 * np.log(stretch)) + 200 * (stretch - 1) ** 2)
    finest = study_rows(tmp_path)[-1]
    assert float(finest["external_work_rate"]) == approx(2, abs=0.01)
    assert float(finest["external_work_limit"]) == approx(work, rel=1e-8)


def test_a_parallel_study_of_any_parameter(post, programs, tmp_path, monkeypatch):
    monkeypatch.setenv("KINKBAND", programs.solver)
    post("study", programs.compression, "--vary", "Material/Shear coefficient", "0.3 GPa", 600,
         *UNKINKED, "--set", "Time/Steps=1", "--quantity", "stress=30", "--output", tmp_path,
         "--ranks", 2, "--mpiexec", shlex.join(programs.mpiexec))
    assert [float(row["stress_error"]) for row in study_rows(tmp_path)] == approx(
        [unkinked_stress(0.9, 300) - 30, unkinked_stress(0.9) - 30])
    assert read_run(tmp_path / "vary1-600").summary["ranks"] == 2


def test_a_study_names_different_branches_and_failed_runs(post, programs, tmp_path, monkeypatch):
    monkeypatch.setenv("KINKBAND", programs.solver)
    # The last run would push the top through the bottom.
    output = post("study", programs.compression, "--vary", "Time/End time", 5, 60, 1000,
                  "--set", "Mesh/Subdivisions=8,14", "--set", "Time/Steps=2",
                  "--quantity", "stress", "--output", tmp_path, status=1)
    assert "lie on different branches: only one of them has slipped" in output
    assert "1 of the runs did not finish" in output
    assert [row["branch"] for row in study_rows(tmp_path)] == ["1", "2"]


def test_a_bad_value_stops_a_study_before_any_run(post, programs, tmp_path, monkeypatch):
    monkeypatch.setenv("KINKBAND", programs.solver)
    message = post("study", programs.compression, "--steps", 2, "many", "--output", tmp_path,
                   status=2)
    assert "Time/Steps = many" in message
    assert not list(tmp_path.iterdir())


@pytest.mark.long
def test_the_report_draws_walls_and_cuts_tetrahedra(post, tmp_path):
    (tmp_path / "a.prm").touch()
    result = kinkband.run(tmp_path / "a.prm", {
        "Dimension": 3, "Mesh/Size": (4, 6, 2), "Mesh/Subdivisions": (2, 3, 1), "Time/Steps": 1,
        "Mesh/Element": "P1", "Material/Law": "stress-free neo-Hookean",
        **{f"Boundary bottom/Displacement {axis}": 0 for axis in "xyz"},
        "Wall nose/Touches": "top", "Wall nose/Point": (2, 9, 0), "Wall nose/Radius": 3,
        "Wall nose/Displacement y": "-0.05*t"}, tmp_path)
    section = read_section(result.frame_at())
    assert np.abs(doubled_areas(section.points[section.triangles])).sum() == approx(2 * 4 * 6)
    figure = contact_figure(section, trace_layers(section, 2), parse_units("mm"))
    *_, outline, touching = figure.axes[0].collections
    assert np.linalg.norm(outline.get_paths()[0].vertices - [2, 8.95], axis=1) == approx(3, 1e-3)
    assert np.array(touching.get_offsets())[:, 1] == approx(5.95, abs=0.05)
    post("report", tmp_path)
    assert (tmp_path / "report" / "contact.png").exists()


SHEAR = {"Mesh/Size": (1, 1), "Mesh/Subdivisions": (1, 1), "Material/Law": "orthotropic",
         **{f"Material/{name}": 1000 for name in ("E1", "E2", "G12")}, "Material/nu12": 0,
         "Material/nu23": 0, "Material/Gradient coefficient": 1, "Material/Misalignment": 90,
         "Material/Slip resistance": "10 + 250*kappa", "Boundary left/Periodic with": "right",
         "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
         "Boundary top/Displacement x": "0.06*t", "Boundary top/Displacement y": 0,
         "Time/Steps": 2, "Output/Field interval": 0}


def test_the_tools_take_the_highest_load_and_the_yield(post, programs, tmp_path, monkeypatch):
    """In simple shear they are σ + H (G γ − σ) / (G + H), and σ + 0.002 H."""
    monkeypatch.setenv("KINKBAND", programs.solver)
    (case := tmp_path / "a.prm").touch()
    result = kinkband.run(case, SHEAR, tmp_path / "run")
    assert [result.ultimate, result.yield_strength] == approx([20, 10.5], 1e-4)
    assert result.strength is None
    post("report", result.directory, "--units", "mm")
    page = (result.directory / "report" / "index.html").read_text()
    assert all(text in page for text in ("No strength is reached", "at least 20 MPa", "10.5 MPa"))

    settings = [f"--set={name}={str(value).strip('()')}" for name, value in SHEAR.items()]
    post("study", case, *settings, "--uniform", 0, "--quantity", "ultimate", "--quantity",
         "yield_strength", "--output", tmp_path)
    row, = study_rows(tmp_path)
    assert [float(row["ultimate"]), float(row["yield_strength"])] == approx([20, 10.5], 1e-4)

    target = StrengthTarget(11, measure="yield_strength")
    assert target.differences(result) == approx([-0.5], abs=1e-3)
    noise = {"Field unused/Standard deviation": 1, "Field unused/Correlation lengths": (9, 9),
             "Material/Slip resistance": "10 + 250*kappa + 0*unused(x, y)"}
    ensemble = run_ensemble(Solver(case, {**SHEAR, **noise}), 2, tmp_path / "ensemble",
                            quantity="yield_strength")
    assert ensemble.strengths == approx([10.5, 10.5], 1e-4)


@pytest.mark.long
def test_the_report_of_a_run_whose_load_never_changes(programs, tmp_path):
    subprocess.run([programs.solver, programs.compression, *UNKINKED, "--output", tmp_path,
                    "--set", "Boundary top/Displacement y=-1", "--set", "Time/Steps=2",
                    "--set", "Criterion crushing/Index=-s3/10"], check=True, capture_output=True)
    subprocess.run([programs.launcher, "report", tmp_path], check=True, capture_output=True)
    page = (tmp_path / "report" / "index.html").read_text()
    assert "It fails at t = 0, by the criterion" in page and "No load changes with time" in page
