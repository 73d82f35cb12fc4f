"""States with a uniform deformation gradient, which every element represents exactly."""
import numpy as np
import pytest

import closed_forms as exact
from harness import listed, report
from meshes import distorted, write_grid

pytestmark = pytest.mark.quick

S, M = np.array([np.cos(0.4), np.sin(0.4)]), np.array([-np.sin(0.4), np.cos(0.4)])
GRADIENT = np.array([[0.02, 0.15], [-0.03, 0.04]])
CELL = {"Mesh/Size": "1, 1", "Mesh/Subdivisions": "2, 2", "Output/Probes": "0.3, 0.6",
        "Material/Slip direction": listed(S), "Material/Slip normal": listed(M)}


@pytest.mark.parametrize("viscosity", [0, 40])
def test_load_cycle(run, viscosity):
    path = [(0, 0), (1, 1), (3, -1), (5, 1)]
    result = run({**CELL, **exact.affine_supports(GRADIENT, "path(t)"),
                  "Table path/Points": "; ".join(map(listed, path)),
                  "Material/Slip resistance": 30, "Material/Hardening coefficient": 20,
                  "Material/Viscosity": viscosity, "Time/End time": 5, "Time/Steps": 100})

    slips, energies = [], []
    for load in np.interp(result["time"], *zip(*path)):
        F = np.eye(2) + load * GRADIENT
        slips.append(exact.homogeneous_slip(F, S, M, slips[-1] if slips else 0, 30, beta=20,
                                            damping=viscosity / 0.05))
        energies.append(exact.energy_density(F, S, M, slips[-1], beta=20))
    change = np.diff(slips, prepend=0)
    dissipation = np.cumsum(30 * abs(change) + viscosity / 0.05 * change**2)

    errors = {"slip": abs(result["probe_1_slip"] - slips).max(),
              "energy": abs(result["stored_energy"] / energies - 1).max(),
              "dissipation": abs(result["dissipation"] - dissipation).max() / dissipation[-1]}
    loop = slice(20, 101)
    loop_work = np.diff(result["external_work"][[20, 100]])[0]
    loop_loss = dissipation[100] - dissipation[20] + energies[100] - energies[20]
    report(f"load cycle, viscosity {viscosity}", **errors, loop=loop_work / loop_loss - 1)
    assert max(errors.values()) < 1e-8
    assert loop_work == pytest.approx(loop_loss, rel=1e-2)
    # Below the threshold the slip is unchanged to the last digit.
    stuck = change[loop] == 0
    assert stuck.sum() > 5 and not np.diff(result["probe_1_slip"], prepend=0)[loop][stuck].any()
    assert result.fields()["accumulated_slip"] == pytest.approx(abs(change).sum(), rel=1e-7)


def test_derived_fields(run):
    fields = run({**CELL, **exact.affine_supports(GRADIENT),
                  "Material/Slip resistance": 30, "Time/Steps": 1}).fields()
    F = np.eye(2) + GRADIENT
    slip = exact.homogeneous_slip(F, S, M, 0, 30)
    units = np.eye(4).reshape(4, 2, 2) * 1e-6
    piola = np.reshape([exact.energy_density(F + unit, S, M, slip)
                        - exact.energy_density(F - unit, S, M, slip) for unit in units],
                       (2, 2)) / 2e-6

    def in_3d(stretch):
        solid = np.diag([0, 0, stretch]) + np.pad(F, (0, 1))
        return exact.energy_density(solid, np.append(S, 0), np.append(M, 0), slip)

    across = (in_3d(1 + 1e-6) - in_3d(1 - 1e-6)) / 2e-6 / np.linalg.det(F)

    def voigt(tensor, zz=0):
        return [tensor[0, 0], tensor[1, 1], zz, tensor[0, 1], 0, 0]

    layer = F @ S / np.linalg.norm(F @ S)
    expected = {"J": np.linalg.det(F), "slip_gradient_norm": 0,
                "cauchy_stress": voigt(piola @ F.T / np.linalg.det(F), across),
                "resolved_shear_stress": 30 + 2 * exact.BETA * slip,
                "green_lagrange_strain": voigt((F.T @ F - np.eye(2)) / 2),
                "euler_almansi_strain": voigt((np.eye(2) - np.linalg.inv(F @ F.T)) / 2),
                "layer_direction": [*layer, 0],
                "layer_rotation": np.degrees(np.arctan2(layer[1], layer[0]) - 0.4),
                "energy_density": exact.energy_density(F, S, M, slip)}
    for name, value in expected.items():
        assert np.allclose(fields[name], value, rtol=1e-5, atol=1e-7), name


@pytest.mark.parametrize("p, r, q", [(3, 1.5, 1.5), (4, 3, 3)])
def test_other_exponents(run, p, r, q):
    from scipy.optimize import minimize_scalar
    result = run({**CELL, **exact.affine_supports(GRADIENT), "Time/Steps": 1,
                  "Material/Growth exponent": p, "Material/Hardening exponent": r,
                  "Material/Gradient exponent": q, "Material/Hardening coefficient": 20,
                  "Material/Slip resistance": 5})
    best = minimize_scalar(lambda slip: 5 * abs(slip) + exact.energy_density(
        np.eye(2) + GRADIENT, S, M, slip, 20, p, r), bracket=(0.01, 0.3), tol=1e-10)
    assert result["probe_1_slip"][-1] == pytest.approx(best.x, rel=1e-6)
    assert "reference state is stressed" in result.summary["warnings"][0]


@pytest.mark.parametrize("element, dim", [("Q1", 2), ("P1", 2), ("Q2", 2), ("Q1", 3), ("Q2", 3)])
def test_patch_on_distorted_mesh(run, tmp_path, element, dim):
    gradient = np.array([[0.02, 0.15, 0.01], [-0.03, 0.04, 0.05], [0.02, -0.04, 0.03]])[:dim, :dim]
    s, m = np.append(S, 0)[:dim], np.append(M, 0)[:dim]
    mesh = write_grid(tmp_path / "patch.msh", [3] * dim, distorted, element == "P1")
    fields = run({"Dimension": dim, "Mesh/File": mesh, "Mesh/Element": element,
                  "Material/Slip direction": listed(s), "Material/Slip normal": listed(m),
                  "Material/Slip resistance": 30, "Solver/Tolerance": 1e-12, "Time/Steps": 1,
                  **exact.affine_supports(gradient)}).fields()
    errors = [abs(fields["displacement"][:, :dim] - fields["points"][:, :dim] @ gradient.T).max(),
              abs(fields["slip"] - exact.homogeneous_slip(np.eye(dim) + gradient, s, m, 0, 30))
              .max()]
    report(f"patch {element} {dim}D", errors=errors)
    assert max(errors) < 1e-10


@pytest.mark.long
@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("element, periodic", [("Q1", False), ("Q1", True), ("Q2", True),
                                               ("P1", False), ("P1", True)])
def test_patch_with_hanging_nodes(run, element, periodic, ranks):
    """A bump of initial slip at one edge refines the mesh there, and then relaxes."""
    gradient = GRADIENT * [not periodic, 1]
    sides = ["bottom", "top"] if periodic else exact.SIDES
    fields = run({**CELL, **exact.affine_supports(gradient, sides=sides),
                  **({"Boundary left/Periodic with": "right"} if periodic else {}),
                  "Mesh/Subdivisions": "6, 6", "Mesh/Element": element, "Refinement/Levels": 3,
                  "Initial state/Slip": "0.01*exp(-((x - 0.12)^2 + (y - 0.4)^2)/0.002)",
                  "Material/Slip resistance": 0, "Solver/Tolerance": 1e-12, "Time/Steps": 1},
                 ranks=ranks).fields()
    left, right = (set(fields["points"][fields["points"][:, 0] == x, 1]) for x in (0, 1))
    assert left - right, "nothing hangs on the periodic edge"
    errors = [abs(fields["displacement"][:, :2] - fields["points"][:, :2] @ gradient.T).max(),
              abs(fields["slip"] - exact.homogeneous_slip(np.eye(2) + gradient, S, M, 0, 0)).max()]
    report(f"hanging patch {element}, periodic {periodic}, {ranks} ranks", errors=errors)
    assert max(errors) < 1e-10
