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


def test_an_outside_project_adds_a_law(tmp_path):
    prefix = tmp_path / "my prefix"
    call("cmake", "--install", BUILD, "--prefix", prefix, cwd=tmp_path)
    call("cmake", "-S", prefix / "share/doc/kinkband/doc/outside_law", "-B", "build",
         f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    call("cmake", "--build", "build", cwd=tmp_path)
    call("build/fibre_kinkband", prefix / "share/kinkband/parameters/compression.prm",
         "--set", "Material/Law=fibre-reinforced", "--set", "Time/End time=5",
         "--set", "Time/Steps=1", cwd=tmp_path)
    stretch = 1 - 0.9 / 75
    assert final_stress(tmp_path / "output/compression") == pytest.approx(
        -1200 * (stretch - 1 / stretch) - 400 * (stretch - 1) - 400 * stretch * (stretch**2 - 1))
