"""Criteria in charts, fits, ensembles and the report, mostly on the slate's closed form."""
import csv
import json

import numpy as np
import pytest
from pytest import approx

import kinkband
import laboratory
from laboratory import ROOT

SLATE = ROOT / "parameters" / "slate.prm"
ANGLE, PRESSURE = "Material/Misalignment", "Constant confinement/Value"


def intact(pressure):
    rise = np.tan(np.radians(62.5))
    return 90 * rise + pressure * rise**2


def rows_of(folder):
    with open(folder / "chart.csv") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.long
def test_a_family_is_divided_by_its_baselines_and_goes_on(post, tmp_path):
    def chart(*angles):
        return post("study", SLATE, "--vary", ANGLE, *angles, "--by", PRESSURE, "5MPa", "30MPa",
                    "--baseline", "material/misalignment=0", "--output", tmp_path)

    assert "found again" not in chart(0, 45)
    assert chart(0, 45, 90).count("found again") == 4
    assert len(list(tmp_path.glob("runs/*/summary.json"))) == 6
    rows = rows_of(tmp_path)
    assert [row["cause"] for row in rows] == ["mohr_coulomb", "sliding", "mohr_coulomb"] * 2
    assert [float(row["failure_ratio"]) for row in rows] == approx(
        [ratio for pressure in (5, 30)
         for ratio in (1, (20 + 0.7 * pressure) / 0.3 / intact(pressure), 1)], rel=0.02)
    assert json.loads((tmp_path / "chart.json").read_text())["points"][4][PRESSURE] == "30MPa"
    assert (tmp_path / "chart.png").exists()


def test_a_chart_names_its_gaps(post, tmp_path):
    """The first run ends before its failure, and in the second the root turns imaginary."""
    text = post("study", SLATE, "--vary", "Time/End time", 0.01, 1, "--by", ANGLE, 0,
                "--set", "Criterion a/Index=-sqrt(200 + s11)", "--output", tmp_path, status=1)
    early, failed = rows_of(tmp_path)
    assert early["failure"] == failed["failure"] == "" and "ends without" in early["remarks"]
    assert "Index" in failed["remarks"]
    assert "1 of the points lack a finished run" in text


def test_a_fit_matches_the_failure(post, tmp_path):
    post("fit", SLATE, "--set", f"{ANGLE}=0", "--failure", 400, "--vary", PRESSURE, 50, 0, 200,
         "--output", tmp_path)
    assert intact(laboratory.fitted(tmp_path)[1][0]) == approx(400, rel=0.01)


def test_an_ensemble_stops_at_the_failure(post, tmp_path):
    post("ensemble", laboratory.FOLDER / "wavy-coupon.prm", "--samples", 2, "--quantity", "failure",
         "--set", "Mesh/Subdivisions=4,6", "--set", "Criterion a/Index=abs(s12)/20",
         "--output", tmp_path)
    runs = [kinkband.load(folder) for folder in tmp_path.glob("runs/[!.]*")]
    assert [run.strength for run in runs] == [None, None]
    assert json.loads((tmp_path / "ensemble.json").read_text())["mean"] == approx(
        np.mean([run.failure for run in runs]))


@pytest.mark.long
def test_the_report_leads_with_the_failure(post, tmp_path):
    name = "<b>$\\frac$"
    result = kinkband.run(ROOT / "parameters" / "coupon.prm", {
        "Mesh/Subdivisions": "4, 8", "Time/Steps": 2, f"Criterion {name}/Index": "abs(s12)/45"},
        tmp_path)
    post("report", tmp_path)
    page = (tmp_path / "report" / "index.html").read_text()
    assert page.index(f"It fails at {result.failure:.5g} MPa, by the criterion “&lt;b&gt;") < (
        page.index("hypothetical, since")) < page.index("The strength is")
    assert "<b>$" not in page and (tmp_path / "report" / "indices.png").exists()
