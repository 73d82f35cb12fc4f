"""The band table of fields whose geometry is known."""
import math

import numpy as np
import pytest
from pytest import approx

import synthetic
from kinkband.bands import follow_band
from kinkband.results.run import read_run
from kinkband.study.quantities import Quantities
from kinkband_post.bands import analyse_bands, count_sign_changes
from kinkband_post.errors import InputError

# Centre on x = 21, width along y, slip, and the time from which the band exists.
BANDS = [(18.0, 10.0, 0.5, 30), (40.0, 6.0, -0.3, 20), (58.0, 8.0, 0.4, 10)]
SLOPE = math.tan(math.radians(20))
STRETCH = 0.8
TIMES = (0, 10, 20, 30, 40)


def window(coordinate, start, end):
    return (np.tanh((coordinate - start) / 0.7) - np.tanh((coordinate - end) / 0.7)) / 2


def inclined_bands(points, time):
    height = points[:, 1] - SLOPE * (points[:, 0] - 21)
    slip = sum(slip * (time >= start) * window(height, centre - width / 2, centre + width / 2)
               for centre, width, slip, start in BANDS)
    return synthetic.fields_of(points, slip, points * [0, STRETCH - 1, 0])


def static(slip_of):
    return lambda points, time: synthetic.fields_of(points, slip_of(*points.T[:2]) * (time > 0))


@pytest.mark.parametrize("mesh", [
    synthetic.quadrilaterals(), synthetic.triangles(), synthetic.hanging_pieces(),
    synthetic.hexahedra(sheets=2), synthetic.hexahedra(sheets=1)],
    ids=["Q1", "P1", "hanging nodes on two ranks", "3D cut at nodes", "3D cut through cells"])
def test_separate_inclined_bands(tmp_path, mesh):
    analysis = analyse_bands(synthetic.write_run(tmp_path, mesh, inclined_bands, TIMES))
    inclination = math.atan(STRETCH * SLOPE)
    assert [band.number for band in analysis.bands] == [1, 2, 3]
    assert analysis.sign_changes == 2
    for band, (centre, width, slip, start) in zip(analysis.bands, BANDS):
        assert band.position == approx(centre, abs=0.02)
        assert band.width == approx(width, abs=0.03)
        assert band.deformed_width == approx(STRETCH * width * math.cos(inclination), abs=0.03)
        assert band.inclination == approx(math.degrees(inclination), abs=0.2)
        assert band.wedge_angle == approx(0, abs=0.2)
        assert band.slip == approx(slip, rel=2e-3)
        assert band.layer_rotation == approx(math.degrees(math.atan(slip)), rel=2e-3)
        assert band.appearance_time == start


def test_time_line_and_threshold_can_be_chosen(tmp_path):
    run = synthetic.write_run(tmp_path, synthetic.quadrilaterals(), inclined_bands, TIMES)

    def positions(**choices):
        return [band.position for band in analyse_bands(run, **choices).bands]

    assert positions(time=0) == []
    assert positions(time=21) == approx([40, 58], abs=0.02)
    assert positions(threshold=0.35) == approx([18, 58], abs=0.02)
    assert positions(through=(11, 5)) == approx(np.array([18, 40, 58]) - 10 * SLOPE, abs=0.02)
    with pytest.raises(InputError, match=r"\(50, 5\) misses the body"):
        positions(through=(50, 5))


@pytest.mark.parametrize("boundaries", [5, 8])
def test_touching_bands_meet_at_zero_slip(tmp_path, boundaries):
    run = synthetic.write_run(tmp_path, synthetic.quadrilaterals(), synthetic.waves(boundaries))
    spacing = 75 / boundaries
    assert count_sign_changes(run) == boundaries
    assert [band.width for band in analyse_bands(run).bands] == approx(
        [spacing / 2, *[spacing] * (boundaries - 1), spacing / 2], abs=0.01)


def test_a_wedge_has_the_angle_between_its_edges(tmp_path):
    wedge = static(lambda x, y: 0.4 * window(y, 30 - 0.1 * (x - 21), 45 + 0.3 * (x - 21)))
    band, = analyse_bands(synthetic.write_run(tmp_path, synthetic.quadrilaterals(), wedge)).bands
    lower, upper = np.degrees(np.arctan([-0.1, 0.3]))
    assert band.wedge_angle == approx(upper - lower, abs=0.2)
    assert band.inclination == approx((upper + lower) / 2, abs=0.2)


@pytest.mark.parametrize("slip", [lambda x, y: 0.3 + 0 * y, lambda x, y: 1e-5 * np.cos(y)],
                         ids=["uniform", "creep"])
def test_slip_that_is_no_band(tmp_path, slip):
    run = synthetic.write_run(tmp_path, synthetic.quadrilaterals(4, 60), static(slip))
    assert analyse_bands(run).bands == []


@pytest.mark.parametrize("slip, strength_time, count",
                         [(0.05, 200, 0), (0.3, 200, 1), (0.05, 60, 1)])
def test_a_laminate_that_has_not_kinked_has_no_bands(tmp_path, slip, strength_time, count):
    run = synthetic.write_run(tmp_path, synthetic.quadrilaterals(4),
                              static(lambda x, y: slip * window(y, 30, 40)), law="orthotropic",
                              onset_time=None, strength={"time": strength_time})
    assert len(analyse_bands(run).bands) == count


def test_the_strongest_band_is_followed_and_is_a_quantity(tmp_path):
    def fields(points, time):
        height = points[:, 1] - SLOPE * (points[:, 0] - 21)
        return synthetic.fields_of(points, time / 100 * window(height, 36 - time / 20, 44)
                                   - time / 400 * window(height, 10, 18))

    run = read_run(synthetic.write_run(tmp_path, synthetic.quadrilaterals(), fields, (0, 40, 80)))
    times, bands = zip(*follow_band(run, analyse_bands(run), 5))
    assert times == (40, 80) and [band.width for band in bands] == approx([10, 12], abs=0.03)
    values = Quantities(["band_angle", "band_width", "band_rotation"]).of(run)
    assert list(values.values()) == approx(
        [20, 12 * math.cos(math.atan(SLOPE)), math.degrees(math.atan(0.8))], rel=0.01)


def test_an_imperfection_appears_when_it_grows(tmp_path):
    def fields(points, time):
        y = points[:, 1]
        return synthetic.fields_of(
            points, (0.1 + 0.4 * (time >= 30)) * window(y, 60, 68) + 0.1 * window(y, 10, 18))

    run = synthetic.write_run(tmp_path, synthetic.quadrilaterals(4), fields, TIMES)
    assert [band.appearance_time for band in analyse_bands(run).bands] == [0, 30]


def test_the_line_follows_horizontal_layers(tmp_path):
    def fields(points, time):
        slip = 0.4 * window(points[:, 0] - SLOPE * (points[:, 1] - 37.5), 10, 22)
        return synthetic.fields_of(points, slip, direction=(-1, 0, 0))

    run = synthetic.write_run(tmp_path, synthetic.quadrilaterals(84, 50), fields, [1])
    band, = analyse_bands(run).bands
    assert (band.position, band.width) == approx((16, 12), abs=0.03)
    assert band.inclination == approx(-20, abs=0.2)
