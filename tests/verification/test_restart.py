"""A run that is stopped in any way goes on to the result of one that is not."""
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from harness import COMPRESSION, Result, attempt, command, report, solve

PLAIN = {"Mesh/Subdivisions": "16, 28", "Time/Steps": 30, "Output/Checkpoint interval": 3}
CASES = {"plain": PLAIN,
         "refined": {**PLAIN, "Mesh/Subdivisions": "8, 14", "Refinement/Levels": 2},
         "energetic": {**PLAIN, "Solver/Solution concept": "energetic"}}
FIRST_HALF = {"Time/Steps": 15, "Time/End time": 99.75 / 2}
RESUME = ["--resume"]
QUANTITIES = ("time", "stored_energy", "dissipation", "external_work", "force_top_y", "max_slip",
              "n_dofs")


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    return {name: solve(COMPRESSION, tmp_path_factory.mktemp(name), settings)
            for name, settings in CASES.items()}


def difference(result, expected):
    assert result["step"].tolist() == expected["step"].tolist()
    assert [at for at, _ in result.frames()] == pytest.approx(expected["time"])
    assert all(file.exists() for _, file in result.frames())
    return max(abs(result[name] - expected[name]).max() / abs(expected[name]).max()
               for name in QUANTITIES)


def start_and_await(folder, settings, n_rows):
    """Returns the running process once the log has grown by that many lines."""
    process = subprocess.Popen(command(COMPRESSION, folder, settings, flags=RESUME),
                               stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    for _ in range(3 + n_rows):
        process.stdout.readline()
    return process


def checkpoints(folder):
    return sorted((folder / "checkpoints").iterdir())


@pytest.mark.parametrize("name", CASES)
def test_killed_at_random_moments(tmp_path, uninterrupted, name):
    moments = random.Random(5)
    n_killed = 0
    for _ in range(6):
        with start_and_await(tmp_path, CASES[name], moments.randrange(8)) as process:
            time.sleep(moments.uniform(0, 0.01))
            process.kill()
        n_killed += process.returncode == -signal.SIGKILL
    error = difference(solve(COMPRESSION, tmp_path, CASES[name], flags=RESUME), uninterrupted[name])
    report(f"{name}, killed {n_killed} times", error=error)
    assert n_killed >= 2 and error < 1e-8


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_leaves_a_checkpoint(tmp_path, uninterrupted, number):
    settings = {**CASES["refined"], "Output/Checkpoint interval": 0}
    process = start_and_await(tmp_path, settings, 6)
    process.send_signal(number)
    assert "--resume" in process.communicate()[1] and process.returncode == 1
    stopped = Result(tmp_path)
    assert stopped.summary["status"] == "interrupted"
    resumed = solve(COMPRESSION, tmp_path, settings, flags=RESUME)
    assert f"Resuming after step {stopped['step'][-1]:.0f}." in (tmp_path / "log.txt").read_text()
    assert difference(resumed, uninterrupted["refined"]) < 1e-6


@pytest.mark.parametrize("file", ["index", "rank-00000"])
def test_a_truncated_checkpoint_is_passed_over(tmp_path, uninterrupted, file):
    solve(COMPRESSION, tmp_path, {**PLAIN, **FIRST_HALF})
    damaged = checkpoints(tmp_path)[-1] / file
    damaged.write_bytes(damaged.read_bytes()[:-100])
    error = difference(solve(COMPRESSION, tmp_path, PLAIN, flags=RESUME), uninterrupted["plain"])
    report("truncated", error=error)
    assert "Resuming after step 12" in (tmp_path / "log.txt").read_text() and error < 1e-8


@pytest.mark.parametrize("name, before, after", [
    ("refined", 1, 2), pytest.param("refined", 3, 1, marks=pytest.mark.long),
    pytest.param("energetic", 2, 3, marks=pytest.mark.long)])
def test_other_ranks_and_a_later_end(tmp_path, uninterrupted, name, before, after):
    solve(COMPRESSION, tmp_path, {**CASES[name], "Time/Steps": 20, "Time/End time": 66.5},
          ranks=before)
    resumed = solve(COMPRESSION, tmp_path, CASES[name], flags=RESUME, ranks=after)
    error = difference(resumed, uninterrupted[name])
    report(f"{name}, from {before} to {after} ranks", error=error)
    assert error < 1e-6


def test_a_changed_case_is_refused_by_name(tmp_path):
    before = solve(COMPRESSION, tmp_path, {**PLAIN, **FIRST_HALF})
    process = attempt(COMPRESSION, tmp_path, {**PLAIN, "Material/Slip resistance": 2}, flags=RESUME)
    assert process.returncode == 2 and "Material/Slip resistance" in process.stderr
    assert Result(tmp_path).summary == before.summary


def test_a_second_run_keeps_the_first(tmp_path):
    first = solve(COMPRESSION, tmp_path, {**PLAIN, "Time/Steps": 2})
    second = solve(COMPRESSION, tmp_path, {**PLAIN, "Time/Steps": 3})
    kept = Result(tmp_path / "earlier-run-1")
    assert kept.summary == first.summary and len(kept.frames()) == 3 and len(second.frames()) == 4
    assert kept.fields()["slip"].any()


@pytest.mark.parametrize("obstacle", ["full disk", "unwritable folder"])
def test_a_failed_write_keeps_the_last_checkpoint(tmp_path, uninterrupted, obstacle):
    solve(COMPRESSION, tmp_path, {**PLAIN, **FIRST_HALF})
    last = checkpoints(tmp_path)[-1]
    # Permissions do not stop root, but a folder in the place of a file does.
    blocker = tmp_path / "fields" / "solution-00017.vtu.part"
    is_full = obstacle == "full disk"
    if not is_full:
        (blocker / "content").mkdir(parents=True)
    limit = (last / "rank-00000").stat().st_size // 2 if is_full else resource.RLIM_INFINITY
    process = subprocess.run(
        command(COMPRESSION, tmp_path, {**PLAIN, "Output/Field interval": int(not is_full)},
                flags=RESUME), capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert process.returncode == 1 and "cannot write" in process.stderr
    assert (last / "index").exists()

    shutil.rmtree(blocker, ignore_errors=True)
    assert difference(solve(COMPRESSION, tmp_path, PLAIN, flags=RESUME),
                      uninterrupted["plain"]) < 1e-8


@pytest.mark.quick
@pytest.mark.parametrize("ranks", [1, 2])
def test_an_unsolvable_step_leaves_readable_results(tmp_path, ranks):
    """The top is pushed through the bottom."""
    process = attempt(COMPRESSION, tmp_path, {
        "Mesh/Subdivisions": "2, 3", "Material/Slip": "off", "Time/Steps": 3, "Time/End time": 450,
        "Time/Step halvings": 2, "Solver/Solution concept": "local"}, ranks=ranks)
    assert process.returncode == 3
    assert all(part in process.stderr for part in ("step 3", "near (", "Time/Step halvings"))
    result = Result(tmp_path)
    assert result.summary["status"] == "failed" and result["step"].tolist() == [0, 1, 2]
    assert result.fields()["displacement"][:, 1].min() == pytest.approx(-54)


@pytest.mark.quick
def test_a_folder_of_format_version_1_resumes(tmp_path):
    """The stored folder holds the first half of this run, with adaptive refinement."""
    folder = shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "stored")
    whole = {"Time/End time": 100, "Time/Steps": 6, "Output/Field interval": 0}
    case = shutil.copy(folder / "parameters.prm", tmp_path)
    resumed = solve(case, folder, whole, flags=RESUME)
    assert "Resuming after step 3" in (folder / "log.txt").read_text()
    afresh = solve(case, tmp_path / "afresh", whole)
    for name in QUANTITIES:
        assert np.allclose(resumed[name], afresh[name], rtol=1e-6), name


def resume_stored(version, tmp_path):
    """Adds two steps to the four of a stored folder, whose rows must stay as they are."""
    folder = shutil.copytree(Path(__file__).parent / f"format-{version}", tmp_path / "stored")
    stored = Result(folder)
    case = shutil.copy(folder / "parameters.prm", tmp_path)
    resumed = solve(case, folder, {"Time/End time": 1.5, "Time/Steps": 6}, flags=RESUME)
    assert "Resuming after step 4" in resumed.log and resumed["time"][-1] == 1.5
    for name, column in stored.columns.items():
        assert np.array_equal(resumed[name][:5], column, equal_nan=True), name
    return stored, resumed


@pytest.mark.quick
def test_a_folder_of_format_version_2_resumes(tmp_path):
    """The stored folder ends after the jump of a coarse coupon under a ram."""
    stored, resumed = resume_stored(2, tmp_path)
    assert resumed.summary["jumps"][0] == stored.summary["jumps"][0]
    assert stored.summary["strength"].items() <= resumed.summary["strength"].items()
    assert resumed.summary["ultimate"]["load"] == stored.summary["strength"]["load"]
    assert 0 < resumed["force_bottom_y"][-1] < resumed["force_bottom_y"][4]


@pytest.mark.quick
def test_a_folder_of_format_version_5_resumes(tmp_path):
    """The stored folder ends after a criterion, while the load of two refined plies is falling."""
    stored, resumed = resume_stored(5, tmp_path)
    drop, = resumed.summary["load_drops"]
    assert (drop["start_time"], drop["end_time"]) == (stored.summary["strength"]["time"], 1.5)
    assert resumed.summary["criteria"] == stored.summary["criteria"]
    assert stored.summary["strength"].items() <= resumed.summary["strength"].items()
    assert resumed.summary["mesh_error"] is None


@pytest.mark.quick
def test_a_folder_of_format_version_6_resumes(tmp_path):
    """The stored folder ends while the load of two plies is falling, after refinement cycles."""
    stored, resumed = resume_stored(6, tmp_path)
    for key in ("criteria", "failure", "mesh_error"):
        assert resumed.summary[key] == stored.summary[key], key
    assert resumed.summary["strength"]["load"] == stored.summary["strength"]["load"]


def test_a_card_may_gain_a_constant(tmp_path):
    small = {"Mesh/Subdivisions": "2, 4", "Time/Steps": 1, "Time/End time": 1}
    solve(COMPRESSION, tmp_path, small)
    resumed = solve(COMPRESSION, tmp_path, {**small, "Time/End time": 2, "Time/Steps": 2,
                                            "Constant ply_yt/Value": 62}, flags=RESUME)
    assert "Resuming after step 1" in resumed.log
