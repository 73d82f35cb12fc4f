"""However a run ends, it leaves a true status, its last state and advice that works."""
import json
import resource
import signal
import subprocess
import time

import pytest

from harness import COMPRESSION, EXAMPLES, Result, command, ends_with, solve
from test_events import WRINKLED_LAMINATE
from test_path import clamps

RESUME = ["--resume"]
LAMINATE = {**WRINKLED_LAMINATE, **clamps("-0.012*t"), "Time/Steps": 6}


def status_in(folder):
    return json.loads((folder / "summary.json").read_text())["status"]


@pytest.fixture
def empty(tmp_path):
    (tmp_path / "case.prm").touch()
    return tmp_path / "case.prm"


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.long)])
def test_a_criterion_that_turns_nan_can_be_mended(empty, tmp_path, ranks):
    folder = tmp_path / "out"
    with ends_with(2, "Criterion fibres"):
        solve(empty, folder, {**LAMINATE, "Criterion fibres/Index": "0.5*sqrt(1 + s11/800)"},
              ranks=ranks)
    n_rows = len(Result(folder)["time"])
    assert status_in(folder) == "failed" and n_rows > 2

    mended = {**LAMINATE, "Criterion fibres/Index": "-s11/1000"}
    resumed = solve(empty, folder, mended, flags=RESUME)
    assert f"Resuming after step {n_rows - 1}" in resumed.log
    fresh = solve(empty, tmp_path / "fresh", mended)
    assert resumed["force_top_y"] == pytest.approx(fresh["force_top_y"], rel=1e-4)
    assert resumed.summary["failure"]["load"] == pytest.approx(fresh.summary["failure"]["load"],
                                                               rel=1e-3)


def test_a_new_criterion_that_was_exceeded_before_the_checkpoint_is_located(empty, tmp_path):
    solve(empty, tmp_path / "out", LAMINATE)
    case = {**LAMINATE, "Criterion fibres/Index": "-s11/300"}
    resumed = solve(empty, tmp_path / "out", case, flags=RESUME).summary["failure"]
    fresh = solve(empty, tmp_path / "fresh", case).summary["failure"]
    assert resumed["time"] < 0.5 and resumed["load"] == pytest.approx(fresh["load"], rel=1e-3)


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.long)])
def test_a_load_that_turns_nan_between_two_rows(tmp_path, ranks):
    with ends_with(2, "Displacement y"):
        solve(EXAMPLES / "coupon.prm", tmp_path, {
            "Time/Steps": 4, "Refinement/Accuracy": 0, "Mesh/Subdivisions": "4, 8",
            "Boundary top/Displacement y": "-0.01*t + 1e-9*sqrt(abs(t - 0.61) - 0.005)"},
            ranks=ranks)
    assert status_in(tmp_path) == "failed" and Result(tmp_path)["time"][-1] == 0.5
    assert list(tmp_path.glob("checkpoints/*/index"))


@pytest.mark.long
def test_too_little_memory_gives_advice_that_can_be_followed(empty, tmp_path):
    def within_limit(settings):
        return subprocess.run(
            command(empty, tmp_path / "out", settings), capture_output=True, text=True, timeout=300,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, 2 * (850 << 20,)))

    case = {**LAMINATE, "Refinement/Levels": 8, "Refinement/Tolerance": 0}
    process = within_limit(case)
    assert process.returncode == 1 and status_in(tmp_path / "out") == "failed"
    assert "out of memory" in process.stderr and "Refinement/Unknowns budget" in process.stderr
    assert "iterative" not in process.stderr  # A section has no iterative solver.
    assert within_limit({**case, "Refinement/Unknowns budget": 5000}).returncode == 0


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGXCPU])
def test_a_closed_terminal_or_a_time_limit_leaves_a_checkpoint(tmp_path, number):
    with subprocess.Popen(command(COMPRESSION, tmp_path), stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if line.split()[0] == "2")
        process.stdout.close()
        process.send_signal(number)
        assert process.wait(timeout=60) == 1 and "--resume" in process.stderr.read()
    assert status_in(tmp_path) == "interrupted" and list(tmp_path.glob("checkpoints/*/index"))


def test_a_second_signal_ends_a_long_step(tmp_path):
    with subprocess.Popen(command(COMPRESSION, tmp_path, {"Mesh/Subdivisions": "150, 270",
                                                          "Time/Steps": 1}),
                          stdout=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if line.split()[0] == "0")
        for _ in range(2):
            time.sleep(0.3)
            process.terminate()
        assert process.wait(timeout=60) == -signal.SIGTERM
    assert status_in(tmp_path) == "interrupted"
