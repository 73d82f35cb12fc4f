"""kinkband.run and kinkband.load, as scripts use them."""
import json
import os
import re
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from pytest import approx

import kinkband
import laboratory
import synthetic
from laboratory import ROOT


def test_a_run_on_two_ranks_gives_history_and_fields(tmp_path):
    result = kinkband.run(laboratory.SHEAR, set={
        "Mesh/Subdivisions": np.array([2, 2]), "Time/Steps": 2, "Constant tau/Value": "0.075 GPa",
        "Constant n/Value": np.float64(5.4), "Output/Probes": [(1, 1), (2, 1)],
        "Output/Critical mode": False}, output=tmp_path / "a b", ranks=2)
    stress = laboratory.shear_stress([0, 0.025, 0.05])
    assert result.history["force_right_y"] == approx(20 * stress, abs=1e-4)
    assert result.history["probe_2_y"] == approx([0, 0.05, 0.1])
    assert result.summary["ranks"] == 2 and result.units["stress"] == "MPa"
    assert result.strength is None and len(result.bands()) == 0
    fields = result.fields(0.4)
    assert fields["time"] == 0.5 and len(fields["cells"]) == 4
    assert fields["displacement"][:, 1] == approx(0.025 * fields["points"][:, 0], abs=1e-9)
    assert fields["slip"] == approx(0.025 - stress[1] / 5290)


def test_errors_carry_the_message_of_the_solver(programs, tmp_path, monkeypatch):
    with pytest.raises(kinkband.InputError, match="unknown parameter 'Stepz'"):
        kinkband.run(programs.compression, {"Time/Stepz": 1}, tmp_path)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(kinkband.SolverError) as failure:
        kinkband.run(programs.compression, {"Mesh/Subdivisions": "2, 3", "Time/End time": 1000,
                                            "Time/Steps": 4, "Time/Step halvings": 1,
                                            "output / directory": "b"})
    partial = kinkband.load(failure.value.folder)
    assert failure.value.status == 3 and str(failure.value) == partial.summary["message"]
    assert partial.directory.resolve() == tmp_path / "b"


def test_bands_are_a_record_array_and_old_folders_load(tmp_path):
    bands = kinkband.load(synthetic.write_run(tmp_path, synthetic.quadrilaterals(4, 40),
                                              synthetic.waves(5))).bands()
    assert bands["position"] == approx([3.75, 15, 30, 45, 60, 71.25], abs=0.01)
    assert bands[2].number == 3
    old = kinkband.load(ROOT / "tests" / "verification" / "format-1")
    assert old.failure is None and old.units is None
    assert old.fields()["slip"].shape == old.fields()["points"].shape[:1]
    later = kinkband.load(ROOT / "tests" / "verification" / "format-2")
    assert later.failure == later.strength > 0


def test_only_lengths_and_forces_fix_the_units(post, tmp_path):
    (tmp_path / "a.prm").touch()
    settings = {"Mesh/Subdivisions": "1, 1", "Time/Steps": 1, "Time/End time": "1 min",
                "Boundary top/Displacement y": "-t/60", "Boundary bottom/Displacement y": 0,
                "Boundary left/Displacement x": 0, "Output/Field interval": 0}
    assert kinkband.run(tmp_path / "a.prm", settings, tmp_path / "a").units is None
    kinkband.run(tmp_path / "a.prm", {**settings, "Mesh/Size": "1 m, 1 m"}, tmp_path / "a")
    assert "results are in mm and MPa" in post("report", tmp_path / "a", "--units", "m")


def test_a_report_shows_only_the_units_that_were_given(post, tmp_path):
    (tmp_path / "curve.csv").write_text("0.0001,0\n0.0051,0.026\n0.02,0.068\n")
    (tmp_path / "a.prm").touch()
    material = {"Law": "orthotropic", "E1": 171, "E2": 9, "G12": 5.29, "nu12": 0.3, "nu23": 0.5,
                "Gradient coefficient": 1, "Shear curve": tmp_path / "curve.csv"}
    kinkband.run(tmp_path / "a.prm", {
        **{f"Material/{name}": value for name, value in material.items()}, "Time/Steps": 1,
        "Mesh/Subdivisions": "1, 1", "Boundary top/Displacement y": "-t/100",
        "Boundary bottom/Displacement y": 0, "Boundary left/Displacement x": 0,
        "Output/Field interval": 0}, tmp_path / "a")

    def units(*flags):
        post("report", tmp_path / "a", *flags)
        page = (tmp_path / "a" / "report" / "index.html").read_text()
        return set(re.findall(r"[ (](mm|um|[MG]Pa|m?N/[mu]m)\b", page))

    assert units() == set() and units("--units", "um,GPa") == {"um", "GPa", "mN/um"}
    assert (tmp_path / "a" / "report" / "shear.png").exists()
    assert "GPa is not N/um²" in post("report", tmp_path / "a", "--units", "um,GPa,N", status=2)


def test_the_version_is_one_and_a_command_loads_only_what_it_needs(programs):
    version = subprocess.check_output([programs.solver, "--version"], text=True).split()[1]
    assert f'version = "{version}"' in (ROOT / "source/python/pyproject.toml").read_text()
    loaded = subprocess.run([sys.executable, "-X", "importtime", programs.launcher, "field", "-h"],
                            capture_output=True, text=True).stderr
    assert " tifffile" in loaded and not re.search(" (scipy|matplotlib|meshio)", loaded)


def test_the_released_functions_need_only_their_old_folder(tmp_path):
    folder = synthetic.write_run(tmp_path, synthetic.quadrilaterals(4, 40), synthetic.waves(5))
    script = "import sys; from kinkband_post.bands import *; print(count_sign_changes(sys.argv[1]))"
    assert subprocess.check_output(
        [sys.executable, "-c", script, folder], cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(ROOT / "source" / "post")}).strip() == b"5"


def follow(tutorial, programs, folder, chosen=slice(None)):
    """Runs its blocks of commands as they are printed, in a folder that looks like a checkout."""
    (folder / "parameters").symlink_to(ROOT / "parameters")
    (folder / "build").symlink_to(os.path.dirname(os.path.abspath(programs.launcher)))
    blocks = re.findall(r"\n\n((?:    .*\n)+)", (ROOT / "doc" / tutorial).read_text())[chosen]
    return subprocess.check_output(["bash", "-ec", "".join(map(textwrap.dedent, blocks))],
                                   cwd=folder, text=True)


@pytest.mark.long
def test_the_case_of_the_readme_gives_the_quoted_failure(programs, tmp_path):
    follow("../README.md", programs, tmp_path, slice(1, 2))
    quoted = re.search(r"> Failure: (\d+) MPa .* in ply (\d+)", (ROOT / "README.md").read_text())
    result = kinkband.load(tmp_path / "output" / "wrinkled")
    assert result.failure == approx(int(quoted[1]), rel=result.mesh_error)
    assert result.summary["failure"]["cause"] == "strength"
    assert result.summary["failure"]["ply"] == int(quoted[2])


@pytest.mark.long
def test_the_commands_that_make_the_figures_of_the_paper(programs, tmp_path):
    follow("paper.md", programs, tmp_path)
    for picture in re.findall(r"`(\w+\.png)`", (ROOT / "doc" / "paper.md").read_text()):
        assert (tmp_path / "output" / "paper" / "report" / picture).exists()
    fitted = kinkband.load(tmp_path / "output" / "fitted")
    assert 11.3 < fitted.summary["strength"]["displacement"] < 11.6


@pytest.mark.long
def test_the_commands_of_the_knockdown_tutorial(programs, tmp_path):
    follow("knockdown.md", programs, tmp_path)
    points = json.loads((tmp_path / "output/panel-study/chart.json").read_text())["points"]
    short, long = np.reshape([point["failure_ratio"] for point in points], (2, 3))
    assert np.all(np.diff([short, long]) < 0) and max(short[-1], long[-1]) < 0.9

    _, (height,), _ = laboratory.fitted(tmp_path / "output" / "panel-fit")
    lower, higher = (kinkband.run(tmp_path / "panel.prm", {"Constant height/Value": share * height},
                                  tmp_path / str(share)).failure for share in (0.97, 1.03))
    assert lower > 500 > higher

    assert (tmp_path / "output/panel/report/answer.pdf").exists()
    _, (waviness,), _ = laboratory.fitted(tmp_path / "output" / "flat-fit")
    assert f"set Value = {waviness:.1f} deg" in (tmp_path / "panel.prm").read_text()


@pytest.mark.long
def test_the_commands_of_the_tutorial_on_plates(programs, tmp_path):
    follow("plates.md", programs, tmp_path)
    for picture in ("crush", "growth"):
        assert (tmp_path / f"output/holed/report/{picture}.png").exists()
    points = json.loads((tmp_path / "output/holed-study/chart.json").read_text())["points"]
    strengths = [point["ultimate"] for point in points]
    # A hole in this plate concentrates the stress 3.1 times, and takes a sixth of its section.
    assert 500 > strengths[0] and np.all(np.diff(strengths) < 0) and strengths[-1] > 600 / 3.1
    fitted = kinkband.run(tmp_path / "output/holed-fit/fitted.prm", output=tmp_path / "fitted")
    assert fitted.ultimate == approx(339, rel=0.01)


@pytest.mark.long
def test_the_commands_of_the_first_tutorial(programs, tmp_path):
    """Only the paper's test needs a real checkout."""
    (tmp_path / "quickstart").symlink_to("/bin/true")
    follow("tutorial.md", programs, tmp_path)
    coupon, straighter = (kinkband.load(tmp_path / "output" / name).strength
                          for name in ("coupon", "straighter"))
    assert round(coupon) == 1485 < straighter
    assert round(kinkband.load(tmp_path / "output" / "finer").strength) == 1482


@pytest.mark.long
def test_the_commands_of_the_laboratory_tutorial(programs, tmp_path):
    output = follow("laboratory.md", programs, tmp_path)
    _, values, errors = laboratory.fitted(tmp_path / "output" / "shear-fit")
    assert np.all(abs(values - [5290, (52.9 / 4.06e-9)**(1 / 5.4), 5.4]) < 2 * errors)
    assert "The B-basis value is" in output
    first_run = next(tmp_path.glob("output/batch-ensemble/runs/*/parameters.prm"))
    assert f"set G12 = {values[0]:.12g}" in first_run.read_text()


@pytest.mark.long
def test_the_script_that_needs_no_case_file(programs, tmp_path):
    script = re.findall(r"```python\n(.*?)```", (ROOT / "doc" / "python.md").read_text(), re.S)[1]
    assert len(script.splitlines()) < 15 and ".prm" not in script
    output = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, text=True,
        env={**os.environ, "KINKBAND": str(programs.solver),
             "PYTHONPATH": str(ROOT / "source" / "python")})
    knockdown = output.split()[-1]
    assert 0.3 < float(knockdown) < 0.9 and (tmp_path / "wrinkle.png").exists()
    assert "Knockdown" in (tmp_path / "output/wrinkle-0.3/report/index.html").read_text()
