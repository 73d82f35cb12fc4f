"""The installed programs and the CMake package, away from the source and the build."""
import csv
import os
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ.get("KINKBAND_BUILD", Path(__file__).resolve().parents[2] / "build"))


def call(*command, cwd):
    process = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def final_stress(folder):
    with open(folder / "history.csv") as file:
        return -float(list(csv.DictReader(file))[-1]["force_top_y"]) / 42


def test_the_package_runs_the_papers_test_and_its_report(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    package, = tmp_path.glob("kinkband_*.deb")
    assert "libdeal.ii" in call("dpkg-deb", "--field", package, "Depends", cwd=tmp_path)
    call("dpkg-deb", "--extract", package, "root", cwd=tmp_path)
    prefix = tmp_path / "root" / "usr"
    for text in [prefix / "bin" / "kinkband-post", *prefix.rglob("*.cmake")]:
        assert str(BUILD.parent) + "/" not in text.read_text()

    call(prefix / "bin/kinkband", prefix / "share/kinkband/parameters/paper.prm", cwd=tmp_path)
    call(prefix / "bin/kinkband-post", "report", "output/paper", cwd=tmp_path)
    assert "data:image/png" in (tmp_path / "output/paper/report/index.html").read_text()


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed") / "my prefix"
    call("cmake", "--install", BUILD, "--prefix", folder, cwd=folder.parent)
    return folder


def outside_solver(project, prefix, folder):
    """Builds the project, and returns the command for one step of the compression test."""
    call("cmake", "-S", project, "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=folder)
    call("cmake", "--build", "build", cwd=folder)
    return ["build/fibre_kinkband", prefix / "share/kinkband/parameters/compression.prm",
            "--set", "Material/Law=fibre-reinforced", "--set", "Time/End time=5",
            "--set", "Time/Steps=1"]


STRETCH = 1 - 0.9 / 75
MATRIX_STRESS = -1200 * (STRETCH - 1 / STRETCH) - 400 * (STRETCH - 1)


def test_an_outside_law_written_for_the_first_release_runs_unchanged(prefix, tmp_path):
    call(*outside_solver(Path(__file__).parent / "released_law", prefix, tmp_path), cwd=tmp_path)
    assert final_stress(tmp_path / "output/compression") == pytest.approx(
        MATRIX_STRESS - 400 * STRETCH * (STRETCH**2 - 1))


def test_an_outside_law_has_a_parameter_of_its_own(prefix, tmp_path):
    solver = outside_solver(prefix / "share/doc/kinkband/doc/outside_law", prefix, tmp_path)
    call(*solver, "--set", "Material/Fibre modulus=100*x", cwd=tmp_path)
    folder = tmp_path / "output/compression"
    assert final_stress(folder) == pytest.approx(
        MATRIX_STRESS - 2100 * STRETCH * (STRETCH**2 - 1) / 2)
    assert "set Fibre modulus = 100*x" in (folder / "parameters.prm").read_text()
    assert "| `Fibre modulus` | `1000` | formula in x, y, z; MPa; at least 0 |" in call(
        solver[0], "--print-reference", cwd=tmp_path)
    changed = subprocess.run([*solver, "--resume"], cwd=tmp_path, capture_output=True, text=True)
    assert changed.returncode == 2 and "Material/Fibre modulus" in changed.stderr
