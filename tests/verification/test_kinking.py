"""Where kinking starts, and the shapes that it tends to."""
import numpy as np
import pytest

import closed_forms as exact
from harness import report


@pytest.mark.parametrize("height", [4, 5])
def test_bifurcation_of_a_periodic_block(run, height):
    result = run({"Mesh/Size": f"1, {height}", "Mesh/Subdivisions": "2, 16", "Mesh/Element": "Q2",
                  "Material/Slip resistance": 0, "Boundary left/Periodic with": "right",
                  "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
                  "Boundary top/Displacement x": 0, "Boundary top/Displacement y": f"-{height}*t",
                  "Time/End time": 0.2, "Time/Steps": 20, "Output/Critical mode": "on"})
    k = np.pi / height
    stretch = np.sqrt(exact.K / exact.C - (exact.BETA + exact.EPSILON * k**2) / exact.K)
    report(f"bifurcation, height {height}", error=(1 - result.summary["onset_time"]) / stretch - 1)
    assert 1 - result.summary["onset_time"] == pytest.approx(stretch, rel=1e-4)

    fields = result.fields(int(result.summary["onset_time"] / 0.01))
    mode = np.corrcoef(fields["critical_mode_slip"], np.cos(k * fields["points"][:, 1]))[0, 1]
    assert abs(mode) > 0.9999


def stiffened(factor):
    return {"Material/Law": "stress-free neo-Hookean", "Material/Hardening coefficient": 5,
            "Material/Gradient coefficient": 5, "Material/Shear coefficient": 60 * factor,
            "Material/Volumetric coefficient": 20 * factor,
            "Material/Layer coefficient": 10 * factor, "Mesh/Element": "Q2"}


def slip_and_rotation(fields, point):
    node = np.linalg.norm(fields["points"][:, :2] - point, axis=1).argmin()
    return abs(fields["slip"][node]), np.radians(abs(fields["layer_rotation"][node]))


def test_band_tends_to_the_rigid_limit(run):
    """A band beside unslipped material, whose layers meet the boundary's normal at 0.3."""
    errors = []
    for factor in (10, 100, 1000):
        result = run({**stiffened(factor), "Mesh/Size": "10, 0.2", "Mesh/Subdivisions": "100, 2",
                      "Material/Slip direction": "cos(0.3), sin(0.3)",
                      "Material/Slip normal": "-sin(0.3), cos(0.3)",
                      "Material/Slip resistance": 10,
                      "Initial state/Slip": "if(x < 3, 0, -0.5)", "Time/Steps": 1,
                      "Boundary bottom/Periodic with": "top", "Solver/Solution concept": "local",
                      "Boundary left/Displacement x": 0, "Boundary left/Displacement y": 0})
        slip, rotation = slip_and_rotation(result.fields(), (9, 0))
        errors.append([abs(slip / (2 * np.tan(rotation / 2)) - 1), abs(rotation / 0.6 - 1)])
    report("band: slip, bisection", errors=errors)
    assert np.all(np.divide(errors[1:], errors[:-1]) < 0.15) and max(errors[-1]) < 2e-3


def test_chevron_tends_to_the_rigid_limit(run):
    """The outline is that of a chevron with the stretch cos(0.6). The inside is free."""
    outline = {"x": "x*(1/cos(0.6*t) - 1) + sin(0.6*t)*(5 - abs(y - 5))",
               "y": "y*(cos(0.6*t) - 1)"}
    errors = []
    for factor in (1, 10, 100):
        result = run({**stiffened(factor), "Mesh/Size": "4, 10", "Mesh/Subdivisions": "4, 100",
                      "Time/Steps": 4,
                      **{f"Boundary {side}/Displacement {axis}": outline[axis]
                         for side in exact.SIDES[:4] for axis in "xy"}})
        slip, rotation = slip_and_rotation(result.fields(), (2, 2.5))
        errors.append([abs(slip / np.tan(rotation) - 1), abs(rotation / 0.6 - 1)])
    report("chevron: slip, angle", errors=errors)
    assert np.all(np.divide(errors[1:], errors[:-1]) < 0.5) and max(errors[-1]) < 1e-2
