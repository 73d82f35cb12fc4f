"""Orders of convergence against exact solutions, and Cook's membrane."""
import numpy as np
import pytest
import sympy
from scipy.stats import qmc

import closed_forms as exact
from harness import listed, rates, report
from meshes import SIDES, write_grid


@pytest.mark.parametrize("element, order", [("Q1", 2), ("P1", 2), ("Q2", 3)])
def test_sheared_strip(run, element, order):
    width, tau, sigma, beta, epsilon = 10, 100, 30, 200, 1800
    length = np.sqrt(epsilon / beta)
    # Five Gauss points in each cell of the finest mesh.
    points, weights = np.polynomial.legendre.leggauss(5)
    x = ((np.arange(32)[:, None] + (points + 1) / 2) * width / 32).ravel()
    amplitude = (tau - sigma) / (2 * beta)
    slip = amplitude * (1 - np.cosh((x - width / 2) / length) / np.cosh(width / 2 / length))
    travel = width * tau / (2 * exact.K) + amplitude * (
        width - 2 * length * np.tanh(width / 2 / length))

    errors = []
    for n in (4, 8, 16, 32):
        result = run({"Mesh/Size": f"{width}, {width / n}", "Mesh/Subdivisions": f"{n}, 2",
                      "Mesh/Element": element, "Material/Hardening coefficient": beta,
                      "Material/Gradient coefficient": epsilon, "Material/Slip resistance": sigma,
                      "Boundary bottom/Periodic with": "top",
                      **{f"Boundary {side}/{entry}": 0 for side in ("left", "right")
                         for entry in ("Displacement x", "Slip")},
                      "Boundary left/Displacement y": 0, "Boundary right/Traction y": f"{tau}*t",
                      "Time/Steps": 2, "Output/Probes": "; ".join(f"{at}, 0" for at in x)})
        errors.append(np.sqrt(np.average((result.probes("slip") - slip)**2,
                                         weights=np.tile(weights, 32))))
    travel_error = result["displacement_right_y"][-1] / travel - 1
    report(f"strip {element}", errors=errors, rates=rates(errors), travel=travel_error)
    assert rates(errors)[-1] == pytest.approx(order, abs=0.1)
    assert abs(travel_error) < (1e-5 if element == "Q2" else 1e-2)


def manufacture(dim):
    """An oblique wave in u and γ. The slip resistance serves as the source of γ."""
    x = sympy.symbols("x y z")[:dim]
    phase, slip = sympy.symbols("phase slip")
    wave, direction = sympy.Matrix([2, 3, -1][:dim]), sympy.Matrix([3, 1, 2][:dim]) / 200
    s, m = sympy.eye(dim)[:, 1], sympy.eye(dim)[:, 0]
    shear = s * m.T * sympy.Rational(2, 5)
    u = direction * sympy.sin(phase) + shear * sympy.Matrix(x)
    gamma = sympy.Rational(1, 10) + sympy.cos(phase) / 50

    F = sympy.Matrix(dim, dim, sympy.symbols(f"F:{dim * dim}"))
    Fe, J = F * (sympy.eye(dim) - slip * s * m.T), F.det()
    psi = (exact.C * (sum(e**2 for e in Fe) - 2 * sympy.log(J)) + exact.D * (J - 1)**2
           + exact.ALPHA * sum(e**2 for e in Fe * m) + exact.BETA * slip**2)
    state = {**dict(zip(F, sympy.eye(dim) + shear + direction * wave.T * sympy.cos(phase))),
             slip: gamma}
    piola = F.applyfunc(lambda entry: sympy.together(psi.diff(entry).subs(state).expand()))
    resistance = -psi.diff(slip).subs(state) + 2 * 50 * wave.dot(wave) * gamma.diff(phase, 2)

    def text(expression):
        return str(expression).replace("phase", f"({wave.dot(x)})")

    settings = {"Dimension": dim, "Mesh/Size": listed([1] * dim), "Time/Steps": 1,
                "Material/Gradient coefficient": 50, "Material/Slip resistance": text(resistance)}
    for i, axis in enumerate(x):
        settings[f"Body force/{axis}"] = f"t*({text(-(piola * wave)[i].diff(phase))})"
        for side in SIDES[:2 * dim]:
            entry, value = ("Traction", piola[i, 0]) if side == "right" else ("Displacement", u[i])
            settings[f"Boundary {side}/{entry} {axis}"] = f"t*({text(value)})"
            settings[f"Boundary {side}/Slip"] = f"t*({text(gamma)})"
    return settings, sympy.lambdify(x, [f.subs(phase, wave.dot(x)) for f in (*u, gamma)])


@pytest.mark.parametrize("element, dim, order, sizes", [
    ("Q1", 2, 2, (8, 16, 32)), ("P1", 2, 2, (8, 16, 32)), ("Q2", 2, 3, (4, 8, 16)),
    pytest.param("Q1", 3, 2, (3, 6, 12), marks=pytest.mark.long),
    pytest.param("Q2", 3, 3, (3, 6), marks=pytest.mark.long)])
def test_manufactured_solution(run, element, dim, order, sizes):
    settings, solution = manufacture(dim)
    points = qmc.Halton(dim, seed=1).random(600)
    *displacement, slip = solution(*points.T)
    errors = []
    for n in sizes:
        result = run({**settings, "Mesh/Element": element, "Mesh/Subdivisions": listed([n] * dim),
                      "Output/Probes": "; ".join(map(listed, points))})
        found = [result.probes(axis) for axis in "xyz"[:dim]]
        errors.append([np.sqrt(np.mean(np.subtract(found, displacement)**2)),
                       np.sqrt(np.mean((result.probes("slip") - slip)**2))])
    report(f"manufactured {element} {dim}D", errors=errors[-1], rates=rates(errors)[-1])
    assert rates(errors)[-1] == pytest.approx(order, abs=0.2)


@pytest.mark.parametrize("element, published", [("Q1", [8.638, 12.07, 13.86, 14.49, 14.67]),
                                                ("Q2", [14.30, 14.65, 14.71, 14.73, 14.74])])
def test_cooks_membrane(run, tmp_path, element, published):
    """The values are from the deal.II code gallery's quasi-static finite-strain program."""
    mesh = write_grid(tmp_path / "cook.msh", [1, 1],
                      lambda p: (48 * p[0], 44 * p[0] + p[1] * (44 - 28 * p[0])))
    found = [run({"Mesh/File": mesh, "Mesh/Element": element, "Mesh/Global refinements": level,
                  "Material/Law": "decoupled neo-Hookean", "Material/Slip": "off",
                  "Material/Shear coefficient": "0.4225/2", "Material/Layer coefficient": 0,
                  "Material/Volumetric coefficient": "0.915417/2",
                  "Boundary left/Displacement x": 0, "Boundary left/Displacement y": 0,
                  "Boundary right/Traction y": "0.0625*t", "Time/Steps": 2,
                  "Output/Probes": "48, 52", "Output/Field interval": 0})["probe_1_y"][-1]
             for level in range(1, 6)]
    report(f"Cook {element}", found=found)
    assert [float(f"{value:.4g}") for value in found] == published
