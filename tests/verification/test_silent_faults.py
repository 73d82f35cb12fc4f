"""Input that could give a wrong answer without a word, or could cost a user's files."""
import os
import resource
import shutil
import subprocess

import numpy as np
import pytest

from harness import COMPRESSION, SOLVER, command, ends_with, solve
from meshes import run_gmsh, write_grid

BLOCK = {"Mesh/Size": "10, 10", "Mesh/Subdivisions": "4, 4", "Material/Slip": "off",
         "Material/Law": "stress-free neo-Hookean", "Boundary bottom/Displacement x": 0,
         "Boundary bottom/Displacement y": 0, "Boundary top/Displacement y": "-0.1*t",
         "Time/Steps": 2}
PLIES = "Rectangle(1) = {0, 0, 0, 5, 10}; Rectangle(2) = {5, 0, 0, 5, 10}; Mesh.MeshSizeMin = 3;"
JOIN = "BooleanFragments{ Surface{:}; Delete; }{}"


@pytest.mark.parametrize("finer", ["", "Transfinite Curve{8} = 8;"], ids=["alike", "unlike"])
def test_plies_that_touch_without_sharing_nodes_get_a_warning(run, tmp_path, finer):
    warning, = run({**BLOCK, "Mesh/File": run_gmsh(tmp_path / "a.msh", PLIES + finer)}).summary[
        "warnings"]
    assert "without sharing their nodes" in warning and "(5, " in warning and "Coherence" in warning
    joined = run({**BLOCK, "Mesh/File": run_gmsh(tmp_path / "b.msh", PLIES + JOIN)})
    assert joined.summary["warnings"] == []


@pytest.mark.parametrize("piece, motion", [
    ("Disk(3) = {5, 5, 0, 2};", "translate along x"),
    ("Rectangle(3) = {10, 10, 0, 2, 2};" + JOIN, "rotate about z")], ids=["loose", "hinged"])
def test_a_piece_without_support_is_refused(run, tmp_path, piece, motion):
    with ends_with(2, f"2 pieces .* can {motion}"):
        run({**BLOCK, "Mesh/File": run_gmsh(tmp_path / "a.msh", PLIES + JOIN + piece),
             "Boundary top/Where": "y == 10 && x < 9"})


@pytest.mark.quick
def test_slip_that_is_off_keeps_its_initial_value(run):
    result = run({**BLOCK, "Initial state/Slip": "0.01*sqrt((10 - x)/10)"}, ranks=2)
    fields = result.fields()
    assert fields["slip"].ravel() == pytest.approx(0.01 * np.sqrt(1 - fields["points"][:, 0] / 10))
    assert result["dissipation"][-1] == 0


def test_regions_that_differ_in_letter_case(run, tmp_path):
    mesh = write_grid(tmp_path / "a.msh", (1, 2), lambda p: 10 * p,
                      region=lambda c: 1 + (c[1] > .5))
    mesh.write_text(mesh.read_text().replace("Names\n4\n", 'Names\n6\n2 1 "Ply"\n2 2 "ply"\n'))
    case = {**BLOCK, "Mesh/File": mesh}
    fields = run({**case, "Material ply/Shear coefficient": 6000}).fields()
    assert list(fields["material"]) == list(fields["centres"][:, 1] > 5)
    with ends_with(2, "may be 'Ply' .* or 'ply'"):
        run({**case, "Material PLY/Shear coefficient": 6000})
    with ends_with(2, "differ only in letter case"):
        run({**case, "Material ply/Shear coefficient": 1, "Material Ply/Layer coefficient": 2})


def test_events_do_not_depend_on_round_off(run):
    case = {**BLOCK, "Mesh/Subdivisions": "5, 5", "Material/Slip": "on"}
    at_rest = run({**case, "Boundary top/Displacement y": "0.1*t",
                   "Boundary bottom/Displacement y": "0.1*t", "Time/Steps": 6}).summary
    assert at_rest["load_drops"] == [] and at_rest["onset_time"] is at_rest["strength"] is None
    assert run({**case, "Boundary top/Displacement x": 0}, ranks=2).summary["onset_time"] is None
    # A top that may move sideways lets the block shear once the stress is 2 β.
    one, *others = (run(case, ranks=ranks) for ranks in (1, 2, 3))
    elastic = run({**case, "Material/Slip": "off"})
    assert one.summary["onset_time"] * elastic.stress[-1] == pytest.approx(0.04, rel=0.05)
    for other in others:
        assert other.summary["onset_time"] == pytest.approx(one.summary["onset_time"], rel=1e-3)
        assert other.summary["strength"] is one.summary["strength"] is None


@pytest.mark.parametrize("load, steps", [("travel(t)", 4), ("travel(0.9*t)", 9)])
def test_a_peak_between_two_steps_gets_a_warning(run, load, steps):
    case = {**BLOCK, "Table travel/Points": "0, 0; 0.5, 1; 1, 0", "Time/Steps": 3,
            "Boundary top/Displacement y": f"-0.1*{load}"}
    warning, = run(case).summary["warnings"]
    assert "never applied" in warning and f"Time/Steps = {steps} " in warning
    assert run({**case, "Time/Steps": steps}).summary["warnings"] == []


def test_a_resumed_run_touches_only_what_it_wrote(run, tmp_path):
    folder = run({**BLOCK, "Output/Checkpoint interval": 1}).directory
    first = min((folder / "checkpoints").iterdir())
    copy = shutil.copytree(first, folder / "checkpoints" / "checkpoint-before-kink")
    own = [folder / name for name in ["checkpoints/checkpoint-old.tgz", "fields/solution-00099.png",
                                      "checkpoints/checkpoint-00077", "fields/solution-00099.vtu~"]]
    for file in [*own, first / "notes.txt"]:
        file.write_text("mine")
    result = solve(tmp_path / "empty.prm", folder, {**BLOCK, "Time/Steps": 6, "Time/End time": 3,
                   "Output/Checkpoint interval": 1}, flags=["--resume"])
    assert "Resuming after step 2" in result.log and (copy / "index").exists()
    assert [file.read_text() for file in [*own, *first.iterdir()]] == 5 * ["mine"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_damaged_field_files_are_written_again_or_named(run, tmp_path, ranks):
    case = {**BLOCK, "Time/Steps": 6}
    result = run(case, ranks=ranks)
    before = result.fields(5)["displacement"]
    for step in (1, 5):
        min((result.directory / "fields").glob(f"solution-0000{step}*.vtu")).write_text("")
    resumed = solve(tmp_path / "empty.prm", result.directory, case, flags=["--resume"], ranks=ranks)
    assert len(resumed.frames()) == 6 and np.array_equal(resumed.fields(4)["displacement"], before)
    assert "step(s) 1 are damaged" in resumed.summary["warnings"][0]


def test_a_checkpoint_follows_what_it_vouches_for_onto_the_disk(tmp_path):
    (tmp_path / "empty.prm").touch()
    subprocess.run(["strace", "-y", "-e", "trace=fsync", "-o", tmp_path / "calls",
                    *command(tmp_path / "empty.prm", tmp_path / "out", BLOCK)], check=True,
                   capture_output=True)
    before, after = (tmp_path / "calls").read_text().split("index.part")
    for name in ["solution-00000.vtu", "solution-00002.vtu", "fields", "solution.pvd"]:
        assert f"/{name}>" in before
    assert "/checkpoints>" in after


@pytest.mark.parametrize("flags", [["--print-parameters"], [COMPRESSION, "--validate"]])
def test_a_full_output_is_an_error(flags):
    with open("/dev/full", "w") as full:
        process = subprocess.run([SOLVER, *flags], stdout=full, stderr=subprocess.PIPE, text=True)
    assert process.returncode == 1 and "standard output" in process.stderr


@pytest.mark.parametrize("megabytes, status", [(120, 1), (2000, 0)])
def test_a_memory_limit_is_no_hang(tmp_path, megabytes, status):
    process = subprocess.run(
        command(COMPRESSION, tmp_path, {"Time/Steps": 1, "Time/End time": 1}),
        timeout=60, text=True,
        capture_output=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA,
                                                                   2 * (megabytes << 20,)))
    assert process.returncode == status and ("out of memory" in process.stderr) == bool(status)


def test_a_lone_process_needs_no_scratch_folder_that_others_could_remove(tmp_path):
    (tmp_path / "file").touch()
    process = subprocess.run(command(COMPRESSION, tmp_path / "out", flags=["--validate"]),
                             env={**os.environ, "OMPI_MCA_orte_tmpdir_base": f"{tmp_path}/file/x"},
                             capture_output=True, text=True)
    assert process.returncode == 0 and not process.stderr
