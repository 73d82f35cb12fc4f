"""The installed programs and the CMake package, away from the source and the build."""
import csv
import os
import shutil
import subprocess
import sys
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


def run_from_python(folder, **environment):
    """Returns the stress after a small step of the compression test."""
    script = ("import kinkband, sys; result = kinkband.run(sys.argv[1], "
              "{'Time/End time': 5, 'Time/Steps': 1}, 'python'); "
              "print(-result.history['force_top_y'][-1] / 42)")
    own = {name: value for name, value in os.environ.items() if not name.startswith("KINKBAND")}
    case = Path(__file__).resolve().parents[2] / "parameters" / "compression.prm"
    return float(subprocess.check_output([sys.executable, "-c", script, case], cwd=folder,
                                         env={**own, **environment}))


@pytest.mark.long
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
    assert run_from_python(tmp_path, PYTHONPATH=prefix / "lib/python3/dist-packages"
                           ) == pytest.approx(MATRIX_STRESS)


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


def test_python_finds_the_package_under_a_prefix_such_as_the_users_own(prefix, tmp_path):
    assert run_from_python(tmp_path, PYTHONUSERBASE=prefix) == pytest.approx(MATRIX_STRESS)


def test_pip_installs_the_package_from_its_folder(prefix, tmp_path):
    shutil.copytree(Path(__file__).resolve().parents[2] / "source" / "python", tmp_path / "folder")
    call(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation",
         "--target", "site", "./folder", cwd=tmp_path)
    assert run_from_python(tmp_path, PYTHONPATH=tmp_path / "site",
                           PATH=f"{prefix}/bin:{os.environ['PATH']}"
                           ) == pytest.approx(MATRIX_STRESS)
    assert (tmp_path / "site" / "kinkband" / "page.html").is_file()
    version = call(prefix / "bin/kinkband", "--version", cwd=tmp_path).split()[-1]
    assert (tmp_path / "site" / f"kinkband-{version}.dist-info").is_dir()


@pytest.mark.long
def test_an_outside_law_written_for_the_first_release_runs_unchanged(prefix, tmp_path):
    call(*outside_solver(Path(__file__).parent / "released_law", prefix, tmp_path), cwd=tmp_path)
    assert final_stress(tmp_path / "output/compression") == pytest.approx(
        MATRIX_STRESS - 400 * STRETCH * (STRETCH**2 - 1))


@pytest.mark.long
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

    def dissipation(system, shear):
        (tmp_path / "cube.prm").write_text(
            "set Dimension = 3\nsubsection Mesh\nset Subdivisions = 1, 1, 1\nend\n" + "".join(
                f"subsection Boundary {end}\nset Displacement x = 0\nset Displacement z = 0\n"
                f"set Displacement y = t*({shear})\nend\n" for end in ("bottom", "top")))
        call(solver[0], "cube.prm", *solver[2:4], "--set", f"Material/Slip system={system}",
             "--set", "Material/Layer coefficient=0", cwd=tmp_path)
        with open(tmp_path / "output/cube/history.csv") as history:
            return float(list(csv.DictReader(history))[-1]["dissipation"])

    assert dissipation("fibres", "0.06*x + 0.08*z") == pytest.approx(dissipation("single", "0.1*x"))
    assert dissipation("single", "0.1*x") > 0
