"""Abaqus decks as CAE, meshio and people write them, and meshes that are converted."""
import os
import re
import subprocess

import meshio
import numpy as np
import pytest
from pytest import approx

from harness import ROOT, attempt, ends_with, report, solve
from laminate import MATERIAL

POST = os.environ.get("KINKBAND_POST", str(ROOT / "build" / "kinkband-post"))
NODES = "*Node\n1, 0., 0.\n2, 2., 0.\n3, 2., 1.\n4, 0., 1.\n5, 2., 2.\n6, 0., 2.\n"
CELLS = "*Element, type=CPE4, elset=All\n1, 1, 2, 3, 4\n2, 4, 3, 5, 6\n"
STRIP = NODES + CELLS
HELD = {**MATERIAL, "Boundary held/Where": 1, "Boundary held/Displacement x": 0,
        "Boundary held/Displacement y": 0}
PULLED = {**MATERIAL, "Material/nu12": 0, "Material/nu23": 0, "Material/Slip": "off",
          "Time/Steps": 1, "Boundary Set-1/Displacement x": 0, "Boundary Set-1/Displacement y": 0,
          "Boundary Set-2/Displacement y": "2e-5*t"}


@pytest.fixture
def survey(tmp_path):
    """What --validate says of a deck."""
    def validate(deck, settings=HELD):
        (tmp_path / "a.inp").write_text(deck)
        (tmp_path / "a.prm").touch()
        process = attempt(tmp_path / "a.prm", tmp_path / "out",
                          {**settings, "Mesh/File": tmp_path / "a.inp"}, flags=["--validate"])
        return process.stdout + process.stderr
    return validate


def assembly(part, sets, others=""):
    return (f"*Part, name=Strip\n{part}*End Part\n{others}*Assembly, name=Assembly\n"
            f"*Instance, name=Strip-1, part=Strip\n*End Instance\n{sets}*End Assembly\n")


ENDS = ("*Nset, nset=Set-1, instance=Strip-1\n1, 2\n"
        "*Nset, nset=Set-2, instance=Strip-1\n5, 6\n")


@pytest.mark.parametrize("orientation, modulus", [("", 171420), ("0, 1, 0, -1, 0, 0\n3, 90", 9080)])
def test_default_names_belong_to_their_part_or_assembly(run, tmp_path, orientation, modulus):
    section = (f"*Orientation, name=Ori-1\n{orientation}\n"
               "*Solid Section, elset=Set-1, orientation=Ori-1, material=M\n,\n")
    (tmp_path / "a.inp").write_text(assembly(
        STRIP + "*Nset, nset=Set-1, generate\n1, 6, 1\n*Elset, elset=Set-1\n1, 2\n"
        + section * bool(orientation), ENDS))
    case = {**PULLED, "Mesh/File": tmp_path / "a.inp"}
    result = run(case)
    assert result["force_Set-2_y"][-1] == approx(2e-5 * modulus, rel=1e-4)
    repeated = solve(result.directory / "parameters.prm", tmp_path / "again")
    assert repeated["force_Set-2_y"][-1] == result["force_Set-2_y"][-1]
    assert run({**case, "Material/Slip direction": "0, 1"})["force_Set-2_y"][-1] == approx(
        2e-5 * 171420, rel=1e-4)


def test_two_parts_do_not_share_a_name(survey):
    part = STRIP + "*Elset, elset=Set-1\n1\n"
    deck = assembly(part, "*Instance, name=Other-1, part=Other\n5, 0, 0\n*End Instance\n",
                    f"*Part, name=Other\n{part}*End Part\n")
    assert "Region Other-1.Set-1: 1 cells" in survey(deck)
    assert "no region 'Set-1'\n  Did you mean" in survey(deck, {**HELD, "Material Set-1/E1": 9e4})


@pytest.mark.parametrize("deck, words", [
    (STRIP + "*ELSET, ELS = soft, GEN\n1, 2, 5\n", "Region soft: 1 cells"),
    (STRIP + "*El set, elset=soft,\n generate\n1, 2, 5\n", "Region soft: 1 cells"),
    (STRIP + "*Elset, elset=soft, genrate\n1, 2\n", "'genrate' is not known"),
    ("*System\n10, 0, 0, 10, 1, 0\n" + STRIP, "from (8, 0) to (10, 2)"),
    ("*Node, system=C\n1, 1, 0\n2, 3, 0\n3, 3, 90\n4, 1, 90\n*Element, type=CPS4\n1, 1, 2, 3, 4\n",
     "volume 4\n"),
    (STRIP.replace("CPE4", "S4R") + "*Surface, name=Face\nAll, SPOS\n", "Region Face: 2 cells"),
    ("*HEADING\nwritten by meshio v5.0.0\n" + STRIP.replace("CPE4", "CAX4P"), "volume 4\n"),
    (STRIP.replace("CPE4", "CAX4"), "no axisymmetry"),
    (STRIP + "*Element, type=MASS, elset=M\n3, 5\n*Element, type=SPRINGA\n4, 1, 5\n"
     "*Elset, elset=Both\nM, 1, 4\n", "the elements MASS; the elements SPRINGA"),
    (STRIP + "*Elset, elset=Lid\n2\n*Rigid Body, ref node=5, elset=Lid\n", "to (2, 1), volume 2"),
    (STRIP + "*Tie, name=T\nA, B\n", "may change the answer: *Tie"),
    (STRIP + "*Solid Section, elset=All, composite\n1, 3, M, 45\n", "the layup within"),
    (STRIP + "*Orientation, name=Hoop, system=CYLINDRICAL\n0, 0, 0, 0, 0, 1\n"
     "*Solid Section, elset=All, orientation=Hoop\n", "change the answer: the orientation Hoop"),
    ("*Include, input=a.inp\n", "includes itself")])
def test_what_a_deck_may_hold(survey, deck, words):
    assert words in survey(deck)


@pytest.mark.parametrize("python, words", [
    ("t = 3\nT = 'text'\nw = 2.*t**2/4 + sqrt(abs(-0.25))  # mm", "to (5, 2)"),
    ("n = 6\nw = (n + 2)/2\nif n > 1:\n  other = 1", "to (4, 2)"),
    ("w = 1/2*5.", "divides integers"), ("w = 2^3", "not plain"), ("W = 1.", "not defined"),
    ("w = 1.\nif w > 0:\n  w = 2.", "not plain"), ("w = 1.\nw *= 2", "not plain"),
    ("w = len(open('made', 'w').name)", "never run")])
def test_parameters_are_worked_out_and_never_run(survey, python, words):
    assert words in survey(f"*Parameter\n{python}\n" + STRIP.replace(", 2.,", ", <w>,"))


def test_included_files(survey, tmp_path):
    (tmp_path / "mesh").mkdir()
    (tmp_path / "mesh" / "nodes.txt").write_text(NODES.removeprefix("*Node\n"))
    (tmp_path / "mesh" / "cells.inp").write_text(CELLS)
    deck = "*Node, input=mesh/nodes.txt\n*Include,\n input=mesh/cells.inp\n"
    assert "volume 4\n" in survey(deck)
    (tmp_path / "mesh" / "cells.inp").write_text(CELLS + "3, 1, 2, 3, 9\n")
    assert "cells.inp:4: node 9" in survey(deck)


def laminate_deck(angles, rotations):
    """1 x 2 x 1, with its plies along x. The part lies along x, and the instance turns it."""
    numbers = 1 + np.arange((len(angles) + 1) * 10).reshape(-1, 5, 2)
    deck = "*Part, name=Strip\n*Node\n" + "".join(
        f"{numbers[i, j, k]}, {j / 2}, {-i / len(angles)}, {k}\n"
        for i, j, k in np.ndindex(numbers.shape))
    for ply, angle in enumerate(angles):
        deck += f"*Element, type=C3D8R, elset=Set-{ply + 1}\n" + "".join(
            f"{4 * ply + j + 1}, " + ", ".join(
                str(numbers[ply + a, j + b, k]) for k in (0, 1)
                for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))) + "\n" for j in range(4))
        c, s = (1, 0) if rotations else (np.cos(np.radians(angle)), np.sin(np.radians(angle)))
        deck += (f"*Orientation, name=Ori-{ply + 1}\n{c}, 0., {s}, {-s}, 0., {c}\n"
                 f"3, {angle * rotations}\n*Solid Section, elset=Set-{ply + 1}, "
                 f"orientation=Ori-{ply + 1}, material=Ply\n,\n")
    ends = "".join(f"*Nset, nset=Set-{n}, instance=Strip-1\n"
                   + ", ".join(map(str, numbers[:, j].ravel())) + "\n" for n, j in ((1, 0), (2, 4)))
    return deck + (
        "*End Part\n*Part, name=Platen\n*Node\n1, -1, 2, -1\n2, 2, 2, -1\n3, 2, 2, 2\n4, -1, 2, 2\n"
        "*Element, type=R3D4, elset=Set-1\n1, 1, 2, 3, 4\n*End Part\n*Assembly, name=Assembly\n"
        "*Instance, name=Strip-1, part=Strip\n0, 0, 0\n0, 0, 0, 0, 0, 1, 90\n*End Instance\n"
        f"*Instance, name=Platen-1, part=Platen\n*End Instance\n{ends}"
        "*Surface, name=Surf-1\nPlaten-1.Set-1, SPOS\n*Rigid Body, elset=Platen-1.Set-1\n"
        "*End Assembly\n")


@pytest.mark.parametrize("rotations", [True, False], ids=["by angles", "by vectors"])
def test_plies_by_orientation_have_the_strength_of_the_layup(run, tmp_path, rotations):
    def case(bottom, top):
        return {**MATERIAL, "Dimension": 3, "Time/Stop at strength": "on", "Time/Steps": 1,
                "Material/Misalignment": "6*sin(pi*y)", "Output/Field interval": 0,
                **{f"Boundary {end}/Displacement {axis}": 0
                   for end in (bottom, top) for axis in "xyz"},
                f"Boundary {top}/Displacement y": "-0.06*t"}

    (tmp_path / "a.inp").write_text(laminate_deck([30, 0, -60], rotations))
    deck = run({**case("Set-1", "Set-2"), "Mesh/File": tmp_path / "a.inp"})
    typed = run({**case("bottom", "top"), "Material/Layup": "[30/0/-60]", "Mesh/Size": "1, 2, 1",
                 "Mesh/Subdivisions": "3, 4, 1"}).summary["strength"]
    found = deck.summary["strength"]
    report("deck", error=found["stress"] / typed["stress"] - 1)
    assert found["stress"] == approx(typed["stress"], rel=1e-4) and "R3D4" in deck.log
    assert (found["ply"], found["ply_angle"]) == (typed["ply"], typed["ply_angle"])


@pytest.mark.parametrize("suffix", ["vtu", "xdmf", "med", "exo", "bdf"])
def test_other_formats_are_converted_with_their_groups(run, survey, tmp_path, suffix):
    points = [[x, y, 0.] for y in (0, 1, 2) for x in (0, 2)]
    mesh = meshio.Mesh(points, [("quad", np.array([[0, 1, 3, 2], [2, 3, 5, 4]]))])
    words = "Region part-7: 1 cells"
    if suffix == "med":
        mesh.cell_data["cell_tags"], mesh.cell_tags = [np.array([-1, 0])], {-1: ["Soft ply"]}
        words = "Region Soft ply: 1 cells"
    elif suffix == "exo":
        mesh.point_sets["base"], words = np.array([0, 1]), "Boundary base: area 2"
    elif suffix == "bdf":
        mesh.cell_data["nastran:ref"], words = [np.array([7, 8])], "Region nastran:ref-7: 1 cells"
    else:
        mesh.cell_data["part"] = [np.array([7, 8])]
    mesh.write(source := tmp_path / f"b.{suffix}")
    with ends_with(2, "kinkband-post mesh converts"):
        run({**HELD, "Mesh/File": source})
    subprocess.run([POST, "mesh", source], check=True, capture_output=True)
    assert re.search(f"volume 4\n(.*\n)*{words}", survey((tmp_path / "b.inp").read_text()))
