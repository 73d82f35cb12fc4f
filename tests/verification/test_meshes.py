"""Meshes as people have them: all shapes and formats, curved, and without named groups."""
import re

import numpy as np
import pytest

from harness import EXAMPLES, attempt, ends_with, report, solve
from meshes import run_gmsh, write_grid

ELASTIC = {"Material/Law": "stress-free neo-Hookean", "Material/Slip": "off", "Time/Steps": 1,
           "Solver/Solution concept": "local", "Solver/Free-slip test": "off"}
PLATENS = {**ELASTIC, "Boundary bottom/Displacement y": 0, "Boundary top/Displacement y": "-0.2*t",
           "Boundary left/Displacement x": 0, "Output/Field interval": 0}
SOLID = {**PLATENS, "Dimension": 3, "Boundary back/Displacement z": 0}
RECTANGLE = "Rectangle(1) = {0, 0, 0, 2, 3}; Mesh.MeshSizeMin = 0.9;"
BRICK = "Box(1) = {0, 0, 0, 2, 3, 1}; Mesh.MeshSizeMin = 1.5;"
EXTRUDED = RECTANGLE + "Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }"
NAMES = 'Physical Curve("top") = {3}; Physical Surface("body") = {1};'
INCOMPLETE = "Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;"
MIXED = "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;"


@pytest.fixture(scope="module")
def box_force(tmp_path_factory):
    folder = tmp_path_factory.mktemp("box")
    (folder / "empty.prm").touch()
    return {dim: solve(folder / "empty.prm", folder / str(dim), {
        **case, "Mesh/Size": size, "Mesh/Subdivisions": ", ".join("1" * dim)})["force_top_y"][-1]
        for dim, case, size in [(2, PLATENS, "2, 3"), (3, SOLID, "2, 3, 1")]}


@pytest.mark.parametrize("name, geometry, options", [
    ("a.msh", RECTANGLE, ""), ("a.msh", RECTANGLE + MIXED + NAMES, "-bin -order 2"),
    ("a.msh", RECTANGLE + NAMES, "-format msh1"), ("a.msh", RECTANGLE + NAMES, "-format msh40"),
    ("a.msh", RECTANGLE + NAMES, "-format msh22 -save_all"),
    ("a.msh", RECTANGLE + NAMES, "-format msh22 -save_parametric -bin"),
    ("a.msh", RECTANGLE + NAMES, "-save_parametric"), ("a.msh", RECTANGLE + NAMES, "-part 2 -bin"),
    ("a.inp", RECTANGLE + MIXED + NAMES + INCOMPLETE, ""),
    ("a.msh", RECTANGLE + "Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Surface{1}; }", ""),
    ("a.msh", BRICK, "-bin"), ("a.inp", BRICK, "-order 2"),
    ("a.msh", BRICK + "Recombine Surface{1};", "-order 2"), ("a.msh", EXTRUDED + MIXED, "-order 2"),
    ("a.inp", EXTRUDED + MIXED + INCOMPLETE, "")])
def test_a_meshed_box_has_the_force_of_the_box(run, tmp_path, box_force, name, geometry, options):
    dim = 3 if geometry.startswith((BRICK, EXTRUDED)) else 2
    mesh = run_gmsh(tmp_path / name, geometry, *options.split())
    result = run({**(SOLID if dim == 3 else PLATENS), "Mesh/File": mesh})
    assert result["force_top_y"][-1] == pytest.approx(box_force[dim], rel=1e-8)
    assert result["force_bottom_y"][-1] == pytest.approx(-box_force[dim], rel=1e-8)
    assert result.summary["warnings"] == []
    needs_q2 = dim == 3 or MIXED in geometry
    assert ("are split into" in result.log) == needs_q2
    assert ("Element = Q2" in (result.directory / "parameters.prm").read_text()) == needs_q2


@pytest.mark.quick
@pytest.mark.parametrize("ranks", [1, 3])
def test_p1_runs_on_tetrahedra(run, tmp_path, box_force, ranks):
    case = {**SOLID, "Mesh/File": run_gmsh(tmp_path / "a.msh", BRICK), "Mesh/Element": "P1",
            "Mesh/Global refinements": 1, "Output/Probes": "1, 1.2, 0.3",
            "Output/Field interval": 1}
    result = run(case, ranks=ranks)
    assert result["force_top_y"][-1] == pytest.approx(box_force[3], rel=1e-8)
    assert result["probe_1_y"][-1] == pytest.approx(-0.08)
    assert result.fields()["displacement"][:, 1] == pytest.approx(
        -0.2 / 3 * result.fields()["points"][:, 1], abs=1e-9)
    with ends_with(2, "Refinement/Levels cannot be combined with P1"):
        run({**case, "Refinement/Levels": 1})


QUARTER = ("Rectangle(1) = {0, 0, 0, 100, 100}; Disk(2) = {0, 0, 0, 1};"
           "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
           "MeshSize{Point{:}} = 50; MeshSize{Point In BoundingBox{-1, -1, -1, 2, 2, 1}} = 0.3;"
           "Mesh.ElementOrder = 2;")


@pytest.mark.long
def test_a_round_hole_concentrates_the_stress_threefold(run, tmp_path):
    case = {**ELASTIC, "Material/Layer coefficient": 0, "Boundary top/Traction y": "0.01*t",
            "Mesh/File": run_gmsh(tmp_path / "a.msh", QUARTER), "Output/Probes": "0.6, 0.8",
            "Boundary bottom/Displacement y": 0, "Boundary left/Displacement x": 0,
            "Boundary hole/Where": "x^2 + y^2 < 1.1", "Refinement/Tolerance": 2e-5}
    factors = []
    for levels in (0, 2, 4):
        result = run({**case, "Refinement/Levels": levels}, ranks=2)
        fields = result.fields()
        flank = np.hypot(*fields["points"].T[:2] - [[1], [0]]).argmin()
        factors.append(fields["cauchy_stress"][flank, 1] / 0.01)
        assert result.summary["boundary_areas"]["hole"] == pytest.approx(np.pi / 2, rel=1e-4)
        assert np.hypot(*fields["points"].T[:2]).min() > 0.9999
    report("hole", factors=factors)
    assert abs(factors[2] - 3) < 0.02 and abs(factors[1] - 3) < abs(factors[0] - 3)


@pytest.mark.parametrize("element", ["Q1", "Q2", "P1"])
def test_curved_cells_pass_the_patch_test_with_hanging_nodes(run, tmp_path, element):
    ball = "Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Mesh.MeshSizeMin = 1; Mesh.ElementOrder = 2;"
    # The gradients of the slip, which has no effect, steer the refinement.
    result = run({**ELASTIC, "Dimension": 3, "Mesh/File": run_gmsh(tmp_path / "a.msh", ball),
                  "Mesh/Element": element, "Boundary skin/Where": 1,
                  "Material/Gradient coefficient": 1e24, "Initial state/Slip": "1e-12*exp(6*x)/400",
                  "Refinement/Unknowns budget": 3000 * (3 if element == "Q2" else 1),
                  "Refinement/Tolerance": 0.02,
                  "Mesh/Global refinements" if element == "P1" else "Refinement/Levels": 1,
                  "Boundary skin/Displacement x": "0.1*t*y", "Boundary skin/Displacement y": 0,
                  "Boundary skin/Displacement z": "0.1*t*(x - z)"}, ranks=2)
    fields = result.fields()
    x, y, z = fields["points"].T
    assert fields["displacement"] == pytest.approx(0.1 * np.column_stack([y, 0 * x, x - z]),
                                                   abs=1e-8)
    # The only support has no resultant, whose round-off the steps would chase.
    assert result.summary["load"]["boundary"] is None
    assert element == "P1" or np.ptp(fields["level"]) == 1
    assert result.summary["boundary_areas"]["skin"] == pytest.approx(
        4 * np.pi, rel=1e-3 if element == "Q2" else 3e-2)


@pytest.mark.long
def test_the_laminate_kinks_from_its_hole(run):
    result = run({"Refinement/Accuracy": 0, "Refinement/Levels": 1, "Output/Field interval": 100},
                 EXAMPLES / "open_hole.prm", ranks=2)
    fields = result.fields()
    x, y, _ = fields["points"][abs(fields["slip"]) > 0.2].T
    report("open hole", strength=result.summary["strength"]["stress"], band=[x.min(), x.max()])
    assert np.hypot(x, y).min() < 0.55 and abs(x).max() > 1.4 and abs(y).max() < 1
    assert result.stress[-1] < 0.5 * result.summary["strength"]["stress"]
    assert fields["level"].max() == 1


@pytest.mark.parametrize("ranks", [1, 3])
def test_points_and_curves_are_supports(run, tmp_path, box_force, ranks):
    groups = ('Physical Volume(1) = {1}; Physical Point("pin") = Point In BoundingBox'
              '{-.1, -.1, -.1, .1, .1, .1}; Physical Curve("edge") = Curve In BoundingBox'
              '{-.1, -.1, -.1, .1, 3.1, .1};')
    result = run({**SOLID, "Mesh/File": run_gmsh(tmp_path / "a.msh", BRICK + groups),
                  "Mesh/Element": "Q1", "Mesh/Global refinements": 1,
                  "Boundary left/Displacement x": "", "Boundary edge/Displacement x": "0.5*t",
                  "Boundary pin/Displacement y": 0, "Boundary far/Point": "2, 3, 1",
                  "Output/Probes": "0, 1.234, 0"}, ranks=ranks)
    assert result["force_top_y"][-1] == pytest.approx(box_force[3], rel=1e-8)
    assert result["probe_1_x"][-1] == pytest.approx(0.5, abs=1e-14)
    assert result["displacement_far_y"][-1] == pytest.approx(-0.2)
    assert result["displacement_far_x"][-1] > 0.5 and result.summary["boundary_areas"]["edge"] == 0


def test_where_narrows_a_side_of_the_box(run):
    result = run({**PLATENS, "Mesh/Size": "32, 32", "Mesh/Subdivisions": "32, 32",
                  "Boundary top/Where": "x < 7", "Boundary rest/Where": "y == 32 && x > 7"})
    areas = result.summary["boundary_areas"]
    assert [areas["top"], areas["rest"]] == pytest.approx([7, 25])
    assert result["displacement_rest_y"][-1] > -0.1


DECK = """*Heading
*Part, name=Ply
*Node
1, 0., 0., 0.\n2, 2., 0., 0.\n3, 2., 3., 0.\n4, 0., 3., 0.
5, 0., 0., 1.\n6, 2., 0., 1.\n7, 2., 3., 1.\n8, 0., 3., 1.
*Element, type=C3D8R
1, 1, 2, 3, 4, 5, 6, 7, 8
*Elset, elset=Core
1,
*Solid Section, elset=Core, material=Steel
,
*End Part
*Assembly, name=Assembly
*Instance, name=Ply-1, part=Ply
  10., 0., 0.
*End Instance
*Nset, nset=Base, instance=Ply-1
1, 2, 5, 6
*Elset, elset=_Lid_S5, internal, instance=Ply-1
1,
*Surface, type=ELEMENT, name=Lid
_Lid_S5, S5
*End Assembly
*Step\n*Static\n*End Step
"""


def test_an_abaqus_assembly_keeps_its_sets_and_validate_describes_it(run, tmp_path, box_force):
    (tmp_path / "a.inp").write_text(DECK)
    case = {**{name: value for name, value in SOLID.items() if " top" not in name
               and " bottom" not in name}, "Mesh/File": tmp_path / "a.inp",
            "Material/Shear coefficient": 1, "Material core/Shear coefficient": 600,
            "Boundary base/Displacement y": 0, "Boundary lid/Displacement y": "-0.2*t"}
    assert run(case)["force_Lid_y"][-1] == pytest.approx(box_force[3], rel=1e-8)
    text = attempt(tmp_path / "empty.prm", tmp_path, case, flags=["--validate"]).stdout
    for line in ["Cells: 1 hexahedra", "from (10, 0, 0) to (12, 3, 1), volume 6", "Pieces: 1",
                 "Region Core: 1 cells", "Boundary Lid: area 2,", "Boundary right: area 3,"]:
        assert line in text


@pytest.mark.parametrize("triangles, shift, words", [(True, 0.5, "is inverted"),
                                                     (False, 1 / 3, "is degenerate")])
def test_a_bad_cell_is_named_with_its_position(run, tmp_path, triangles, shift, words):
    mesh = write_grid(tmp_path / "a.msh", (3, 3), triangles=triangles,
                      place=lambda p: p + [shift, 0] * np.array(np.allclose(p, 1 / 3)))
    with ends_with(2, words) as error:
        run({**PLATENS, "Mesh/File": mesh})
    x, y = map(float, re.search(r"a.msh:\d+: .* near \((.*), (.*)\)", str(error.value)).groups())
    assert 0.5 < x < 0.8 and 0.1 < y < 0.6


@pytest.mark.parametrize("settings, words", [
    ({"Boundary a/Where": "x > 99"}, "selects no face"),
    ({"Boundary top/Point": "0, 0"}, "already"),
    ({"Boundary a/Point": "500, 0"}, "outside the body"),
    ({"Boundary a/Point": "0, 0", "Boundary a/Traction x": 1}, "no area"),
    ({"Mesh/File": EXAMPLES / "inclusion.geo"}, "not a Gmsh mesh")])
def test_mistakes_are_named(run, settings, words):
    with ends_with(2, words):
        run({**PLATENS, "Mesh/Subdivisions": "2, 2", **settings})
