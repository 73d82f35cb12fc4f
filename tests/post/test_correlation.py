"""Fields from image correlation, against a displacement that is known in closed form."""
import csv

import numpy as np
import pytest
from pytest import approx

import kinkband
import laboratory
import synthetic
from kinkband.correlation.comparison import FieldComparison
from kinkband.fitting import FieldOptions, MeasuredField

NOISE = 0.01


def displacement(points):
    return synthetic.waves(3)(np.column_stack([points, 0 * points[:, 0]]), 100)[
        "displacement"][:, :2]


PICTURE = laboratory.photograph(displacement, NOISE)
N_SEEN = np.isfinite(PICTURE[2]).sum()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return synthetic.write_run(tmp_path_factory.mktemp("run"), synthetic.quadrilaterals(42, 150),
                               synthetic.waves(3), (0, 100))


def compare(run, path, **options):
    return FieldComparison.of(MeasuredField(path, FieldOptions(**options)), kinkband.load(run))


def figures_of(comparison):
    return dict(comparison.table().rows)


@pytest.mark.parametrize("write", laboratory.WRITERS)
def test_each_format_gives_a_misfit_at_the_noise(post, run, tmp_path, write, monkeypatch):
    if write is not laboratory.dice:
        monkeypatch.setattr("kinkband.correlation.comparison.save_figure", lambda *_: "")
    flags = write(tmp_path / "$a$.dat", *PICTURE)
    output = post("compare", run, tmp_path / "$a$.dat", *flags, "--output", tmp_path)
    assert f"{N_SEEN} valid points of {88 * 54}" in output and "-2.29°" in output
    with open(tmp_path / "$a$-comparison.csv") as stream:
        assert float(dict(csv.reader(stream))["misfit, rms (mm)"]) == approx(NOISE, rel=0.05)


def test_what_the_options_decide(run, tmp_path):
    path, placed = tmp_path / "a.mat", {"origin": laboratory.ORIGIN}
    laboratory.ncorr(path, *PICTURE)
    for wrong in ({"rigid_motion": "keep"}, {"image": 1}, {"time": 0}, {"scale": 0.045}):
        assert figures_of(compare(run, path, **placed, **wrong))["misfit, rms (mm)"] > 20 * NOISE
    # The region that is seen lies 0.5 mm from either end, and 1 mm from either side.
    centred = compare(run, path)
    assert "centred on the body" in centred.fields.notes[0]
    assert figures_of(centred)["misfit, rms (mm)"] < 20 * NOISE


def test_a_camera_on_its_side_and_the_face_of_a_3d_body(tmp_path):
    run = synthetic.write_run(tmp_path, synthetic.hexahedra(42, 75, 1), synthetic.waves(3), (100,))
    points = np.random.default_rng(1).uniform(0, [42, 75], (500, 2))
    (x, y), (u, v) = points.T, displacement(points).T
    np.savetxt(tmp_path / "a.txt", np.column_stack([y, -x, v, -u]))
    figures = figures_of(compare(run, tmp_path / "a.txt", format="table", rotate=90))
    assert figures["points"] == 500 and figures["misfit, rms (mm)"] < NOISE


def test_the_panels_share_a_scale_and_the_strain_ignores_rigid_motion(run, tmp_path):
    laboratory.dice(tmp_path / "a.txt", *laboratory.photograph(lambda at: at * [0.1, -0.2], 0))
    comparison = compare(run, tmp_path / "a.txt", origin=laboratory.ORIGIN, scale=laboratory.PIXEL,
                         rigid_motion="keep")
    fields = comparison.fields
    assert fields.strain(fields.measured) == approx(np.tile([0.105, -0.18, 0], (N_SEEN, 1)),
                                                    abs=1e-6)
    measured, simulated, difference = (axes.collections[0] for axes in comparison.figure().axes[:3])
    assert measured.get_clim() == simulated.get_clim() == difference.get_clim()
    assert np.array(difference.get_array()) == approx(
        np.array(simulated.get_array() - measured.get_array()))


GRID = "".join(f"{x},{y},0.1,0.2\n" for x in (1, 2, 3) for y in (1, 2))


@pytest.mark.parametrize("text, flags, message", [
    ("x [px],y [px],u [px],v [px]\n" + GRID, [], "size in mm with --scale"),
    ("x [mm],y [mm],u [m/s],v [m/s]\n" + GRID, [], "m/s, which is no length"),
    ("X,Y,U,V,sigma\n" + GRID.replace("\n", ",0.01\n"), ["--scale", 2], "does not apply"),
    ("x,y,u,v\n" + GRID, ["--origin", 900, 0], "miss the body"),
    ("x,y,u,v\n" + 3 * GRID, [], "more than once"),
    ("x,y,u,v\n" + GRID.replace("0.1", "nan"), [], "0 valid points of 6"),
    ("a,b,c,d\n" + GRID, ["--format", "table"], "--columns X Y U V"),
    ("a,b,c,d\n" + GRID, ["--scale", 2], "add --format table"),
    ("#DaVis 8.4.0 3D-vector\n" + GRID, [], "not that of DaVis's 2D vectors"),
    ("MATLAB 5.0 and then nothing", [], "is damaged, or lacks"),
])
def test_refusals(post, run, tmp_path, text, flags, message):
    (tmp_path / "a").write_text(text)
    assert message in post("compare", run, tmp_path / "a", *flags, status=2)


@pytest.mark.long
def test_a_constant_is_recovered_from_all_formats_at_once(post, tmp_path):
    """A block between smooth platens widens by ν/(1 − ν) of its shortening, in logarithms."""
    def widening(points):
        return points * [0.99**(-0.3 / 0.7) - 1, -0.01]

    files = []
    for seed, write in enumerate(laboratory.WRITERS):
        path = tmp_path / write.__name__
        files += ["--for", path, *write(path, *laboratory.photograph(widening, NOISE, seed))]
    (tmp_path / "block.prm").touch()
    settings = {"Mesh/Subdivisions": "1, 1", "Material/Law": "orthotropic", "Material/E1": 1000,
                "Material/E2": 1000, "Material/G12": 400, "Material/nu12": "nu",
                "Material/nu23": "nu", "Material/Slip resistance": 100,
                "Material/Gradient coefficient": 1, "Boundary left/Displacement x": 0,
                "Boundary bottom/Displacement y": 0, "Time/Steps": 2,
                "Boundary top/Displacement y": "-75*(1 - 0.99^(2*t))"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("kinkband.fitting.targets.FieldTarget.figures", lambda *_: [])
        post("fit", tmp_path / "block.prm", "--vary", "Constant nu/Value", 0.15, 0.01, 0.45,
             *(f"--set={name}={value}" for name, value in settings.items()), "--time", 0.5,
             "--output", tmp_path, *files)
    content, (nu,), (error,) = laboratory.fitted(tmp_path)
    # That of a straight line through the widening of all points, which are 12 mm from their mean.
    expected = NOISE / (11.8 * np.sqrt(6 * N_SEEN)) * 0.7**2 / 0.01
    print(f"\nPoisson's ratio from fields: {nu:.5f} ± {error:.5f}")
    assert error == approx(expected, rel=0.1) and abs(nu - 0.3) < 3 * error
    assert [target["misfit"] for target in content["targets"]] == approx(6 * [NOISE], rel=0.05)
    assert len(list((tmp_path / content["targets"][0]["run"] / "fields").iterdir())) == 1
