"""The mesh error in Python, reports, studies, charts, fits and ensembles."""
import csv
import json
import re

import pytest
from pytest import approx

import kinkband
import laboratory
from laboratory import ROOT

COUPON = ROOT / "parameters" / "coupon.prm"
SMALL = {"Mesh/Subdivisions": "4, 8", "Refinement/Accuracy": 0.05, "Time/Stop at strength": "on",
         "Time/Steps": 2}
# See doc/verification.md.
COUPON_STRENGTH = 1483


def flags(settings):
    return [f"--set={name}={value}" for name, value in settings.items()]


def rows_of(path):
    with open(path) as stream:
        return list(csv.DictReader(stream))


@pytest.mark.long
def test_the_result_and_its_report_have_the_error(post, tmp_path):
    result = kinkband.run(COUPON, SMALL, tmp_path)
    assert 0 < result.strength / COUPON_STRENGTH - 1 < result.mesh_error <= 0.05
    post("report", tmp_path)
    page = (tmp_path / "report" / "index.html").read_text()
    percentage = re.search(rf"{result.strength:.5g} MPa ± ([\d.]+)% from the mesh", page)[1]
    assert float(percentage) == approx(100 * result.mesh_error, rel=0.05)
    assert "Each cycle solves" in page

    assert kinkband.run(COUPON, {**SMALL, "Refinement/Accuracy": 0}, tmp_path).mesh_error is None
    assert kinkband.load(ROOT / "tests" / "verification" / "format-2").mesh_error is None


def test_a_study_says_that_its_meshes_are_the_same(post, programs, tmp_path):
    """A homogeneous state is never refined."""
    text = post("study", programs.compression, "--adaptive", 0, 1, 2, "--quantity", "stress",
                *flags({"Mesh/Subdivisions": "2, 3", "Time/End time": 1, "Time/Steps": 1}),
                "--output", tmp_path)
    assert "The meshes are the same" in text
    assert [row["stress_error"] for row in rows_of(tmp_path / "study.csv")] == [""] * 3


def test_a_study_of_levels_overrules_the_accuracy_and_any_other_reports_it(post, tmp_path):
    case = {name: value for name, value in SMALL.items() if name != "Refinement/Accuracy"}
    post("study", COUPON, "--uniform", 0, 1, "--vary", "Refinement/Accuracy", 0.1, *flags(case),
         "--quantity", "strength", "--output", tmp_path)
    coarse, fine, cycled = rows_of(tmp_path / "study.csv")
    assert [int(row["unknowns"]) for row in (coarse, fine)] == [3 * 9 * 17, 3 * 17 * 33]
    assert coarse["mesh_error"] == "" and 0 < float(cycled["mesh_error"]) <= 0.1


@pytest.mark.long
def test_a_study_prints_no_limit_that_a_finer_run_contradicts(post, tmp_path):
    post("study", ROOT / "parameters" / "adaptive.prm", "--adaptive", 1, 2, 3, 4, "--quantity",
         "stress", "--output", tmp_path)
    rows = rows_of(tmp_path / "study.csv")
    # See doc/refinement.md.
    values = [rows[-1]["stress"], *filter(None, (row["stress_limit"] for row in rows))]
    assert list(map(float, values)) == approx([31.13] * len(values), rel=5e-3)


def test_charts_and_ensembles_list_each_error(post, tmp_path):
    post("study", COUPON, "--vary", "Material/Slip resistance", 60, "--by", "Material/G12", 5290,
         *flags(SMALL), "--output", tmp_path)
    row, = rows_of(tmp_path / "chart.csv")
    assert float(row["mesh_error"]) == kinkband.load(tmp_path / row["run"]).mesh_error

    text = post("ensemble", laboratory.FOLDER / "wavy-coupon.prm", "--samples", 2,
                *flags({**SMALL, "Refinement/Accuracy": 0.1}), "--output", tmp_path / "ensemble")
    errors = [float(row["mesh_error"]) for row in rows_of(tmp_path / "ensemble" / "ensemble.csv")]
    content = json.loads((tmp_path / "ensemble" / "ensemble.json").read_text())
    assert content["mesh_error"] == max(errors) <= 0.1 and "mesh error of each" in text


@pytest.mark.long
def test_changing_meshes_do_not_derail_a_fit(post, tmp_path):
    """The coupon's converged strength belongs to a resistance of 60."""
    post("fit", COUPON, "--strength", COUPON_STRENGTH, "--vary", "Material/Slip resistance", 30,
         10, 200, *flags({**SMALL, "Refinement/Accuracy": 0.01}), "--output", tmp_path)
    content, (resistance,), _ = laboratory.fitted(tmp_path)
    assert content["converged"] and resistance == approx(60, rel=0.02)
    assert content["targets"][0]["mesh_error"] <= 0.01
