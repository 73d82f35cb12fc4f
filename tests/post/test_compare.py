"""Comparisons of piecewise linear curves, whose features are known."""
import csv

import numpy as np
import pytest
from pytest import approx

import synthetic
from kinkband.curves.curve import Curve, misfit

TRAVEL = np.linspace(0, 18, 1801)


def write_export(path, displacement, load):
    np.savetxt(path, np.column_stack([displacement, load]), delimiter=",", comments="",
               header="Extension (mm),Load (kN)")
    return path


def table_in(path):
    with open(path) as stream:
        return {name: [float(cell or "nan") for cell in cells]
                for name, *cells in list(csv.reader(stream))[1:]}


def test_a_stiffer_specimen_with_slack_and_negative_signs(post, tmp_path):
    run = synthetic.write_run(tmp_path / "run", case="$\\frac$.prm")
    load = 1.25 * 75 * synthetic.sawtooth(TRAVEL - 0.4) / 1000
    export = write_export(tmp_path / "_a $\\b$.csv", 120 - TRAVEL, -load)
    assert "Contact is taken 0.4 mm" in post("compare", run, export, "--thickness", 75)

    table = table_in(run / "compare" / "_a $\\b$-comparison.csv")
    assert table["stiffness (N/mm)"] == approx([7500, 9375, -1875])
    assert table["peak load (N)"] == approx([45000, 56250, -11250])
    assert table["first drop at (mm)"] == approx([6, 6, 0], abs=1e-9)
    assert table["load drops"] == [1, 1, 0]
    assert table["misfit, rms (% of measured)"][2] == approx(20)
    assert table_in(run / "compare" / "_a $\\b$-drops.csv")["measured"] == approx(
        [6, 56250, 42187.5])


def test_a_case_in_metres_and_a_given_offset(post, tmp_path):
    run = synthetic.write_run(tmp_path / "run")
    export = write_export(tmp_path / "a.csv", TRAVEL, synthetic.sawtooth(TRAVEL))
    post("compare", run, export, "--thickness", 500, "--units", "m", "--offset", 1)
    table = table_in(run / "compare" / "a-comparison.csv")
    assert table["peak load (N)"][0] == approx(300)
    assert table["displacement at peak (mm)"][:2] == approx([6000, 5])


@pytest.mark.parametrize("mesh, flags, message", [
    (None, [], "depth in mm with --thickness"),
    (synthetic.hexahedra(1, 1), ["--thickness", 5], "Leave out --thickness"),
    (None, ["--thickness", "7,5"], "'7,5' is not a number"),
    (None, ["--thickness", 5, "--boundary", "bottom"], "bottom has not moved"),
])
def test_refusals(post, tmp_path, mesh, flags, message):
    run = synthetic.write_run(tmp_path, mesh)
    export = write_export(tmp_path / "a.csv", TRAVEL, TRAVEL)
    assert message in post("compare", run, export, *flags, status=2)


def test_a_missing_export_is_named(post, tmp_path):
    assert "absent.csv: No such file" in post("compare", synthetic.write_run(tmp_path),
                                              tmp_path / "absent.csv", "--thickness", 5, status=2)


def test_the_flicker_of_a_coarse_display_is_no_drop(post, tmp_path):
    """The last digit is worth 3% of the peak, which is more than the smallest drop."""
    digit = 18
    flicker = np.random.default_rng(4).uniform(-0.7, 0.7, len(TRAVEL))
    load = digit * np.round(synthetic.sawtooth(TRAVEL) / digit + flicker)
    post("compare", synthetic.write_run(tmp_path), write_export(tmp_path / "a.csv", TRAVEL, load),
         "--thickness", 1000)
    assert table_in(tmp_path / "compare" / "a-comparison.csv")["load drops"] == [1, 1, 0]


def test_noise_is_neither_a_drop_nor_stiffness():
    noise = np.random.default_rng(3).uniform(-2, 2, len(TRAVEL))
    curve = Curve(TRAVEL, synthetic.sawtooth(TRAVEL) + noise, drop_fraction=0.02)
    assert [drop.displacement for drop in curve.drops] == approx([6], abs=0.05)
    assert curve.tangent.stiffness == approx(100, rel=0.03)


def test_stiffness_ignores_the_toe_and_late_hardening():
    load = np.interp(TRAVEL, [0, 1, 5, 17, 18], [0, 10, 410, 650, 1000])
    tangent = Curve(TRAVEL, load, drop_fraction=0.02).tangent
    assert (tangent.stiffness, tangent.origin) == approx((100, 0.9))


def test_unloading_and_softer_cycles_are_not_drops():
    rise = np.linspace(0, 1, 101)
    strokes = [(rise, 10 * rise), (rise[::-1], 5 * rise[::-1]), (1.001 * rise, 9 * rise),
               (rise[::-1], 5 * rise[::-1]), (1.002 * rise, 8 * rise)]
    curve = Curve(*map(np.concatenate, zip(*strokes)), drop_fraction=0.02)
    assert curve.drops == []
    # Against a line of slope 12 the difference is 2 u, whose mean square is 4/3.
    result = misfit(Curve(rise, 12 * rise, drop_fraction=0.02), curve)
    assert (result.root_mean_square, result.largest) == approx((np.sqrt(4 / 3), 2), rel=1e-3)
