"""A case gives the same result however it has been typed and saved."""
import subprocess

import pytest

from harness import COMPRESSION, EXAMPLES, ROOT, SOLVER, solve

SHORT = {"Mesh/Subdivisions": "6, 11", "Time/Steps": 4, "Output/Field interval": 0}
CLEAN = "# Café at 20 °C\n" + COMPRESSION.read_text()
FORMS = {
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "tabs and CRLF": CLEAN.replace(" ", "\t").replace("\n", "\r\n").encode(),
    "capitals": CLEAN.upper().encode(),
    "minus sign": CLEAN.replace("-0.18", "\N{MINUS SIGN}0.18").encode(),
    "units": CLEAN.replace("= 600", "= 0.6 GPa").replace("= 0.02", "= 20 kPa")
    .replace("= 500", "= 500 N").replace("42, 75", "4.2 cm, 75 mm").encode()}


def history_of(case, folder, settings=SHORT):
    return (solve(case, folder, settings).directory / "history.csv").read_text()


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return history_of(COMPRESSION, tmp_path_factory.mktemp("clean"))


@pytest.mark.parametrize("form", FORMS)
def test_saved_form(tmp_path, expected, form):
    (tmp_path / "case.prm").write_bytes(FORMS[form])
    assert history_of(tmp_path / "case.prm", tmp_path / "results") == expected


def test_includes_are_relative_and_paths_are_text(tmp_path, expected):
    folder = tmp_path / "mes données #1" / "a <b> & 'c'"
    folder.mkdir(parents=True)
    (folder.parent / "base é.prm").write_text(CLEAN)
    (folder / "case.prm").write_text("include ../base é.prm\n")
    assert history_of(folder / "case.prm", folder / 'the "results"') == expected
    assert history_of(folder / 'the "results"' / "parameters.prm", tmp_path / "again") == expected


def test_a_load_table_from_a_spreadsheet(tmp_path, run):
    table = tmp_path / "path.csv"
    table.write_bytes("Weg über Zeit\r\nt;u\r\n0;0\r\n99,75;-17,955\r\n".encode("cp1252"))
    result = run({**SHORT, "Table u/File": table, "Boundary top/Displacement y": "u(t)"},
                 COMPRESSION)
    assert result["displacement_top_y"] == pytest.approx(-0.18 * result["time"])


@pytest.mark.quick
@pytest.mark.parametrize("dim, element, option", [
    (2, "P1", ""), (2, "Q1", "Recombine Surface{1}; ReverseMesh Surface{1};"),
    (3, "Q1", "Recombine Surface{1};")])
def test_gmsh_formats_agree_with_the_closed_form(tmp_path, run, dim, element, option):
    """A block in uniaxial strain."""
    lines = "; ".join(f"Line({i + 1}) = {{{i + 1}, {(i + 1) % 4 + 1}}}" for i in range(4))
    sides = ('Physical Curve("walls") = {2, 4}; Physical Curve("base") = {1};'
             'Physical Curve(9) = {3}; Physical Surface("body") = {1};' if dim == 2 else
             'e[] = Extrude {0, 0, 1} {Surface{1}; Layers{2}; Recombine;};'
             'Physical Surface("walls") = {e[3], e[5]}; Physical Surface("base") = {e[2]};'
             'Physical Surface(9) = {e[4]}; Physical Surface("faces") = {1, e[0]};'
             'Physical Volume("body") = {e[1]};')
    (tmp_path / "a.geo").write_text(
        "Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 3, 0}; Point(4) = {0, 3, 0};"
        f"{lines}; Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}};"
        f"Transfinite Curve{{1:4}} = 5; {option} {sides}\n")
    for version in ("msh22", "msh41"):
        subprocess.run(["gmsh", f"-{dim}", "a.geo", "-format", version], cwd=tmp_path, check=True,
                       capture_output=True)
        result = run({"Dimension": dim, "Mesh/File": tmp_path / "a.msh", "Mesh/Element": element,
                      "Boundary walls/Displacement x": 0, "Boundary base/Displacement y": 0,
                      "Boundary 9/Displacement y": "0.3*t", "Time/Steps": 1,
                      **({"Boundary faces/Displacement z": 0} if dim == 3 else {})})
        assert result["force_9_y"][-1] == pytest.approx(2 * (1200 * (1.1 - 1 / 1.1) + 40))


def test_a_named_interface_takes_a_line_load(run):
    result = run({"Boundary rim/Traction x": "0.1*t", "Time/End time": 1, "Time/Steps": 1},
                 EXAMPLES / "inclusion.prm")
    circumference = result.summary["boundary_areas"]["rim"]
    assert circumference == pytest.approx(12 * 3.14159, rel=0.01)
    assert result["force_rim_x"][-1] == pytest.approx(0.1 * circumference)
    assert sum(result[f"force_{name}_x"][-1] for name in result.summary["boundary_areas"]) == (
        pytest.approx(0, abs=1e-5))


def test_the_reference_page_is_current():
    printed = subprocess.run([SOLVER, "--print-reference"], capture_output=True, text=True).stdout
    assert (ROOT / "doc" / "parameters.md").read_text() == printed, (
        "Run: build/kinkband --print-reference > doc/parameters.md")
