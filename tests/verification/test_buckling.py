"""Elastic columns buckle at Euler's load, and elastic bodies turn and twist without an event."""
import numpy as np
import pytest

from biot_strip import buckling_load
from harness import listed, report

E1, E2, G12, NU12 = 171420, 9080, 5290, 0.32
FOOT = {"Material/Slip": "off", "Output/Field interval": 0,
        "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0}

# Each has its settings, its modulus in plane strain and its shear modulus.
MATERIALS = {
    "carbon": ({"Material/Law": "orthotropic", "Material/E1": E1, "Material/E2": E2,
                "Material/G12": G12, "Material/nu12": NU12, "Material/nu23": 0.52},
               E1 / (1 - NU12**2 * E2 / E1), G12),
    # A gel of a few kPa. Its Lamé constants are μ = λ = 2e-3, so E / (1 − ν²) = 8 μ / 3.
    "gel": ({"Material/Law": "stress-free neo-Hookean", "Material/Shear coefficient": 1e-3,
             "Material/Volumetric coefficient": 1e-3, "Material/Layer coefficient": 0},
            8 * 2e-3 / 3, 2e-3)}

# The buckling length over the length of the column.
BUCKLING_LENGTHS = {"clamped": 0.5, "guided": 1, "dead load": 2}


def euler_loads(material, length, top):
    """Bounds the buckling load for a thickness of 1.

    The gel has an exact solution, which is within 0.15% of Euler's load. Carbon needs a correction
    for shear. Engesser's gives the lower load. The higher one is that of Reissner's beam, which
    also shortens. They differ by 0.02% at 100 thicknesses, and by up to 6% at 20.
    """
    _, modulus, shear_modulus = MATERIALS[material]
    if material == "gel":
        return (buckling_load(shear_modulus, shear_modulus, BUCKLING_LENGTHS[top] * length),) * 2
    load = np.pi**2 * modulus / 12 / (BUCKLING_LENGTHS[top] * length)**2
    shear = load / (5 / 6 * shear_modulus)
    return load / (1 + shear), 2 * load / (1 + np.sqrt(1 + 4 * (shear - load / modulus)))


def column(material, length, top):
    """The loading goes on to 2.3 times what buckles the column."""
    settings, modulus, _ = MATERIALS[material]
    load = 2.3 * euler_loads(material, length, top)[0]
    ends = ({"Boundary top/Traction y": f"-{load}*t", "Time/Stop at strength": "on"}
            if top == "dead load" else
            {"Boundary top/Displacement y": f"-{load / modulus * length}*t"})
    if top == "clamped":
        ends["Boundary top/Displacement x"] = 0
    return {**FOOT, **settings, **ends, "Mesh/Size": f"1, {length}", "Mesh/Element": "Q2",
            "Mesh/Subdivisions": "2, 80" if length < 50 else "1, 80"}


def events_of(result, kind):
    return [event for event in result.summary["events"] if event["kind"] == kind]


def check_column(run, material, length, top, settings, **options):
    result = run({**column(material, length, top), **settings}, **options)
    lower, upper = euler_loads(material, length, top)
    bifurcation, = events_of(result, "bifurcation")
    report(f"{material}, {length}, {top}",
           excess=bifurcation["load"] / np.array([lower, upper]) - 1)
    assert bifurcation["record"]["force_top_y"] == pytest.approx(-bifurcation["load"])
    for event in [bifurcation, *[result.summary["strength"]] * (top == "dead load")]:
        assert 0.99 * lower < event["load"] < 1.01 * upper


@pytest.mark.parametrize("material, length, top, steps", [
    ("carbon", 100, "clamped", 3), ("carbon", 300, "dead load", 10), ("gel", 20, "guided", 1)])
def test_a_column_buckles_at_eulers_load(run, material, length, top, steps):
    check_column(run, material, length, top, {"Time/Steps": steps})


@pytest.mark.long
@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize("top", BUCKLING_LENGTHS)
@pytest.mark.parametrize("length", [20, 100, 500])
def test_eulers_load_from_stocky_to_slender(run, material, length, top):
    check_column(run, material, length, top, {"Time/Steps": 7})


@pytest.mark.long
@pytest.mark.parametrize("settings, ranks", [({"Time/Tolerance": 0, "Time/Steps": 4}, 1),
                                             ({"Time/Steps": 23}, 2)], ids=["whole", "ranks"])
def test_eulers_load_with_whole_steps_and_on_two_ranks(run, settings, ranks):
    check_column(run, "carbon", 100, "clamped", settings, ranks=ranks)


def turning(degrees, boundary, axes, centre):
    """Turns a boundary rigidly in the plane of two axes."""
    angle = f"{np.radians(degrees)}*t"
    a, b = (f"({axis} - {at})" for axis, at in zip(axes, centre))
    return {f"Boundary {boundary}/Displacement {axes[0]}":
            f"(cos({angle}) - 1)*{a} - sin({angle})*{b}",
            f"Boundary {boundary}/Displacement {axes[1]}":
            f"(cos({angle}) - 1)*{b} + sin({angle})*{a}"}


@pytest.mark.parametrize("degrees, steps", [
    (90, 6), *(pytest.param(*case, marks=pytest.mark.long) for case in [(90, 2), (360, 17)])])
def test_a_twisted_bar_has_no_event_but_its_highest_torque(run, degrees, steps):
    """Greenhill's buckling of this bar needs a twist of about 790°."""
    result = run({
        "Dimension": 3, "Mesh/Size": listed([400, 10, 10]), "Mesh/Subdivisions": "20, 1, 1",
        "Material/Shear coefficient": 40, "Material/Volumetric coefficient": 80,
        "Material/Layer coefficient": 0, "Material/Slip": "off", "Time/Steps": steps,
        **{f"Boundary left/Displacement {axis}": 0 for axis in "xyz"},
        "Boundary right/Displacement x": 0, **turning(degrees, "right", "yz", (5, 5))})
    event, = result.summary["events"]
    assert (event["kind"], event["time"]) == ("ultimate", 1)


@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize("degrees, steps", [(180, 5), pytest.param(720, 9, marks=pytest.mark.long)])
def test_a_rigid_rotation_has_no_event(run, material, degrees, steps):
    result = run({**FOOT, **MATERIALS[material][0], "Mesh/Size": "1, 8", "Time/Steps": steps,
                  "Mesh/Subdivisions": "2, 8", **turning(degrees, "bottom", "xy", (0.5, 0))})
    assert result.summary["events"] == []
    angle = np.radians(degrees)
    assert result["displacement_top_y"][-1] == pytest.approx(8 * (np.cos(angle) - 1), abs=1e-5)
