"""Fields from tables, arrays and images, and random ones."""
import os
import subprocess

import numpy as np
import pytest
from PIL import Image

from harness import EXAMPLES, ROOT, attempt, ends_with, report, solve
from laminate import COUPON

POST = os.environ.get("KINKBAND_POST", str(ROOT / "build" / "kinkband-post"))
COARSE = {"Mesh/Subdivisions": "16, 32", "Time/Stop at strength": "on", "Output/Field interval": 0}


def flaw(x, y):
    return 3 * np.exp(-((x - 0.5) / 0.3)**2 - ((y - 1) / 0.2)**2)


def grid(*counts):
    return [each.ravel() for each in np.meshgrid(*(np.linspace(0, 1, n) for n in counts))]


def table(path, *columns, **options):
    np.savetxt(path, np.column_stack(columns), **{"fmt": "%.12g", "delimiter": ",", **options})
    return path


def probe(formula, cells):
    """A unit body at rest, whose initial slip shows the formula."""
    return {"Dimension": len(cells), "Mesh/Size": ", ".join("1" * len(cells)), "Time/Steps": 1,
            "Mesh/Subdivisions": ", ".join(map(str, cells)), "Material/Slip resistance": 1e9,
            "Material/Law": "stress-free neo-Hookean", "Initial state/Slip": f"1e-6*({formula})",
            "Solver/Solution concept": "local", "Solver/Free-slip test": "off",
            **{f"Boundary bottom/Displacement {axis}": 0 for axis in "xyz"[:len(cells)]}}


def sample(run, settings, cells=(8, 8), formula=None, **options):
    formula = formula or ("f(x, y)" if len(cells) == 2 else "f(x, y, z)")
    result = run({**probe(formula, cells), **{f"Field f/{k}": v for k, v in settings.items()}},
                 **options)
    fields = result.fields(0)
    points, first = np.unique(fields["points"].round(12), axis=0, return_index=True)
    return points.T, 1e6 * fields["slip"][first].ravel(), result


def convert(source, *flags):
    return subprocess.run([POST, "field", str(source), *map(str, flags)], capture_output=True,
                          text=True)


@pytest.mark.parametrize("kind", ["grid", "scattered", "image"])
def test_the_flaw_from_a_file_gives_the_strength_of_the_formula(run, tmp_path, kind):
    file = tmp_path / "flaw.csv"
    if kind == "image":
        x, y = np.meshgrid((np.arange(100) + 0.5) / 100, (np.arange(200)[::-1] + 0.5) / 100)
        Image.fromarray((flaw(x, y) * 85).round().astype(np.uint8)).save(tmp_path / "flaw.png")
        convert(tmp_path / "flaw.png", "--extent", 0, 1, 0, 2, "--scale", 1 / 85)
    else:
        x, y = grid(101, 201) if kind == "grid" else np.random.default_rng(1).random((2, 5000))
        table(file, x, 2 * y, flaw(x, 2 * y))
    result = run({**COARSE, "Field flaw/File": file, "Material/Misalignment": "flaw(x, y)"}, COUPON)
    error = result.summary["strength"]["stress"] / 1515.8 - 1
    report(f"flaw, {kind}", error=error)
    assert abs(error) < 2e-3 and result.summary["warnings"] == []


def test_a_constant_may_use_a_later_one_but_not_itself(run):
    constants = {"Constant a/Value": "2*b_2", "Constant b/Value": "a + 1", "Constant b_2/Value": 3}
    slip = run({**probe("b", (1, 1)), **constants}).fields(0)["slip"]
    assert slip == pytest.approx(7e-6)
    with ends_with(2, "Constant"):
        run({**probe("b", (1, 1)), **constants, "Constant b_2/Value": "b"})


@pytest.mark.quick
@pytest.mark.parametrize("heading, delimiter", [("", " "), ("value\tY [mm]\tX [mm]", "\t"),
                                                ("Scan 7\nangle;y;x\ndeg;mm;mm", ";"),
                                                ("angle,pos_y,X coordinate", ",")])
def test_a_grid_is_multilinear_in_any_order(run, tmp_path, heading, delimiter):
    x, y = np.random.default_rng(2).permutation(np.array(grid(4, 6)), axis=1)**2
    columns = [x, y, 1 + x - 2 * y + 3 * x * y][::-1 if heading else 1]
    file = table(tmp_path / "f.txt", *columns, header=heading, comments="", delimiter=delimiter)
    if delimiter == ";":
        file.write_text(file.read_text().replace(".", ","), encoding="utf-16")
    (x, y, _), values, result = sample(run, {"File": file})
    assert values == pytest.approx(1 + x - 2 * y + 3 * x * y, abs=1e-9)
    assert "a grid of 4 x 6 points" in result.log


@pytest.mark.parametrize("is_grid", [True, False])
def test_points_in_space(run, tmp_path, is_grid):
    x, y, z = grid(5, 4, 3) if is_grid else np.random.default_rng(3).uniform(-0.2, 1.2, (3, 3000))
    file = table(tmp_path / "f.csv", x, y, z, x - 2 * y * z + 3 * z)
    (x, y, z), values, _ = sample(run, {"File": file}, (3, 3, 3), ranks=2)
    assert values == pytest.approx(x - 2 * y * z + 3 * z, abs=1e-4)


def test_small_holes_are_filled_and_large_ones_only_when_asked(run, tmp_path):
    x, y = grid(41, 41)
    distance = np.hypot(x - 0.5, y - 0.5)
    small = table(tmp_path / "small.csv", x, y, np.where(distance < 0.06, np.nan, x * x + y))
    (px, py, _), values, result = sample(run, {"File": small})
    assert values == pytest.approx(px * px + py, abs=1e-3) and "21 holes" in result.log

    large = table(tmp_path / "large.csv", *(each[distance > 0.3] for each in (x, y, 1 + 0 * x)))
    with ends_with(2, "large hole"):
        sample(run, {"File": large})
    assert sample(run, {"File": large, "Fill": 7})[1][40] == pytest.approx(7)
    assert sample(run, {"File": large, "Fill": "nearest"})[1] == pytest.approx(1)


@pytest.mark.parametrize("is_grid", [True, False])
def test_angles_that_wrap(run, tmp_path, is_grid):
    x, y = grid(10, 10) if is_grid else np.random.default_rng(4).uniform(-0.1, 1.1, (2, 400))
    file = table(tmp_path / "f.csv", x, y, (78 + 20 * x + 90) % 180 - 90)
    (x, _, _), values, _ = sample(run, {"File": file, "Period": 180})
    assert values == pytest.approx(78 + 20 * x, abs=1e-3)
    with ends_with(2, "Period = 180"):
        run({**probe("0", (2, 2)), "Field f/File": file, "Material/Misalignment": "f(x, y)"})


@pytest.mark.parametrize("text, settings, words", [
    ("0,0,1\n0.4,0,1\n0,1,1\n0.4,1,1", {}, "does not cover"),
    ("x [µm],y [µm],a\n0,0,1\n9,0,1\n0,9,1", {}, "Coordinate scale"),
    ("x (microns),y (microns),a\n0,0,1\n9,0,1\n0,9,1", {}, "are in microns"),
    ("x_mm,y_inch,a\n0,0,1\n9,0,1\n0,9,1", {}, "different units"),
    ("y,b,a\n0,0,1\n1,0,1\n0,1,1", {}, "which columns are the coordinates"),
    ("x,y,a (rad)\n0,0,1\n1,0,1\n0,1,1", {"Material/Misalignment": "f(x, y)"}, "180/pi"),
    ("x,y,a,b\n0,0,1,2\n1,0,1,2\n0,1,1,2", {}, "Set Column"),
    ("0,0,1\n1,0,1\n0,1,1\n1,1,1\n1,1,2", {}, "two values at (1, 1)"),
    ("0,0,1\n1,0,1\n0,1\n1,1,1", {}, "f.csv:3"), ("0,0,1\n1,0,1\n2,0,1", {}, "span no area"),
    ("#REF!,0,1\n1,0,1\n0,1,1\n1,1,1", {}, "is not a row of"),
    ("0,0,1\n1,0,1\n0,1,1", {"Field f/Standard deviation": 1}, "both a File and"),
    ("0,0,1\n1,0,1\n0,1,1", {"Initial state/Slip": "f(x)"}, "Write f(x, y)"),
    ("", {"Field f/File": "", "Field f/Standard deviation": 1}, "Correlation lengths")])
def test_mistakes_are_named(tmp_path, text, settings, words):
    (tmp_path / "f.csv").write_text(text)
    (tmp_path / "empty.prm").touch()
    process = attempt(tmp_path / "empty.prm", tmp_path / "out",
                      {**probe("f(x, y)", (4, 4)), "Field f/File": tmp_path / "f.csv", **settings})
    assert process.returncode == 2 and words in process.stderr, process.stderr
    assert not (tmp_path / "out").exists()


def test_a_column_and_a_scale_are_chosen_and_a_changed_file_is_not_resumed(run, tmp_path):
    x, y = grid(3, 3)
    file = table(tmp_path / "f.csv", 1e3 * x, 1e3 * y, x, y, header="x [um],y [um],a,b")
    settings = {"File": file, "Column": "B", "Coordinate scale": "1 um"}
    points, values, result = sample(run, settings)
    assert values == pytest.approx(points[1])
    repeated = result.directory / "parameters.prm"
    solve(repeated, result.directory, flags=["--resume"])
    table(file, 1e3 * x, 1e3 * y, x, 2 * y, header="x [um],y [um],a,b")
    assert "Field f/File" in attempt(repeated, result.directory, flags=["--resume"]).stderr


def test_arrays_and_images_keep_their_orientation(run, tmp_path):
    z, y, x = np.meshgrid(*(np.linspace(0, 1, n) for n in (3, 4, 5)), indexing="ij")
    np.save(tmp_path / "a.npy", x + 2 * y + 4 * z)
    assert "5 x 4 x 3" in convert(tmp_path / "a.npy", "--extent", 0, 1, 0, 1, 0, 1).stdout
    (x, y, z), values, _ = sample(run, {"File": tmp_path / "a.csv"}, (2, 2, 2))
    assert values == pytest.approx(x + 2 * y + 4 * z)

    Image.fromarray(np.array([[300, 400], [100, 200]], dtype=np.uint16)).save(tmp_path / "b.tif")
    convert(tmp_path / "b.tif", "--extent", -0.5, 1.5, -0.5, 1.5, "--scale", 0.01, "--offset", -1)
    (x, y, _), values, _ = sample(run, {"File": tmp_path / "b.csv"})
    assert values == pytest.approx(x + 2 * y, abs=1e-9)

    Image.new("RGB", (3, 3), "red").save(tmp_path / "c.png")
    for source, words in [("c.png", "colour"), ("b.tif", "exists already"), ("a.csv", "cannot")]:
        process = convert(tmp_path / source, "--extent", 0, 1, 0, 1)
        assert process.returncode == 2 and words in process.stderr


def test_a_random_field_has_its_deviation_and_correlation_lengths(run):
    cells, lengths = 160, np.array([0.005, 0.0125])
    _, values, _ = sample(run, {"Standard deviation": 2, "Correlation lengths": "0.005, 0.0125"},
                          (cells, cells))
    values = values.reshape(cells + 1, -1)
    correlations = [1 - np.mean(np.diff(values, axis=axis)**2) / 2 / np.mean(values**2)
                    for axis in (0, 1)]
    found = 1 / cells / np.sqrt(-2 * np.log(correlations))
    kurtosis = np.mean(values**4) / np.mean(values**2)**2
    report("random field", deviation=values.std(), lengths=found, kurtosis=kurtosis)
    assert values.std() == pytest.approx(2, rel=0.03) and abs(values.mean()) < 0.12
    assert found == pytest.approx(lengths, rel=0.03) and kurtosis == pytest.approx(3, abs=0.2)


def test_a_random_field_depends_on_its_seed_and_on_neither_mesh_nor_ranks(run):
    random = {"Standard deviation": 1, "Correlation lengths": 0.4, "Seed": 5}
    _, coarse, result = sample(run, random, (2, 2, 2))
    _, fine, resolved = sample(run, random, (8, 8, 8), ranks=3)
    assert coarse == pytest.approx(fine.reshape(9, 9, 9)[::4, ::4, ::4].ravel(), abs=1e-12)
    assert abs(sample(run, {**random, "Seed": 6}, (2, 2, 2))[1] - coarse).max() > 0.5
    warning, = result.summary["warnings"]
    assert "too coarse for field 'f'" in warning and resolved.summary["warnings"] == []


@pytest.mark.long
def test_the_wrinkle_keeps_about_half_of_the_strength(run):
    result = run({"Mesh/Subdivisions": "12, 24", "Output/Field interval": 0},
                 EXAMPLES / "wrinkle.prm")
    # Argon's estimate for the steepest fibres bounds it from below.
    assert 72.8 / np.radians(7.2) < result.summary["strength"]["stress"] < 0.66 * 1682
