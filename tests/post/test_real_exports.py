"""Curves and fields with what testing machines and correlation programs do to them."""
import numpy as np
import pytest
from pytest import approx

from kinkband.correlation.measured import MeasuredField, is_field_file
from kinkband.curves.measured import MeasuredCurve
from kinkband.fitting import PeakTarget

RISE = np.linspace(0, 0.5, 101)


@pytest.fixture
def measure(tmp_path):
    def write_and_read(travel, load):
        np.savetxt(tmp_path / "a.csv", np.column_stack([travel, load]), delimiter=",",
                   header="Position (mm),Force (N)", comments="")
        return MeasuredCurve(tmp_path / "a.csv")
    return write_and_read


@pytest.mark.parametrize("sign", [1, -1])
def test_a_crosshead_that_returns_past_its_start(measure, sign):
    travel = np.r_[RISE, np.linspace(0.5, -3, 50)]
    curve = measure(7 + sign * travel, sign * 1000 * travel.clip(0)).curve
    assert curve.peak == approx((0.5, 500)) and curve.tangent.stiffness == approx(1000)


def test_a_channel_that_is_zeroed_again(measure):
    source = measure(RISE + np.where(RISE < 0.1, 40, -0.1), 1000 * RISE)
    assert source.curve.peak == approx((0.5, 500)) and "zeroed again" in source.notes[-1]
    assert source.curve.tangent.stiffness == approx(1000)


def test_a_channel_that_is_zeroed_again_by_a_few_steps_under_a_preload(measure):
    rest = 0.03 + 0.001 * np.array([0, 1, -1, 0, 1])
    source = measure(np.r_[rest, RISE], np.r_[np.full(5, 20), 20 + 1000 * RISE])
    assert source.curve.tangent.stiffness == approx(1000) and "zeroed again" in source.notes[-1]


def test_a_channel_that_is_zeroed_again_between_few_samples(measure):
    source = measure(np.where(RISE < 0.15, RISE, RISE - 0.14)[::4], 1000 * RISE[::4])
    assert source.curve.peak == approx((0.5, 500))


@pytest.mark.parametrize("samples, reading", [([20], 0.45), ([40, 41, 42], 0)])
def test_a_glitch_in_the_displacement_is_interpolated(measure, samples, reading):
    travel = RISE.copy()
    travel[samples] = reading
    source = measure(travel, 1000 * RISE)
    assert source.curve.displacement == approx(RISE) and "away and back" in source.notes[-1]


def test_a_crosshead_that_first_backs_off(measure):
    source = measure(np.r_[np.linspace(2, 0.1, 20), RISE], np.r_[np.zeros(20), 1000 * RISE])
    assert source.curve.peak == approx((0.5, 500)) and "backs off" in source.notes[-1]


@pytest.mark.parametrize("travel, falls", [(0.5, [350]), (0.4, [350]), (0.15, [])],
                         ids=["stopped", "sprung back", "unloaded"])
def test_a_fracture_at_the_furthest_position_is_a_drop(measure, travel, falls):
    drops = measure(np.r_[RISE, travel, travel], np.r_[1000 * RISE, 150, 140]).curve.drops
    assert [drop.load_before - drop.load_after for drop in drops] == approx(falls)


@pytest.mark.parametrize("place", [0.05, 0.15, 0.22])
def test_a_jerk_of_the_rig_is_not_the_stiffness(measure, place):
    load = 1000 * RISE + np.interp(RISE, place + np.array([-0.04, -0.005, 0.005, 0.04]),
                                   [0, -25, 25, 0])
    assert measure(RISE, load).curve.tangent.stiffness == approx(1000, rel=0.03)


def test_an_early_wiggle_is_neither_the_strength_nor_the_stiffness(measure):
    load = 1000 * RISE + np.interp(RISE, [0.07, 0.075, 0.08], [0, 30, 0])
    source = measure(np.r_[RISE, 0.51, 0.52], np.r_[load, 300, 290])
    assert PeakTarget(source).value == approx(500) and "drops at 105 N" in source.notes[-1]
    assert source.curve.tangent.stiffness == approx(1000, rel=1e-3)


@pytest.mark.parametrize("heading, row, sign", [
    ("# A node map\n#  ID;  x_undef [mm];  y_undef [mm];  z_undef [mm];  u [mm];  v [mm];  w [mm]",
     "1; {x}; {y}; 0; 0.1; 0.2; 0", 1),
    ("x_undf,y_undf,ux,uy", "{x},{y},0.1,0.2", 1),
    ("Coordinates.Image X [Pixel],Coordinates.Image Y [Pixel],coor.X [mm],coor.Y [mm],"
     "disp.Horizontal Displacement U [mm],disp.Vertical Displacement V [mm]",
     "{x}0,{y}0,{x},{y},0.1,0.2", -1)], ids=["ARAMIS", "node map", "MatchID"])
def test_tables_of_image_correlation_are_recognised(tmp_path, heading, row, sign):
    path = tmp_path / "a.txt"
    path.write_text("\n".join([heading, *(row.format(x=x, y=y) for x in (1, 2) for y in (3, 4))]))
    field = MeasuredField(path)
    assert is_field_file(path) and [*field.points[-1], *field.displacement[-1]] == approx(
        [2, 4 * sign, 0.1, 0.2 * sign])
