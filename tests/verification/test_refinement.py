"""Adaptive meshes."""
import numpy as np
import pytest

from closed_forms import affine_supports
from harness import COMPRESSION, EXAMPLES, report

# At the end, with 8 boundaries. Running multistart.py prints it.
CONVERGED_STRESS = 562.3


@pytest.mark.long
def test_the_initial_mesh_decides_neither_onset_nor_stress(run):
    result = run({"Mesh/Subdivisions": "17, 30", "Refinement/Levels": 3,
                  "Output/Field interval": 76}, COMPRESSION, ranks=2)
    first_kinked = np.flatnonzero(result["max_slip"] > 1e-3)[0]
    error = result.stress[-1] / CONVERGED_STRESS - 1
    report("refined from 17 x 30", onset=0.18 * result.summary["onset_time"], stress_error=error,
           boundaries=result.boundaries(), unknowns=result["n_dofs"].max())
    assert 0.18 * result["time"][first_kinked] <= 1.9
    assert result.boundaries() == 8 and abs(error) < 0.01
    assert result["n_dofs"][1] == result["n_dofs"][0]


def test_the_mesh_follows_the_bands(run):
    result = run({"Output/Field interval": 30}, EXAMPLES / "adaptive.prm")
    fields = result.fields()
    steepest = fields["points"][fields["slip_gradient_norm"].argmax()]
    nearest = np.linalg.norm(fields["centres"] - steepest, axis=1).argmin()
    assert fields["level"][nearest] >= 3
    assert not fields["level"][fields["centres"][:, 1] < 30].any()
    assert result["n_dofs"].max() < 81699 / 3
    assert result.stress[-1] == pytest.approx(31.13, rel=1e-3)


@pytest.mark.quick
@pytest.mark.parametrize("element, dim, ranks", [("Q1", 2, 1), ("Q2", 2, 2), ("Q1", 3, 2)])
def test_coarsening_keeps_the_history_and_reports_its_energy(run, element, dim, ranks):
    """A bump of slip is flattened in the first step. The uniform shear then goes on."""
    gradient = np.zeros((dim, dim))
    gradient[1, 0] = 0.1
    result = run({"Dimension": dim, "Mesh/Size": ", ".join(["1"] * dim), "Mesh/Element": element,
                  "Mesh/Subdivisions": ", ".join(["4"] * dim), "Refinement/Levels": 4 - dim,
                  "Initial state/Slip": "0.01*exp(-((x - 0.4)^2 + (y - 0.4)^2)/0.02)",
                  "Material/Slip resistance": 0.01, "Time/Steps": 4, **affine_supports(gradient)},
                 ranks=ranks)
    assert result["n_cells"][0] > result["n_cells"][-1] == 4**dim
    assert result["remeshing_energy"][0] == 0 != result["remeshing_energy"][-1]
    fields = result.fields()
    assert fields["slip"] == pytest.approx(0.1, rel=1e-3)
    # The slip has only grown, so that what has accumulated is short by the bump.
    assert 0.089 < fields["accumulated_slip"].min() < 0.098
    assert fields["accumulated_slip"].max() == pytest.approx(0.1, rel=1e-2)


@pytest.mark.parametrize("element", ["Q1", "P1"])
def test_the_budget_limits_the_mesh(run, element):
    result = run({"Mesh/Element": element, "Refinement/Tolerance": 0, "Time/End time": 1,
                  "Refinement/Unknowns budget": 4000, "Time/Steps": 4}, EXAMPLES / "adaptive.prm")
    assert 2500 < result["n_dofs"].max() < 4400


@pytest.mark.quick
def test_a_rejected_step_leaves_no_trace(run):
    """Each of the long steps is refined, found to slip too much, and taken back."""
    common = {"Mesh/Element": "Q1", "Refinement/Levels": 2, "Time/End time": 0.5}
    direct = run({**common, "Time/Steps": 2}, EXAMPLES / "adaptive.prm")
    halved = run({**common, "Time/Steps": 1, "Time/Step halvings": 1,
                  "Time/Largest slip increment": 1e-6}, EXAMPLES / "adaptive.prm")
    for name in ("time", "n_dofs", "stored_energy", "dissipation", "remeshing_energy"):
        assert halved[name] == pytest.approx(direct[name], rel=1e-7, abs=1e-7), name
