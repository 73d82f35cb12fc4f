"""Reading result folders, complete or not."""
import json

import numpy as np
import pytest
from pytest import approx

import synthetic
from kinkband.results.layers import deform_lines, trace_layers
from kinkband.results.load_curve import load_curve
from kinkband.results.run import read_run
from kinkband.results.section import read_section


@pytest.fixture
def folder(tmp_path):
    return synthetic.write_run(tmp_path, synthetic.hanging_pieces(2, 4), top='upper_x, "A"')


def test_the_load_curve_is_that_of_the_working_boundary(folder):
    curve = load_curve(read_run(folder))
    assert (curve.boundary, curve.component, curve.area) == ('upper_x, "A"', "y", 42)
    assert curve.displacement[-1] == approx(18)
    assert curve.load == approx(synthetic.sawtooth(curve.displacement))


def test_a_running_job_is_read_up_to_its_last_whole_step(folder):
    history = folder / "history.csv"
    history.write_bytes(history.read_bytes()[:-3])
    (folder / "fields" / "solution-00002.pvtu").unlink()
    run = read_run(folder)
    assert run.column("step")[-1] == 299
    assert run.frame_at().time == 50


def test_a_rank_without_cells_is_left_out(folder):
    (folder / "fields" / "solution-00002.1.vtu").write_text(
        '<VTKFile type="UnstructuredGrid"><UnstructuredGrid>'
        '<Piece NumberOfPoints="0" NumberOfCells="0"/></UnstructuredGrid></VTKFile>')
    assert read_section(read_run(folder).frame_at()).bounds[1] == approx([21, 75])


def edit_summary(folder, **changes):
    path = folder / "summary.json"
    path.write_text(json.dumps({**json.loads(path.read_text()), **changes}))


def truncate(path, size):
    path.write_bytes(path.read_bytes()[:size])


@pytest.mark.parametrize("damage, message", [
    (lambda folder: edit_summary(folder, format_version=2), "has format version 2"),
    (lambda folder: truncate(folder / "summary.json", 50), "summary.json is damaged"),
    (lambda folder: (folder / "history.csv").unlink(), "history.csv: No such file"),
    (lambda folder: truncate(folder / "history.csv", 50), "holds no step yet"),
    (lambda folder: (folder / "history.csv").write_text("a,b\n1,2\n1\n"), "history.csv:3"),
    (lambda folder: truncate(folder / "solution.pvd", 70), "solution.pvd is damaged"),
    (lambda folder: truncate(folder / "fields/solution-00002.1.vtu", 900), "1.vtu is damaged"),
    (lambda folder: (folder / "fields/solution-00002.1.vtu").unlink(), "1.vtu: No such file"),
])
def test_damage_is_named(post, folder, damage, message):
    damage(folder)
    assert message in post("report", folder, status=2)


def test_an_oblique_cut_of_hexahedra_is_exact_for_linear_fields(tmp_path):
    (points, *rest), = synthetic.hexahedra(5, 6, sheets=5)
    # Tilts the inner sheets of nodes, so that the plane cuts corners off cells.
    x, y, z = points.T
    points[:, 2] += np.sin(np.pi * z / synthetic.DEPTH) * (0.11 * (x - 21) + 0.07 * (y - 37))

    def fields(points, time):
        return synthetic.fields_of(points, points @ [1, 2, 3])

    run = read_run(synthetic.write_run(tmp_path, [(points, *rest)], fields, [0]))
    section = read_section(run.frame_at())
    positions = np.random.default_rng(1).uniform(0, [42, 75], (2000, 2))
    assert section.polygons.shape[1] > 4
    assert section.sample(section.values["slip"], positions) == approx(
        positions @ [1, 2] + 3 * synthetic.DEPTH / 2, rel=1e-6)
    assert np.isnan(section.sample(section.values["slip"], np.array([[42.1, 5], [5, -0.1]]))).all()


def test_the_section_is_the_plane_of_the_slip_system(tmp_path):
    def fields(points, time):
        return {**synthetic.fields_of(points, points[:, 0]),
                "slip_normal": np.tile([0, 0, 1], (len(points), 1))}

    run = read_run(synthetic.write_run(tmp_path, synthetic.hexahedra(3, 3), fields, [0]))
    section = read_section(run.frame_at())
    assert section.axis_names == ["y", "z"]
    assert section.values["slip"] == approx(21)


def test_drawn_layers_follow_wavy_ones_and_move_with_the_body(tmp_path):
    def fields(points, time):
        y = points[:, 1]
        tangent = np.column_stack([0.3 * np.cos(y / 10), 1 + 0 * y, 0 * y])
        return synthetic.fields_of(points, 0 * y, points * [0, -0.5, 0], direction=tangent)

    run = read_run(synthetic.write_run(tmp_path, synthetic.quadrilaterals(4), fields, [0]))
    section = read_section(run.frame_at())
    x, y = deform_lines(section, trace_layers(section, 5))[2].T
    assert (np.nanmin(y), np.nanmax(y)) == approx((0, 37.5), abs=0.1)
    assert np.nanstd(x - 3 * np.sin(2 * y / 10)) < 0.005
