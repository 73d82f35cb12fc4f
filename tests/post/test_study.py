"""Rates, limits and branches, on values and fields given in closed form."""
import csv
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import synthetic
from kinkband.results.run import Run, read_run
from kinkband.study.branches import BranchCatalogue, final_pattern
from kinkband.study.convergence import extrapolate
from kinkband.study.presentation import Study
from kinkband.study.series import Outcome, Series
from kinkband.study.sweep import Sweep


def series_of(parameter, values, results, cells=None):
    outcomes = []
    for value, result, count in zip(values, results, cells or [100] * len(values)):
        history = {"n_cells": np.array([count]), "n_dofs": np.array([3 * count])}
        run = Run(None, {"dimension": 2, "solve_seconds": count / 100}, history, [])
        outcomes.append(Outcome(str(value), run, {"q": result}, branch=1, sign_changes=8))
    return Series(Sweep("sweep", parameter, values), outcomes)


@pytest.mark.parametrize("series, rate", [
    (series_of("Mesh/Global refinements", [1, 2, 3], [5 + 4.0 ** -n for n in (1, 2, 3)],
               cells=[4, 16, 64]), 2),
    (series_of("Time/Steps", [10, 15, 40], [5 - 3 / n for n in (10, 15, 40)]), 1),
    (series_of("Solver/Dissipation smoothing", [1e-2, 1e-3, 1e-5],
               [5 + size ** 0.5 for size in (1e-2, 1e-3, 1e-5)]), 0.5),
    (series_of("Mesh/Subdivisions", ["2,2", "3,3", "7,7"], [5 + n ** -3 for n in (2, 3, 7)],
               cells=[4, 9, 49]), 3),
], ids=["levels", "steps", "falling parameter", "subdivisions"])
def test_power_laws_give_their_rate_and_limit(series, rate):
    first, second, third = series.estimates("q", None)
    assert (first.rate, second.rate) == (None, None)
    assert (third.rate, third.limit) == approx((rate, 5))
    assert series.estimates("q", 5.0)[1].rate == approx(rate)


@pytest.mark.parametrize("values", [(1, 2, 1.5), (1, 2, 4), (1, 1, 1), (1, np.nan, 2)])
def test_values_that_do_not_converge_have_no_limit(values):
    assert extrapolate((4, 2, 1), values) is None


def test_no_rate_is_taken_across_branches():
    series = series_of("Time/Steps", [1, 2, 4, 8], [5 + 1 / n for n in (1, 2, 4, 8)])
    series.outcomes[0] = replace(series.outcomes[0], branch=2)
    assert [estimate.limit for estimate in series.estimates("q", None)] == [None] * 3 + [approx(5)]
    assert [estimate.rate for estimate in series.estimates("q", 5.0)] == [None, None, 1, 1]


def test_branches_are_told_by_the_slip_and_not_by_mesh_or_mirror_image(tmp_path):
    def pattern(name, mesh, shape):
        def fields(points, time):
            return synthetic.fields_of(points, shape(points[:, 1]) * np.sin(points[:, 0] / 14))
        folder = synthetic.write_run(tmp_path / name, mesh, fields, [1])
        return name, final_pattern(read_run(folder))

    coarse, fine = synthetic.quadrilaterals(6, 30), synthetic.triangles(9, 70)
    catalogue = BranchCatalogue()
    assert [catalogue.number_of(*arguments) for arguments in (
        pattern("seven", coarse, lambda y: np.cos(7 * np.pi * y / 75)),
        pattern("finer", fine, lambda y: -1.2 * np.cos(7 * np.pi * y / 75)),
        pattern("eight", fine, lambda y: np.cos(8 * np.pi * y / 75)),
        pattern("flat", coarse, lambda y: 0 * y),
        pattern("low", fine, lambda y: np.exp(-(y - 10) ** 2 / 9)),
        pattern("high", fine, lambda y: np.exp(-(y - 65) ** 2 / 9)),
        pattern("middle", fine, lambda y: np.exp(-(y - 40) ** 2 / 9)))] == [1, 1, 2, 3, 4, 4, 5]
    assert catalogue.notes[0] == ("finer and eight lie on different branches: "
                                  "the slip changes sign 7 and 8 times.")


def test_table_and_figure_hold_the_errors_and_keep_text_as_text(tmp_path):
    values = ["-0.1*t", "=1+1", "$\\frac$"]
    study = Study([series_of("A/$\\b$", values, [9, 6, 5.25], cells=[4, 16, 64])], ["q"], {})
    study.table().write_csv(tmp_path / "study.csv")
    with open(tmp_path / "study.csv") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["value"] for row in rows] == ["'-0.1*t", "'=1+1", "$\\frac$"]
    assert [float(row["q_error"]) for row in rows] == approx([4, 1, 0.25])
    assert "errors against the extrapolated limit, 5\n" in study.as_text()

    figure = study.figure()
    figure.savefig(tmp_path / "study.png")
    by_unknowns, by_time = (axes.lines[0].get_xydata().ravel() for axes in figure.axes)
    assert by_unknowns == approx([12, 4, 48, 1, 192, 0.25])
    assert by_time == approx([0.04, 4, 0.16, 1, 0.64, 0.25])


@pytest.mark.parametrize("flags, message", [
    ([], "nothing is varied"),
    (["--vary", "Mesh/Element"], "has no values"),
    (["--steps", 2, "--set", "time / steps=4"], "both varied and fixed"),
    (["--steps", 2, "--quantity", "stress=high"], "'high' is not a number"),
    (["--steps", 2, "--jobs", 2], "--jobs needs --by"),
    (["--steps", 2, "--uniform", 1, "--baseline", "a=1"], "takes one sweep"),
    (["--steps", 2, "--by", "time/steps", 1], "varied twice"),
    (["--steps", 2, "--baseline", "a=1", "--quantity", "load=1"], "no reference value"),
    (["--steps", 2], "KINKBAND names absent"),
])
def test_refusals(post, monkeypatch, flags, message):
    monkeypatch.setenv("KINKBAND", "absent")
    assert message in post("study", "case.prm", *flags, status=2)
