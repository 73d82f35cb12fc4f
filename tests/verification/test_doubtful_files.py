"""A reader passes over only what it knows to be harmless, and names or refuses the rest."""
import numpy as np
import pytest

from harness import ends_with
from laminate import COUPON

HELD = {"Material/Law": "orthotropic", "Material/E1": 171420, "Material/E2": 9080,
        "Material/G12": 5290, "Material/nu12": 0.32, "Material/nu23": 0.52,
        "Material/Slip resistance": 60, "Material/Gradient coefficient": 0.15, "Time/Steps": 1}
SQUARES = """*Node
1, 0, 0\n2, 1, 0\n3, 2, 0\n4, 0, 1\n5, 1, 1\n6, 2, 1
*Element, type={type}, elset=A\n1, 1, 2, 5, 4
{between}
*Element, type={type}, elset=B\n2, 2, 3, 6, 5
"""
CUBE = "*Node\n" + "".join(f"{k + 1}, {x}, {y}, {z}\n" for k, (x, y, z) in enumerate(
    [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]))


@pytest.fixture
def read(run, tmp_path):
    def read_deck(text, dimension=2, **more):
        (deck := tmp_path / "deck.inp").write_text(text)
        supports = {f"Boundary all/Displacement {axis}": "0.001*t*x" for axis in "xyz"[:dimension]}
        return run({**HELD, "Dimension": dimension, "Mesh/File": deck, "Boundary all/Where": 1,
                    **supports, **more})
    return read_deck


def squares(tail="", type="CPE4", between=""):
    return SQUARES.format(type=type, between=between) + tail


def warnings_of(result):
    return " ".join(result.summary["warnings"])


def cross_ply(orientation_of_90, order):
    """A bar of [0/90]s along x, with its plies along z."""
    grid = np.arange(1, 51).reshape(5, 2, 5)
    lines = ["*Node",
             *(f"{grid[k, j, i]}, {i / 2}, {j}, {k / 4}" for k, j, i in np.ndindex(5, 2, 5))]
    for k, i in np.ndindex(4, 4):
        nodes = grid[k:k + 2, [0, 0, 1, 1], [i, i + 1, i + 1, i]].ravel()
        lines += [f"*Element, type=C3D8, elset=P{90 if k in (1, 2) else 0}",
                  ", ".join(map(str, [4 * k + i + 1, *nodes]))]
    for angle in order:
        lines += [f"*Orientation, name=O{angle}", orientation_of_90 if angle else "1,0,0, 0,1,0",
                  f"*Solid Section, elset=P{angle}, orientation=O{angle}"]
    return "\n".join(lines)


def test_plies_by_vectors_are_as_strong_as_plies_by_angles(run, tmp_path):
    def strength(*arguments):
        (deck := tmp_path / "plies.inp").write_text(cross_ply(*arguments))
        return run({**HELD, "Dimension": 3, "Mesh/File": deck, "Time/Stop at strength": "on",
                    "Material/Misalignment": "3*sin(pi*x)", "Boundary bottom/Displacement y": 0,
                    "Boundary left/Displacement x": 0, "Boundary left/Displacement z": 0,
                    "Boundary right/Displacement x": "-0.05*t", "Boundary right/Displacement z": 0
                    }).summary["strength"]["stress"]

    by_angles = strength("1,0,0, 0,1,0\n3, 90", [0, 90])
    assert by_angles == pytest.approx(809.5, rel=2e-3)
    assert strength("0,1,0, -1,0,0", [90, 0]) == pytest.approx(by_angles, rel=1e-6)


def test_the_named_axis_of_a_shell_is_its_normal(read):
    shell = (CUBE + "*Element, type=SC8R, elset=B\n1, {}\n*Orientation, name=O\n1,0,0,0,1,0\n2, 0."
             "\n*Shell Section, elset=B, orientation=O, material=M\n1, 3\n")
    result = read(shell.format("1, 5, 6, 2, 4, 8, 7, 3"), 3)
    assert result.fields()["slip_direction"][0] == pytest.approx([0, 0, 1])
    assert result.fields()["slip_normal"][0] == pytest.approx([0, 1, 0])
    assert "Not read" not in warnings_of(result)
    assert "projection" in warnings_of(read(shell.format("1, 2, 3, 4, 5, 6, 7, 8"), 3))


def test_a_shell_without_an_orientation_is_named_where_the_global_axes_do_not_fit(read):
    deck = (CUBE + "9,0,2,0\n10,1,2,0\n11,1,2,1\n12,0,2,1\n*Element, type=SC8R, elset=A\n"
            "1,1,5,6,2,4,8,7,3\n*Element, type=SC8R, elset=B\n2,4,8,7,3,9,12,11,10\n"
            "*Orientation, name=O\n1,0,0,0,1,0\n2, 0.\n*Shell Section, elset=A, orientation=O\n1\n"
            "*Shell Section, elset=B\n1\n")
    assert "the projection of the global axes onto the shell B" in warnings_of(read(deck, 3))


@pytest.mark.parametrize("deck, cause", [
    (f"*Part, name=P\n{squares()}*End Part", r"no \*Instance"),
    ("*Instance, library=job, instance=I\n*End Instance", "imported from another job")],
    ids=["part", "import"])
def test_a_deck_is_refused_for_its_true_cause(read, deck, cause):
    with ends_with(2, cause):
        read(deck)


@pytest.mark.parametrize("deck, words", [
    (squares("*Shell General Section, elset=A, composite\n.1,,M,45", "S4R"),
     ["*Shell General Section"]),
    (squares("*Solid Section, elset=A\n1.\n*Solid Section, elset=B\n4.", "CPS4"),
     ["thicknesses, which range from 1 to 4", "CPS4 are in plane stress"]),
    (squares("*Membrane Section, elset=A\n*Beam Section, elset=B\n*Never Heard Of"),
     ["*Membrane Section", "*Beam Section", "*Never Heard Of"]),
    (squares("*Element, type=T2D2, elset=Bar\n3, 1, 2\n*Solid Section, elset=Bar\n1."),
     ["the skin or the bars Bar"]),
    (squares("*Shell Section, elset=A, offset=0.5\n1."), ["the option offset of *Shell Section"]),
    (squares("*Step\n*Static\n*Model Change, remove\nA\n*End Step"), ["*Model Change"]),
    (squares("*Surface, name=F\n1, S1\n*Surface, name=G, combine=union\nF"), ["the surface G"]),
    (squares(type="CPEG4"), ["the strain across the plane"])],
    ids=["layup", "thicknesses", "keywords", "bar", "option", "in a step", "union", "type"])
def test_what_is_not_read_from_a_deck_is_named(read, deck, words):
    warnings = warnings_of(read(deck))
    assert [each for each in words if each not in warnings] == []


def test_an_ordinary_job_gets_no_warning(read):
    job = ("*Solid Section, elset=A, material=M\n,\n*Material, name=M\n*Elastic\n1, 0.3\n*Step\n"
           "*Static\n*Boundary\n1, 1\n*Restart, write\n*Output, field\n*Node Output\nU\n*End Step")
    assert "deck" not in warnings_of(read("*Heading\n*Preprint, echo=NO\n" + squares(job)))


def test_a_range_may_stand_before_its_members(read):
    deck = squares(between="*Elset, elset=Soft, generate\n1, 2")
    assert read(deck, **{"Material Soft/G12": 1000}).fields()["material"].min() == 1
    with ends_with(2, "stands before some of its members"):
        read(squares(between="*Elset, elset=Soft, generate\n1, 2\n*Elset, elset=Copy\nSoft"))


@pytest.mark.parametrize("nodes, area", [
    ("1,2,3,3,5,6,7,7", 3 + np.sqrt(2)), ("1,2,3,4,5,5,8,8", 3 + np.sqrt(2)),
    ("1,2,3,4,5,5,5,5", 2 + np.sqrt(2)), ("1,2,4,4,5,5,5,5", (3 + np.sqrt(3)) / 2)],
    ids=["prism", "lying prism", "pyramid", "tetrahedron"])
def test_a_collapsed_hexahedron_gets_its_true_shape(read, nodes, area):
    result = read(CUBE + f"*Element, type=C3D8\n1,{nodes}", 3)
    assert result.summary["boundary_areas"]["all"] == pytest.approx(area)


def test_a_cell_that_collapses_to_no_shape_gets_advice_that_fits(read):
    with ends_with(2, "names a node twice"):
        read(CUBE + "*Element, type=C3D8\n1,1,2,3,4,5,6,7,7", 3)


@pytest.mark.parametrize("layup, words", [
    ("[±22,5]s", "decimal comma"), ("[0,11,25]", "decimal comma"), ("[[(0,90)/(±45)]3]s", "fabric"),
    ("[(0/90)/45]s", "fabric"), ("[(0,90)2]s", "fabric")])
def test_a_doubtful_layup_is_refused(run, layup, words):
    with ends_with(2, words):
        run({"Material/Layup": layup}, COUPON)


@pytest.mark.parametrize("layup, plies", [
    ("[0/9\u03040\u0304]s", "3 plies: 0/90/0."), ("[0,45,90]", "3 plies: 0/45/90."),
    ("[(±22.5)_2/0]", "5 plies: 22.5/-22.5/22.5/-22.5/0.")])
def test_every_run_prints_its_plies(run, layup, plies):
    result = run({"Material/Layup": layup, "Mesh/Subdivisions": "15, 1", "Time/Steps": 1,
                  "Time/End time": 0.01}, COUPON)
    assert f"The Layup has {plies}" in result.log


def test_a_heading_with_full_width_signs_is_read(run, tmp_path):
    (curve := tmp_path / "curve.csv").write_text(
        "Shear strain （％）,Shear stress （MPa）\n0,0\n0.19,10\n0.38,20\n1.5,60\n", "utf-8")
    result = run({"Material/Shear curve": curve, "Time/Steps": 1, "Time/End time": 0.01,
                  "Mesh/Subdivisions": "1, 1"}, COUPON)
    used, = result.summary["shear_curves"].values()
    assert used["measured"][-1] == pytest.approx([0.015, 60])
