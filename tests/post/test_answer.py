"""The report's first page, the assumptions, the baseline, and results that show themselves."""
import csv
import json
import re

import numpy as np
import pytest
from pytest import approx

import kinkband
from kinkband.report.answer import _layup_text
from kinkband.report.body_view import view_bounds
from kinkband.report.views import choose_view, parse_cut
from kinkband.results.section import read_section

# A bar in uniform compression, which fails at the stress `limit`.
CARD = """
subsection Constant limit
  set Value = 100 MPa
end
subsection Assumption strength of the <bar>
  set Parameter = Constant limit/Value
  set Range     = 80 MPa, min(200, 130)
end
subsection Criterion crushing
  set Index = -s11/limit
end
"""
BAR = {"Material/Slip": "off", "Mesh/Size": "1 mm, 12 mm", "Mesh/Subdivisions": "1, 12",
       "Boundary bottom/Displacement y": 0, "Boundary left/Displacement x": 0,
       "Boundary top/Displacement y": "-0.012*t", "Time/Steps": 2, "Time/Stop at failure": "on"}


@pytest.fixture
def files(programs, tmp_path, monkeypatch):
    monkeypatch.setenv("KINKBAND", programs.solver)
    (tmp_path / "limit.prm").write_text(CARD)
    return [kinkband.card("materials/im7-8552"), tmp_path / "limit.prm"]


def flags(settings):
    return [f"--set={name}={value}" for name, value in settings.items()]


def test_the_first_page_has_the_answer_its_knockdown_and_its_assumptions(files, post, tmp_path):
    result = kinkband.run(files, BAR, tmp_path / "run")
    assert "No strength is reached" not in (result.directory / "log.txt").read_text()
    post("report", result.directory, "--baseline", "Constant limit/Value=125", "--assumptions")
    page = (result.directory / "report" / "index.html").read_text()
    header = page.split("</header>")[0].split("<body>")[1]
    first = re.sub(r"\s+", " ", re.sub("<[^>]*>", " ", header))
    for words in ("Cause crushing", "Knockdown 0.800", "Baseline, limit = 125 125",
                  "strength of the &lt;bar&gt; 100 MPa 80 MPa to min(200, 130) 80"):
        assert words in first
    assert "not weaker" not in first
    pdf = (result.directory / "report" / "answer.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1


def test_the_first_page_has_the_inputs_and_doubts_a_knockdown_above_one(files, post, tmp_path):
    result = kinkband.run(files, {**BAR, "Constant limit/Value": "90 MPa"}, tmp_path / "run")
    assert result.summary["constants"] == {"limit": "90 MPa"}
    post("report", result.directory, "--baseline", "Constant limit/Value=80")
    header = (result.directory / "report" / "index.html").read_text().split("</header>")[0]
    assert "Inputs: limit = 90 MPa." in header and "not weaker than its baseline" in header


def test_the_first_page_has_the_warnings_of_a_varied_run(files, post, tmp_path):
    """At one end of the range the index has a peak that is narrower than the cells."""
    result = kinkband.run(files, {
        **BAR, "Constant peak/Value": 0, "Assumption peak/Parameter": "Constant peak/Value",
        "Assumption peak/Range": "0, 1",
        "Criterion crushing/Index": "-s11/limit*(1 + peak*exp(-((y - 8.1)/0.2)^2))"},
        tmp_path / "run")
    assert result.summary["warnings"] == []
    post("report", result.directory, "--assumptions")
    header = (result.directory / "report" / "index.html").read_text().split("</header>")[0]
    assert "For the assumption “peak”. At 1: " in header and "At 0: " not in header


def test_the_assumptions_are_ranked_by_their_effect(files, post, tmp_path):
    post("assumptions", *files, *flags(BAR), "--output", tmp_path)
    limit, bending = json.loads((tmp_path / "assumptions.json").read_text())["assumptions"]
    assert [limit["result_at_low"], limit["result_at_high"]] == approx([80, 130], rel=2e-3)
    assert bending["result_at_low"] == approx(bending["result_at_high"])
    assert (tmp_path / "assumptions.png").exists()


def test_the_assumptions_repeat_a_warning_that_all_runs_share(files, post, tmp_path):
    peaked = {**BAR, "Criterion crushing/Index": "-s11/limit*(1 + exp(-((y - 8.1)/0.2)^2))"}
    warning = kinkband.run(files, peaked, tmp_path / "run").summary["warnings"][0]
    assert f"Warning: {warning}" in post("assumptions", *files, *flags(peaked),
                                         "--output", tmp_path / "varied")


@pytest.mark.parametrize("length", [0, 0.05])
def test_a_narrow_peak_asks_for_an_averaging_length_only_if_it_has_none(files, tmp_path, length):
    warning, = kinkband.run(files, {
        **BAR, "Criterion crushing/Index": "-s11/limit*(1 + exp(-((y - 8.1)/0.2)^2))",
        "Criterion crushing/Averaging length": length}, tmp_path / "run").summary["warnings"]
    assert "narrower than the cells" in warning
    assert ("give the criterion an Averaging length" in warning) == (length == 0)


def test_a_value_that_is_set_again_is_no_longer_assumed(files, tmp_path):
    result = kinkband.run(files, {**BAR, "Constant limit/Value": 90}, tmp_path / "run")
    assert [each["parameter"] for each in result.summary["assumptions"]] == [
        "Material/Gradient coefficient"]
    with pytest.raises(kinkband.InputError, match="names 'Material/Nothing'"):
        kinkband.run(files, {**BAR, "Assumption a/Parameter": "Material/Nothing",
                             "Assumption a/Range": "1, 2"}, tmp_path / "run")


def test_a_baseline_needs_no_sweep(files, post, tmp_path):
    post("study", *files, *flags(BAR), "--baseline", "Constant limit/Value=125",
         "--output", tmp_path)
    with open(tmp_path / "chart.csv") as stream:
        row, = csv.DictReader(stream)
    assert [float(row[f"failure{suffix}"]) for suffix in ("", "_baseline", "_ratio")] == approx(
        [100, 125, 0.8], rel=2e-3)


def test_a_result_shows_itself_and_a_slender_body_is_zoomed(files, tmp_path):
    result = kinkband.run(files, {**BAR, "Criterion crushing/Index": "-s11/limit*exp(-(y - 8)^2)"},
                          tmp_path / "run")
    assert "Cause: crushing" in repr(result) and len(repr(result)) < 400
    assert "<th>Failure</th>" in result._repr_html_()
    assert [axes.get_xlabel() for axes in result.plot().axes] == ["y (mm)", "y (mm)",
                                                                  "Displacement (mm)"]
    low, high = view_bounds(read_section(result.seen_in(choose_view(result)).frame_at()))
    assert low[1] < 8 < high[1] < low[1] + 3


def test_the_first_page_of_a_plate_shows_its_regions_and_where_its_results_end(files, tmp_path):
    (tmp_path / "strip.inp").write_text(
        "*Node\n1,0,0\n2,1,0\n3,1,2\n4,0,2\n5,1,4\n6,0,4\n"
        "*Element, type=CPS4, elset=skin\n1,1,2,3,4\n*Element, type=CPS4, elset=patch\n2,4,3,5,6\n"
        "*Nset, nset=bottom\n1,2\n*Nset, nset=top\n5,6\n*Nset, nset=left\n1,4,6\n")
    result = kinkband.run(kinkband.card("materials/im7-8552-190gsm"), {
        "Plane": "plate", "Mesh/File": tmp_path / "strip.inp", "Mesh/Global refinements": 1,
        "Material/Layup": "[0/90]s", "Material/Crushing strength": "900 MPa",
        "Material patch/Layup": "[45/0]s", "Material patch/Crushing strength": 700,
        "Boundary bottom/Displacement y": 0, "Boundary left/Displacement x": 0,
        "Boundary top/Displacement y": "-0.08*t", "Time/Steps": 8}, tmp_path / "run")
    assert "no entry uses" not in str(result.summary["warnings"])
    page = result.report().read_text()
    assert "Region patch: [45/0]s; crushing strength 700 MPa" in page.split("</header>")[0]
    figure = result.plot()
    assert figure.legends[0].get_texts()[0].get_text() == "Region patch"
    results, rest = figure.axes[-1].get_lines()[:2]
    assert rest.get_label() == "Not resolved"
    assert results.get_ydata()[-1] == approx(result.ultimate) == rest.get_ydata()[0]


def test_a_thin_plate_is_cut_in_its_plane_unless_another_cut_is_chosen(files, tmp_path):
    result = kinkband.run(files, {
        **BAR, "Dimension": 3, "Material/Layup": "[0/90]", "Mesh/Size": "0.5, 12, 8",
        "Mesh/Hole diameter": 2, "Mesh/Subdivisions": "2, 3, 2", "Mesh/Element": "Q1",
        "Boundary bottom/Displacement z": 0}, tmp_path / "run")
    section = read_section(result.seen_in(choose_view(result)).frame_at())
    assert section.axes == [1, 2]
    assert np.isnan(section.sample(section.points, np.array([[6., 4]]))).all()
    section = read_section(result.seen_in(choose_view(result, parse_cut("y = 1.5"))).frame_at())
    assert (section.axes, section.offset) == ([0, 2], 1.5)


@pytest.mark.parametrize("angles, text", [
    ([45, 0, 45, 0, 0, 45, 0, 45], "[45/0]2s"), ([0, 0, 90], "[0_2/90]"), ([0], "[0]")])
def test_a_layup_is_written_short(angles, text):
    assert _layup_text(angles) == text
