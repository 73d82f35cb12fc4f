"""The box with a hole: its geometry, and what is refused."""
import numpy as np
import pytest

from harness import ends_with, listed
from laminate import COUPON

HELD = {"Material/Slip": "off", "Time/Steps": 1, "Time/End time": 0.01, "Mesh/Element": "Q2",
        "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
        "Boundary top/Displacement y": "-0.01*t"}


def distances(result, centre, axes):
    return np.linalg.norm(result.fields()["points"][:, axes] - centre, axis=1)


@pytest.mark.parametrize("size, diameter, more", [
    pytest.param((6, 12), 1, {}, marks=pytest.mark.quick), ((6, 12), 5.6, {}), ((9, 2), 1, {}),
    ((100, 100), 0.1, {}), ((6, 7), 2.9, {"Mesh/Subdivisions": "13, 5"}),
    ((6, 12), 2, {"Mesh/Subdivisions": "1, 1"}),
    ((6, 12), 2, {"Mesh/Element": "P1", "Mesh/Global refinements": 3})])
def test_the_hole_is_round_and_in_the_middle(run, size, diameter, more):
    result = run({**HELD, "Mesh/Size": listed(size), "Mesh/Hole diameter": diameter, **more})
    assert result.summary["boundary_areas"] == pytest.approx(
        {"left": size[1], "right": size[1], "bottom": size[0], "top": size[0],
         "hole": np.pi * diameter}, rel=2e-4)
    assert distances(result, np.divide(size, 2), [0, 1]).min() == pytest.approx(diameter / 2,
                                                                                rel=2e-4)


@pytest.mark.parametrize("more, size, axes", [
    ({}, (6, 12, 1), [0, 1]), ({"Material/Layup": "[45/0]"}, (1, 12, 6), [1, 2])])
def test_in_3d_it_runs_along_z_or_through_the_plies(run, more, size, axes):
    result = run({**HELD, "Dimension": 3, "Mesh/Size": listed(size), "Mesh/Hole diameter": 2,
                  "Mesh/Subdivisions": "2, 4, 2", "Boundary bottom/Displacement z": 0, **more},
                 COUPON, ranks=2)
    areas = result.summary["boundary_areas"]
    assert areas["hole"] == pytest.approx(2 * np.pi, rel=2e-4)
    assert max(areas.values()) == pytest.approx(72 - np.pi, rel=1e-5)
    assert distances(result, np.divide(size, 2)[axes], axes).min() == pytest.approx(1, rel=2e-4)


@pytest.mark.parametrize("settings, words", [
    ({"Mesh/Hole diameter": 42}, "does not suit the box"),
    ({"Mesh/Hole diameter": -1}, "Hole diameter"),
    ({"Mesh/Hole diameter": 5, "Material/Layup": "[0]"}, "set Plane = plate, or Dimension = 3")])
def test_a_hole_that_cannot_be_is_refused(run, settings, words):
    with ends_with(2, words):
        run({**HELD, **settings})
