"""Ensembles, and their statistics against the tables of the handbook CMH-17-1G.

The tables and the example of its program STAT17 are as the R package cmstatr quotes them.
"""
import csv
import json
import os
import shlex
import signal
import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import kinkband
import laboratory
from kinkband.ensemble import describe_strengths, run_ensemble
from kinkband.ensemble.statistics import basis_rank, normal_tolerance_factor, weibull_basis
from kinkband.running.solver import Solver

COUPON = laboratory.FOLDER / "wavy-coupon.prm"
COARSE = ["--set", "Mesh/Subdivisions=6,10"]
STAT17_EXAMPLE = [137.4438, 139.5395, 150.89, 141.4474, 141.8203, 151.8821, 143.9245, 132.9732,
                  136.6419, 138.1723, 148.7668, 143.283, 143.5429, 141.7023, 137.4732, 152.338,
                  144.1589, 128.5218]


def test_normal_tolerance_factors():
    table = {2: 20.581, 3: 6.157, 5: 3.408, 10: 2.355, 15: 2.069, 36: 1.725, 49: 1.650, 104: 1.522}
    assert list(map(normal_tolerance_factor, table)) == approx(list(table.values()), abs=2e-3)


def test_ranks_without_a_distribution():
    for rank, count in enumerate([29, 46, 61, 76, 89, 103, 116, 129, 142, 154], start=1):
        assert (basis_rank(count - 1), basis_rank(count)) == (rank - 1, rank)


def test_the_example_of_stat17():
    figures = describe_strengths(STAT17_EXAMPLE)
    print("\nB-basis of the example:", figures.b_basis_by_method)
    # STAT17 approximates the Weibull factor.
    assert figures.b_basis_by_method == {"Weibull": approx(125.441, abs=0.3),
                                         "normal": approx(129.287, abs=0.005),
                                         "lognormal": approx(129.664, abs=0.005)}
    shape, _, scale = stats.weibull_min.fit(STAT17_EXAMPLE, 20, floc=0, scale=140)
    assert (figures.weibull_shape, figures.weibull_scale) == approx((shape, scale), rel=1e-4)


@pytest.mark.parametrize("count, n_exact", [(4, 4), (20, 14)])
def test_the_weibull_basis_has_its_confidence(count, n_exact):
    draws = np.sort(1500 * np.random.default_rng(count).weibull(12, (1000, count)))
    bases = [weibull_basis(np.minimum(values, values[n_exact - 1]), np.arange(count) < n_exact)
             for values in draws]
    share = np.mean(np.array(bases) < 1500 * (-np.log(0.9))**(1 / 12))
    assert share == approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 1000))


@pytest.mark.parametrize("count", [3, 5, 30])
def test_normal_samples_are_seldom_rejected(count):
    draws = np.random.default_rng(count).normal(1000, 50, (60, count))
    assert np.mean(["normal" in describe_strengths(each).rejected for each in draws]) < 0.14


@pytest.mark.long
def test_a_case_that_is_edited_meanwhile_is_run_as_it_was(tmp_path):
    curve, case = tmp_path / "curve.csv", tmp_path / "case.prm"

    def write(stress, extra=""):
        curve.write_text(f"0,0\n{stress / 5290},{stress}\n")
        case.write_text(f"include {COUPON}\nsubsection Material\nset Shear curve = curve.csv\n"
                        f"{extra}end\n")

    def strengths(folder, tell):
        write(60)
        solver = Solver(case, {"Mesh/Subdivisions": "4, 6"})
        return [sample.strength for sample in
                run_ensemble(solver, 4, tmp_path / folder, jobs=1, tell=tell).samples]

    edited = strengths("a", lambda _: write(10, "set Typo = 1\n"))
    assert edited == strengths("b", print) and None not in edited


def test_two_kinds_of_failure_fit_no_distribution():
    strengths = np.append(np.linspace(1000, 1050, 23), np.linspace(1500, 1550, 23))
    figures = describe_strengths(strengths)
    assert (figures.b_basis_method, figures.b_basis) == ("distribution-free", strengths[1])
    assert describe_strengths(strengths[::2]).b_basis is None
    assert describe_strengths(5 * [1000.0]).b_basis is None


def rows_in(folder):
    with open(folder / "ensemble.csv") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.long
def test_a_killed_ensemble_repeats_exactly(post, programs, tmp_path):
    arguments = ["ensemble", COUPON, *COARSE, "--samples", "6", "--output"]
    post(*arguments, tmp_path / "whole")
    with subprocess.Popen([programs.launcher, *arguments, tmp_path / "killed"],
                          stdout=subprocess.PIPE, text=True) as first:
        assert any(line.startswith("Sample 2 ") for line in first.stdout)
        first.kill()
    output = post(*arguments, tmp_path / "killed")
    assert "Sample 2 of 6 (found again)" in output
    rows = rows_in(tmp_path / "killed")
    assert rows == rows_in(tmp_path / "whole") and len({row["strength"] for row in rows}) == 6

    alone = kinkband.run(COUPON, {"Mesh/Subdivisions": (6, 10), "Field waviness/Seed": 4,
                                  "Time/Stop at strength": True}, tmp_path / "alone")
    assert float(rows[3]["strength"]) == alone.strength
    summary = json.loads((tmp_path / "killed" / "ensemble.json").read_text())
    assert summary["mean"] == approx(np.mean([float(row["strength"]) for row in rows]))
    assert summary["b_basis"] < summary["mean"] and summary["unit"] == "MPa"


@pytest.mark.long
def test_a_solver_that_is_still_starting_when_the_command_dies_is_waited_for(programs, tmp_path):
    slow_starter = tmp_path / "solver"
    slow_starter.write_text(f"""#!/bin/sh
case "$*" in *Output/Directory*)
    mkdir {shlex.quote(str(tmp_path / "first"))} && kill -KILL $PPID && sleep 4
    exec > /dev/null 2>&1
esac
exec {shlex.quote(str(programs.solver))} "$@"
""")
    slow_starter.chmod(0o755)
    command = [programs.launcher, "ensemble", COUPON, *COARSE, "--samples", "2", "--jobs", "1",
               "--output", tmp_path]
    first, second = (subprocess.run(command, capture_output=True, text=True,
                                    env={**os.environ, "KINKBAND": str(slow_starter)})
                     for _ in range(2))
    assert first.returncode == -signal.SIGKILL and second.returncode == 0
    assert "Sample 1 of 2 (found again)" in second.stdout


def test_samples_without_a_strength_are_not_dropped_and_a_changed_file_is_seen(post, tmp_path):
    arguments = ["ensemble", COUPON, *COARSE, "--samples", 2, "--output", tmp_path,
                 "--set", f"Table travel/File={tmp_path / 'travel.csv'}",
                 "--set", "Boundary top/Displacement y=-travel(t)"]
    stresses = []
    for travel in (0.001, 0.002):
        (tmp_path / "travel.csv").write_text(f"0, 0\n1, {travel}\n")
        output = post(*arguments)
        assert '2 sample(s) have the status "no strength"' in output and "no B-basis" in output
        stresses.append(float(rows_in(tmp_path)[0]["stress_reached"]))
    assert stresses[1] == approx(2 * stresses[0], rel=0.01)


def test_a_case_without_a_random_field_is_refused(post, tmp_path):
    assert "no random field" in post("ensemble", laboratory.SHEAR, "--samples", 2,
                                     "--output", tmp_path, status=2)
