"""The report's page and files."""
import base64
import csv
from html.parser import HTMLParser

import pytest
from pytest import approx

import synthetic
from kinkband.report.field_figures import tensor_figure
from kinkband.report.history_figures import load_figure
from kinkband.results.layers import trace_layers
from kinkband.results.load_curve import load_curve
from kinkband.results.run import read_run
from kinkband.results.section import read_section
from kinkband.units import parse_units

MARKUP = """<script>a & "b" 'c' {{ 7 * 7 }} $\\frac$"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.sources, self.links = set(), [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name == "src"]
        self.links += [value for name, value in attributes if name == "href" and tag == "a"]

    def handle_data(self, text):
        self.texts.append(text.strip())


@pytest.mark.long
def test_report_of_an_unfinished_3d_run_with_markup_in_its_names(post, tmp_path):
    run = synthetic.write_run(tmp_path, synthetic.hexahedra(4, 40), synthetic.waves(5),
                              times=(0, 100), top=MARKUP, case=MARKUP + ".prm", status="failed",
                              message=MARKUP, warnings=["Mind " + MARKUP])
    (run / "parameters.prm").write_text("# " + MARKUP)
    folder = run / "report"
    assert str(folder / "index.html") in post("report", run, "--units", "mm")

    page = Page(folder / "index.html")
    assert "script" not in page.tags
    assert {MARKUP + ".prm", "Mind " + MARKUP, "# " + MARKUP} <= set(page.texts)
    assert f"This run has not finished: its status is “failed”. {MARKUP}" in page.texts
    assert "mid-plane, z = 10 mm" in " ".join(page.texts)

    names = ["load", "bands", "band_history", "slip", "displacement", "green_lagrange_strain",
             "euler_almansi_strain", "cauchy_stress", "mesh", "energy", "solver"]
    files = {path.read_bytes(): path.stem for path in folder.glob("*.png")}
    assert [files.get(base64.b64decode(source.removeprefix("data:image/png;base64,")))
            for source in page.sources[:2] + page.sources[5:]  # The slider has three.
            ] == ["specimen", *names]
    assert all((folder / f"{name}.pdf").read_bytes().startswith(b"%PDF")
               for name in ["answer", *names])
    assert all(link.startswith("#") or (folder / link).exists() for link in page.links)
    with open(folder / "bands.csv") as stream:
        positions = [float(row["position"]) for row in csv.DictReader(stream)]
    assert positions == approx([3.75, 15, 30, 45, 60, 71.25], abs=0.01)


def test_a_report_without_fields_keeps_no_old_band_table(post, tmp_path):
    run = synthetic.write_run(tmp_path / "run")
    (tmp_path / "bands.csv").write_text("old")
    post("report", run, "--output", tmp_path, "--units", "m")
    page = Page(tmp_path / "index.html")
    assert len(page.sources) == 4  # The first page, the load, the energy and the solver.
    assert {"25 s, 4.5 m", f"{568.2 / 42:.6g} Pa"} <= set(page.texts)
    assert not (tmp_path / "bands.csv").exists()


def test_the_load_figure_marks_onset_and_drop(tmp_path):
    run = read_run(synthetic.write_run(tmp_path))
    axes = load_figure(run, load_curve(run), parse_units("mm")).axes[0]
    lines = {line.get_label(): line.get_xydata() for line in axes.lines}
    assert lines["Onset at 4.5 mm"][0] == approx([4.5, 450])
    assert lines["Load drop"][[0, -1]].ravel() == approx([6, 600, 6.18, 450])


def test_tensor_panels_show_the_components_that_they_name(tmp_path):
    run = read_run(synthetic.write_run(tmp_path, synthetic.quadrilaterals(2, 8)))
    section = read_section(run.frame_at())
    figure = tensor_figure(section, trace_layers(section, 1), parse_units("mm"), "cauchy_stress",
                           "T ij")
    ranges = {axes.get_title(): axes.child_axes[0].get_ylim()[1] for axes in figure.axes}
    assert ranges == approx({"T xx": 60, "T yy": 120, "T xy": 240})


def test_an_unknown_boundary_lists_the_known_ones(post, tmp_path):
    message = post("report", synthetic.write_run(tmp_path), "--boundary", "lid", status=2)
    assert "no force for lid" in message and "bottom, top, left" in message


GAUGE = {"boundary": "top", "component": "y", "direction": -1, "lower_bound": False}
JUMPING = {
    "strength": {**GAUGE, "time": 33.5, "displacement": 6.03, "load": 630, "stress": 15,
                 "kind": "jump"},
    "jumps": [{**GAUGE, "start_time": 33.5, "end_time": 33.51, "load_before": 630,
               "load_after": 588, "displacement_before": 6.03, "displacement_after": 6.032,
               "energy_released": 10, "energy_dissipated": 4}]}


def test_the_report_leads_with_the_strength_and_tells_jump_from_softening(post, tmp_path):
    folder = synthetic.write_run(tmp_path, **JUMPING)
    post("report", folder, "--units", "mm")
    texts = list(filter(None, Page(folder / "report" / "index.html").texts))
    assert texts[3] == ("The strength is 15 MPa, at a displacement of 6.03 mm. There the body "
                        "jumps: the load falls at once to 14 MPa. It then softens gradually, to "
                        "10.71 MPa at 6.18 mm.")
    assert texts[4:6] == ["Strength", "15 MPa"]
    assert any("The other 6 N·mm/mm would become motion" in text for text in texts)

    run = read_run(folder)
    axes = load_figure(run, load_curve(run), parse_units("mm")).axes[0]
    lines = {line.get_label().split()[0]: line.get_xydata() for line in axes.lines}
    assert lines["Jump:"].ravel() == approx([6.03, 630, 6.032, 588])
    assert lines["Softening,"][[0, -1]].ravel() == approx([6.032, 588, 6.18, 450])
