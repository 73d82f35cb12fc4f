"""Nastran and Exodus files: the true mesh, or the true cause."""
import meshio
import netCDF4
import numpy as np
import pytest
from pytest import approx

from kinkband.errors import InputError
from kinkband.meshes.conversion import convert_mesh

SQUARE = "GRID,1,,0.,0.,0.\nGRID,4,,0.,1.,0.\nCQUAD4,1,7,1,2,3,4{}\n"
PLAIN = "GRID,2,,2.,0.,0.\nGRID,3,,2.,1.,0.\n"
CORNERS = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1),
                    (0, 1, 1)], dtype=float)
BOTTOM, UPRIGHT, TOP = ([(k + low, (k + turn) % 4 + high) for k in range(4)]
                        for low, turn, high in ((0, 1, 0), (0, 0, 4), (4, 1, 4)))


def converted(source):
    deck = source.with_suffix(".inp")
    text = convert_mesh(source, deck)
    return deck.read_text(), text


def points_of(deck):
    lines = deck.split("*")[1].splitlines()[1:]
    return np.array([line.split(",")[1:] for line in lines], dtype=float)


def nastran(tmp_path, text):
    (path := tmp_path / "mesh.bdf").write_text(f"SOL 101\nCEND\nBEGIN BULK\n{text}ENDDATA\n")
    return converted(path)


@pytest.mark.parametrize("text, far_corner", [
    ("CORD2R,5,,10.,0.,0.,10.,0.,1.\n+,11.,0.,0.\nGRID,2,5,2.,0.,0.\nGRID,3,5,2.,1.,0.\n", (12, 1)),
    ("CORD2R,5,,10.,0.,0.,10.,0.,1.,1.1E+1,0.,0.\nGRID,2,5,2.,0.,0.\nGRID,3,5,2.,1.,0.\n", (12, 1)),
    ("CORD2C,5,,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\nGRID,2,5,2.,0.\nGRID,3,5,2.,30.\n", (3**0.5, 1)),
    ("GRID    2               2.      0.\nGRID*   3                               2.5+0           "
     "10.-1\n*       0.\n", (2.5, 1))],
    ids=["shifted", "one long line", "cylindrical", "fixed fields"])
def test_a_grid_lies_where_its_system_puts_it(tmp_path, text, far_corner):
    deck, description = nastran(tmp_path, SQUARE.format("") + text)
    assert points_of(deck)[-1, :2] == approx(far_corner)
    assert "nastran:ref-7" in description and "Warning" not in description


def test_an_included_file_is_read(tmp_path):
    (tmp_path / "more.blk").write_text(PLAIN)
    assert len(points_of(nastran(tmp_path, SQUARE.format("") + "INCLUDE 'more.blk'\n")[0])) == 4


def test_an_included_file_may_be_whole_in_itself(tmp_path):
    (tmp_path / "more.blk").write_text(f"BEGIN BULK\n{PLAIN}ENDDATA\n")
    text = SQUARE.format("") + "INCLUDE 'more.blk'\nCTRIA3,2,7,1,2,3\n"
    assert "the lines after the ENDDATA" in nastran(tmp_path, text)[1]


def test_a_prism_of_second_order_is_converted(tmp_path):
    grids = "".join(f"GRID,{k},,{k}.,0.,0.\n" for k in range(1, 16))
    deck, _ = nastran(tmp_path, grids + "CPENTA,1,1,1,2,3,4,5,6\n,7,8,9,10,11,12,13,14\n,15\n")
    assert "C3D15\n1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 14, 15, 10, 11, 12\n" in deck


def test_what_nastran_has_beyond_the_mesh_is_named(tmp_path):
    _, description = nastran(tmp_path,
                             SQUARE.format(",45.") + PLAIN + "RBE2,9,1,123,2\nPARAM,A,1\n")
    assert "angles, offsets and thicknesses on the cards CQUAD4; the cards RBE2." in description


@pytest.mark.parametrize("text, cause", [
    ("GRID,2,9,2.,0.,0.\n", "coordinate system 9"), ("INCLUDE 'lost.blk'\n", "is not found"),
    ("GRID,2,,2.,0.,0.\n", "node 3, which no GRID defines"), (PLAIN + "=,*1,=,*1.\n", "repeat"),
    ("CORD2R,5,,1.,0.,0.,1.,0.,1.,+C\n" + PLAIN + "+C,2.,0.,0.\n", "does not follow its card")])
def test_a_fault_in_nastran_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        nastran(tmp_path, SQUARE.format("") + text)


def exodus(tmp_path, points, blocks, node_sets=()):
    """`blocks` has an ID, a type and the cells of each, and `node_sets` an ID and the nodes."""
    with netCDF4.Dataset(path := tmp_path / "mesh.e", "w") as file:
        def add(name, values):
            axes = [file.createDimension(f"{name}_{k}", n) for k, n in enumerate(np.shape(values))]
            variable = file.createVariable(name, np.asarray(values).dtype, axes)
            variable[:] = values
            return variable

        for name, coordinates in zip("xyz", np.transpose(points)):
            add(f"coord{name}", coordinates)
        for prefix, groups in (("eb", blocks), ("ns", node_sets)):
            if groups:
                add(f"{prefix}_prop1", [group[0] for group in groups])
        for place, (_, kind, cells) in enumerate(blocks, start=1):
            add(f"connect{place}", cells).elem_type = kind
        for place, (_, nodes) in enumerate(node_sets, start=1):
            add(f"node_ns{place}", nodes)
    return converted(path)


def test_blocks_and_node_sets_go_by_their_ids(tmp_path):
    deck, _ = exodus(tmp_path, CORNERS,
                     [(20, "TETRA4", [[1, 2, 4, 5]]), (10, "TET4", [[2, 3, 4, 7]])],
                     [(1, [1, 4]), (2, [3])])
    for lines in ('"block-20"\n1\n', '"block-10"\n2\n', '"nodeset-1"\n1\n4\n', '"nodeset-2"\n3\n'):
        assert lines in deck


def test_the_middle_nodes_of_a_hexahedron_are_in_the_order_of_the_deck(tmp_path):
    def with_middles(edges):
        return np.vstack([CORNERS, CORNERS[edges].mean(axis=1)])

    deck, _ = exodus(tmp_path, with_middles(BOTTOM + UPRIGHT + TOP),
                     [(1, "HEX20", [list(range(1, 21))])])
    nodes = np.array(deck.split("type=C3D20\n")[1].split("\n")[0].split(",")[1:], dtype=int)
    assert points_of(deck)[nodes - 1] == approx(with_middles(BOTTOM + TOP + UPRIGHT))


def test_values_that_a_deck_cannot_hold_are_named(tmp_path):
    meshio.write(source := tmp_path / "mesh.vtu", meshio.Mesh(
        CORNERS, [("hexahedron", [list(range(8))])], cell_data={"fibre_angle": [[22.5]]}))
    assert "the values fibre_angle" in converted(source)[1]
