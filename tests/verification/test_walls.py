"""Rigid walls and pressure against closed forms, and with the other features."""
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from harness import attempt, ends_with, report, solve
from meshes import write_grid

# Isotropic, so that a block in plane strain has the modulus E / (1 - nu²).
E, NU = 1000, 0.25
SOLID = {"Material/Law": "orthotropic", "Material/E1": E, "Material/E2": E,
         "Material/G12": E / (2 + 2 * NU), "Material/nu12": NU, "Material/nu23": NU,
         "Material/Slip": "off", "Output/Field interval": 0}
BLOCK = {**SOLID, "Mesh/Size": "10, 4", "Mesh/Subdivisions": "6, 3"}
CUBE = {**SOLID, "Dimension": 3, "Mesh/Size": "10, 4, 5", "Mesh/Subdivisions": "3, 2, 2"}


def wall(name, touches, **entries):
    return {f"Wall {name}/{key.replace('_', ' ')}": value
            for key, value in {"Touches": touches, **entries}.items()}


def plane(name, touches, point, normal, dim=2, **entries):
    tail = ", 0" * (dim - 2)
    return wall(name, touches, Point=point + tail, Normal=normal + tail, **entries)


def uniaxial_stress(shortening, modulus):
    """The nominal stress of this law, which is linear in the logarithm of the stretch."""
    return -modulus * np.log(1 - shortening) / (1 - shortening)


def balance(result):
    return abs(result["energy_residual"]).max() / abs(result["external_work"]).max()


@pytest.mark.quick
@pytest.mark.parametrize("dim, element", [(2, "Q2"), (2, "P1"), (3, "Q1")])
def test_a_gap_closes_and_opens_on_a_body_that_only_walls_hold(run, dim, element):
    result = run({**(BLOCK if dim == 2 else CUBE), "Mesh/Element": element, "Time/Steps": 10,
                  **plane("floor", "bottom", "0, 0", "0, 1", dim),
                  **plane("lid", "top", "0, 4.1", "0, -1", dim,
                          Displacement_y="-0.6*min(t, 1 - t)")})
    travel = np.maximum(-result["displacement_lid_y"] - 0.1, 0)
    force = (10 * uniaxial_stress(travel / 4, E / (1 - NU**2)) if dim == 2
             else 50 * uniaxial_stress(travel / 4, E))
    report(f"gap {element}", error=abs(result["force_floor_y"] - force).max() / force.max(),
           penetration=result["penetration_lid"].max() / 4)
    assert result["force_floor_y"] == pytest.approx(force, rel=1e-3, abs=1e-6)
    assert result["force_lid_y"] == pytest.approx(-force, rel=1e-3, abs=1e-6)
    assert result["force_top_y"] == pytest.approx(result["force_lid_y"], abs=1e-9)
    assert 0 < result["penetration_lid"].max() < 1e-5 * 4
    assert force[5] > 0 == force[1] == force[-1]
    assert result.summary["jumps"] == [] and result.summary["warnings"] == []


@pytest.mark.parametrize("dim, direction", [(2, (1, 0)), (3, (0.6, 0.8))])
def test_a_block_sticks_and_then_slides(run, dim, direction):
    """Its sides follow simple shear, until the floor can no longer pass the stress on."""
    mu, pressure, G = 0.3, 0.1, E / (2 + 2 * NU)
    sliding = mu * pressure * 4 / G
    path = f"{3 * sliding}*min(t, 2 - t)"
    case = {**(BLOCK if dim == 2 else CUBE), "Boundary left/Periodic with": "right",
            "Boundary top/Traction y": -pressure, "Time/End time": 2, "Time/Steps": 24,
            "Boundary top/Displacement x": f"{direction[0]}*{path}",
            **plane("floor", "bottom", "0, 0", "0, 1", dim, Friction_coefficient=mu)}
    if dim == 3:
        case.update({"Boundary back/Periodic with": "front",
                     "Boundary top/Displacement z": f"{direction[1]}*{path}"})
    result = run(case)
    area = 10 if dim == 2 else 50
    shear = np.concatenate([np.minimum(np.arange(13) / 4, 1),
                            np.maximum(1 - np.arange(1, 13) / 4, -1)]) * mu * pressure
    report(f"sliding {dim}D", error=abs(
        -result["force_floor_x"] / area / direction[0] - shear).max() / shear.max())
    for axis, share in zip("xz"[:dim - 1], direction):
        assert -result[f"force_floor_{axis}"] / area == pytest.approx(
            share * shear, abs=1e-3 * shear.max())
    assert result["wall_dissipation"][-1] == pytest.approx(
        mu * pressure * area * 3 * sliding, rel=1e-3)
    assert balance(result) < 1e-3


def test_a_mounting_acts_in_series_with_the_body(run):
    result = run({**BLOCK, "Time/Steps": 8, **plane("floor", "bottom", "0, 0", "0, 1"),
                  **plane("lid", "top", "0, 4", "0, -1", Displacement_y="-0.2*t",
                          Stiffness="2000 N/mm^2")})
    force, travel = result["force_floor_y"], -result["displacement_lid_y"]
    assert force == pytest.approx(2000 * (0.2 * result["time"] - travel), rel=1e-6)
    assert force == pytest.approx(10 * uniaxial_stress(travel / 4, E / (1 - NU**2)), rel=1e-4)
    assert result["wall_energy"] == pytest.approx(force**2 / 4000, rel=1e-4)
    assert balance(result) < 1e-3


def test_hertz_line_contact(run, tmp_path):
    radius = 100
    mesh = write_grid(tmp_path / "half.msh", (48, 24),
                      lambda p: 30 * np.array([1, -1]) * np.sinh(5 * abs(p - [0, 1])) / np.sinh(5))
    result = run({**SOLID, "Mesh/File": mesh, "Mesh/Element": "Q2", "Time/Steps": 2,
                  "Boundary left/Displacement x": 0, "Boundary bottom/Displacement y": 0,
                  "Output/Field interval": 2,
                  **wall("roller", "top", Point=f"0, {radius}", Radius=radius,
                         Displacement_y="-0.03*t")})
    load = -2 * result["force_roller_y"][-1]
    width = np.sqrt(4 * load * radius * (1 - NU**2) / (np.pi * E))
    peak = 2 * load / (np.pi * width)
    fields = result.fields()
    on_top = abs(fields["points"][:, 1]) < 1e-9
    x, first = np.unique(fields["points"][on_top, 0], return_index=True)
    pressure = fields["contact_pressure"][on_top][first].ravel()
    hertz = peak * np.sqrt(np.maximum(1 - (x / width)**2, 0))
    inner = x < 0.9 * width
    edge = 2 * np.sqrt(np.trapz(pressure * x**2, x) / np.trapz(pressure, x))
    report("Hertz", peak=pressure[0] / peak, width=edge / width,
           profile=abs(pressure - hertz)[inner].max() / peak)
    assert pressure[inner] == pytest.approx(hertz[inner], abs=0.03 * peak)
    assert edge == pytest.approx(width, rel=0.03)
    assert result["penetration_roller"].max() < 1e-5 * 30


def quarter_tube(path, counts):
    return write_grid(path, counts, lambda p: [
        (1 + p[0]) * np.cos(np.pi / 2 * p[1]), (1 + p[0]) * np.sin(np.pi / 2 * p[1]), *p[2:]])


def inflated_radius(pressure):
    """The inner radius, from the ordinary differential equation of the tube."""
    lame, G = E * NU / (1 + NU) / (1 - 2 * NU), E / (2 + 2 * NU)

    def stress(own, other):
        return ((lame + 2 * G) * np.log(own) + lame * np.log(other)) / own

    def rates(R, state):
        r, radial = state
        stretch = brentq(lambda a: stress(a, r / R) - radial, 0.2, 2, xtol=1e-14)
        return [stretch, (stress(r / R, stretch) - radial) / R]

    return brentq(lambda r: solve_ivp(rates, (1, 2), [r, -pressure * r], rtol=1e-10).y[1, -1],
                  1, 1.5)


@pytest.mark.long
@pytest.mark.parametrize("dim, ranks", [(2, 1), (3, 2)])
def test_a_thick_tube_under_a_pressure_that_follows_it(run, tmp_path, dim, ranks):
    case = {**SOLID, "Mesh/File": quarter_tube(tmp_path / "tube.msh", (5, 32, 1)[:dim]),
            "Dimension": dim, "Mesh/Element": "Q2", "Time/Steps": 8,
            "Material/Slip direction": "-y, x" + ", 0" * (dim - 2),
            "Material/Slip normal": "x, y" + ", 0" * (dim - 2),
            "Boundary bottom/Displacement y": 0, "Boundary top/Displacement x": 0,
            "Boundary left/Pressure": "if(t < 0.2, 0.08*t, 100*t^2)",
            "Output/Probes": "1, 0" + ", 0" * (dim - 2)}
    if dim == 3:
        case.update({f"Boundary {side}/Displacement z": 0 for side in ("back", "front")})
    result = run(case, ranks=ranks)
    small, large = result.probes("x", 1)[0], result.probes("x")[0]
    lame = 0.01 * (1 + NU) / E * (1 - 2 * NU + 4) / 3
    report(f"tube {dim}D", small=small / lame, large=large / (inflated_radius(100) - 1))
    assert small == pytest.approx(lame, rel=1e-3)
    assert large == pytest.approx(inflated_radius(100) - 1, rel=2e-3)
    assert result["force_bottom_y"][-1] == pytest.approx(-100 * (1 + large), rel=1e-3)
    assert balance(result) < 0.01


RIG = {"Mesh/Size": "10, 8", "Mesh/Subdivisions": "6, 6", "Material/Law": "orthotropic",
       "Material/E1": 2000, "Material/E2": 200, "Material/G12": 100, "Material/nu12": 0.2,
       "Material/nu23": 0.2, "Material/Slip resistance": 1, "Material/Friction coefficient": 0.1,
       "Material/Gradient coefficient": 20, "Material/Misalignment": 5, "Time/Steps": 8,
       "Boundary left/Pressure": "t", "Output/Field interval": 8,
       **plane("floor", "bottom", "0, 0", "0, 1", Friction_coefficient=0.4),
       **plane("plate", "right", "10.002, 0", "-1, 0", Friction_coefficient=0.1, Stiffness=500),
       **wall("punch", "top", Point="5, 10", Size="6, 4", Radius=1, Friction_coefficient=0.2,
              Displacement_y="-0.1*t", Displacement_x="0.02*t")}
RIG_COLUMNS = ["force_punch_x", "force_punch_y", "force_plate_x", "force_floor_x",
               "displacement_plate_x", "wall_dissipation", "dissipation"]


# Other ranks may choose other controlled steps, and the dissipation is a sum over those.
STEPPING = pytest.mark.parametrize("stepping, columns", [
    pytest.param({"Time/Tolerance": 0}, RIG_COLUMNS, id="whole"),
    pytest.param({}, RIG_COLUMNS[:-2], id="controlled", marks=pytest.mark.long)])


def assert_same(result, other, columns):
    for name in columns:
        assert result[name] == pytest.approx(other[name], abs=1e-6 * abs(other[name]).max())
        assert other[name].any()


@pytest.mark.long
@STEPPING
@pytest.mark.parametrize("levels", [0, 1])
def test_a_rig_is_the_same_on_three_ranks(run, levels, stepping, columns):
    case = {**RIG, **stepping, "Refinement/Levels": levels}
    one = run(case)
    assert_same(run(case, ranks=3), one, columns)
    assert np.ptp(one["n_dofs"]) > 0 or levels == 0
    assert balance(one) < 0.02
    assert one["force_floor_y"] + one["force_punch_y"] + one["force_plate_y"] + one[
        "force_left_y"] == pytest.approx(0, abs=1e-6 * one["force_floor_y"].max())


@STEPPING
def test_a_rig_resumes(run, tmp_path, stepping, columns):
    case, rig = tmp_path / "empty.prm", {**RIG, **stepping}
    solve(case, tmp_path / "cut", {**rig, "Time/End time": 0.5, "Time/Steps": 4})
    assert_same(solve(case, tmp_path / "cut", rig, flags=["--resume"], ranks=2), run(rig), columns)
    moved = attempt(case, tmp_path / "cut", {**rig, "Wall plate/Stiffness": 9}, flags=["--resume"])
    assert moved.returncode == 2 and "Stiffness" in moved.stderr


def test_a_wall_holds_a_column_that_would_buckle(run):
    column = {**SOLID, "Mesh/Size": "1, 30", "Mesh/Subdivisions": "1, 15", "Time/Steps": 6,
              "Mesh/Element": "Q2", "Boundary top/Displacement y": "-0.2*t",
              **{f"Boundary {end}/Displacement x": 0 for end in ("top", "bottom")},
              "Boundary bottom/Displacement y": 0}
    euler = 4 * np.pi**2 * E / (1 - NU**2) / 12 / 30**2
    left = plane("near", "left", "-0.002, 0", "1, 0")
    away = run({**column, **left, "Output/Probes": "0.5, 15"})
    assert away.stress[-1] == pytest.approx(euler, rel=0.03) and away.probes("x")[0] > 0.1
    held = run({**column, **left, **plane("far", "right", "1.002, 0", "-1, 0")})
    assert held.stress[-1] == pytest.approx(uniaxial_stress(0.2 / 30, E / (1 - NU**2)), rel=5e-3)


def test_a_surface_that_folds_into_itself_is_reported(run, tmp_path):
    mesh = write_grid(tmp_path / "ring.msh", (1, 16), lambda p: (5 + p[0]) * np.array(
        [np.cos(6 * p[1]), np.sin(6 * p[1])]))
    case = {**SOLID, "Mesh/File": mesh, "Mesh/Element": "Q2", "Time/Steps": 4,
            "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0}
    assert run({**case, "Boundary top/Displacement y": "t"}).summary["warnings"] == []
    warning, = run({**case, "Boundary top/Displacement y": "2*t"}).summary["warnings"]
    assert "itself" in warning and "t = 1" in warning


FLOOR = plane("floor", "bottom", "0, 0", "0, 1")


@pytest.mark.parametrize("settings, words", [
    (plane("floor", "bottom", "0, 0.5", "0, 1"), "starts inside the body"),
    (plane("floor", "bottom", "0, 0", "0, -1"), "faces away from the body"),
    (plane("floor", "top", "0, 0", "0, 1"), "faces away from the boundaries"),
    (wall("pin", "top", Point="5, 4.5", Radius=1), "Its Point is its centre"),
    (wall("pin", "top", Point="5, 9"), "not a plane, a roller or a punch"),
    (wall("pin", "top", Point="5, 9", Size="2, 2", Radius=3), "wider than it is"),
    (plane("floor", "botom", "0, 0", "0, 1"), "bottom"),
    (plane("top", "bottom", "0, 0", "0, 1"), "name of a boundary"),
    ({**FLOOR, "Wall floor/Displacement y": "x*t"}, "rigid"),
    ({**FLOOR, "Solver/Solution concept": "energetic"}, "energetic"),
    ({**FLOOR, "Body force/y": "t"}, "walls do not hold it"),
    ({**FLOOR, "Wall floor/Friction coefficient": 0.2, "Body force/y": "-1",
      "Body force/x": "0.4*t"}, "walls do not hold it")])
def test_an_impossible_rig_is_named(run, settings, words):
    with ends_with(3 if "do not hold" in words else 2, words):
        run({**BLOCK, "Time/Steps": 4, **settings})
