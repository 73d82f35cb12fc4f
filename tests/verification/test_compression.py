"""The paper's test. The reference values are those of doc/verification.md."""
import numpy as np
import pytest

from closed_forms import unkinked_stress
from harness import COMPRESSION, EXAMPLES, report, solve

# Stored energy and stress of the local minima, by step and number of boundaries.
BRANCHES = {
    26: {6: (342334.4, 184.08), 7: (341317.0, 184.34), 8: (341341.9, 189.01)},
    51: {5: (408943.5, 335.53), 6: (407171.6, 346.27), 7: (407922.8, 357.79),
         8: (410063.0, 369.28)},
    76: {4: (518697.1, 517.37), 5: (515275.1, 528.51), 6: (517072.0, 545.41),
         7: (521249.1, 561.08), 8: (526765.2, 576.69)}}
STEP = 1.3125


def first_steps(n):
    return {"Time/End time": n * STEP, "Time/Steps": n, "Output/Field interval": 0}


@pytest.fixture(scope="module")
def stable(tmp_path_factory):
    return solve(COMPRESSION, tmp_path_factory.mktemp("stable"))


def test_unkinked_through_step_nine(stable):
    assert stable["stored_energy"][0] == pytest.approx(315126, rel=1e-12)
    assert not stable["max_slip"][:10].any() and stable["max_slip"][10:].min() > 0.01
    expected = unkinked_stress(1 - 0.18 * stable["time"][:10] / 75)
    assert stable.stress[:10] == pytest.approx(expected, abs=1e-7)
    assert stable["force_left_x"][0] == pytest.approx(-200 * 75)


@pytest.mark.parametrize("step", BRANCHES)
def test_on_a_known_branch(stable, step):
    energy, stress = BRANCHES[step][stable.boundaries(step)]
    report(f"step {step}", boundaries=stable.boundaries(step), stress=stable.stress[step],
           energy_error=stable["stored_energy"][step] / energy - 1)
    assert stable["stored_energy"][step] == pytest.approx(energy, rel=1e-5)
    assert stable.stress[step] == pytest.approx(stress, rel=1e-3)


def test_effort_and_stability(stable):
    iterations = stable["newton_iterations"]
    report("Newton iterations", total=iterations.sum(), most=iterations.max())
    assert iterations.sum() == stable.summary["newton_iterations"] <= 300
    assert iterations.max() <= 40
    # The branch forks just before step 54, where the dissipation still holds the state.
    assert np.flatnonzero(stable["lowest_eigenvalue"] < 0).tolist() == [54]
    assert "marginal in 1 step(s), first in step 54" in stable.summary["warnings"][-1]
    assert stable.summary["status"] == "finished" and stable.summary["load_drops"] == []


def test_energy_balance(stable, run):
    coarse = run({"Time/Steps": 19, "Output/Field interval": 0}, COMPRESSION)
    shares = [abs(r["energy_residual"][-1] / r["external_work"][-1]) for r in (coarse, stable)]
    report("energy residual over work, 19 and 76 steps", shares=shares)
    assert shares[1] < 1e-3 and shares[1] < shares[0] / 2
    assert stable["energy_residual"] == pytest.approx(
        stable["stored_energy"] - stable["stored_energy"][0] + stable["dissipation"]
        - stable["external_work"], abs=1e-7)


@pytest.mark.long
@pytest.mark.parametrize("ranks, solver", [(2, "direct"), (3, "direct"), (2, "iterative")])
def test_ranks_and_solvers_agree(stable, run, ranks, solver):
    n = 76 if (ranks, solver) == (2, "direct") else 14
    other = run({**first_steps(n), "Output/Field interval": n, "Solver/Linear solver": solver},
                COMPRESSION, ranks=ranks)
    errors = [abs(other[name] - stable[name][:n + 1]).max() / abs(other[name]).max()
              for name in ("stored_energy", "force_top_y")]
    report(f"{ranks} ranks, {solver}", errors=errors)
    assert max(errors) < 1e-6
    assert other.slip_along(21)[1] == pytest.approx(stable.slip_along(21, n)[1], abs=1e-5)


def test_resolved_parameters_repeat_the_run(stable, run):
    again = run({"Output/Field interval": 0}, stable.directory / "parameters.prm")
    assert (again.directory / "history.csv").read_text() == (
        stable.directory / "history.csv").read_text()


@pytest.mark.parametrize("element, subdivisions, onset", [
    ("Q1", "34, 61", 2.234), ("Q1", "68, 122", 1.741), ("Q1", "102, 183", 1.638),
    ("P1", "34, 61", 2.410), ("Q2", "17, 30", 1.594), ("Q2", "34, 61", 1.559)])
def test_onset(run, element, subdivisions, onset):
    step = int(onset / 0.18 / STEP) + 1
    result = run({**first_steps(step), "Mesh/Element": element,
                  "Mesh/Subdivisions": subdivisions}, COMPRESSION)
    report(f"onset {element} {subdivisions}", found=0.18 * result.summary["onset_time"])
    assert np.flatnonzero(result["max_slip"] > 1e-3).tolist() == [step]
    assert 0.18 * result.summary["onset_time"] == pytest.approx(onset, rel=1e-3)


def test_smoothing_delays_the_local_onset(run):
    result = run({**first_steps(19), "Mesh/Element": "Q2", "Solver/Solution concept": "local",
                  "Solver/Dissipation smoothing": 1e-5}, COMPRESSION)
    report("onset with smoothing", found=0.18 * result.summary["onset_time"])
    assert 0.18 * result.summary["onset_time"] == pytest.approx(4.29, rel=5e-3)


def test_local_stays_unkinked_and_says_so(run):
    result = run({"Solver/Solution concept": "local", "Output/Field interval": 0}, COMPRESSION)
    assert not result["max_slip"].any()
    assert result.stress[-1] == pytest.approx(unkinked_stress(1 - 17.955 / 75))
    assert result.summary["onset_time"] is None
    assert 0.18 * result.summary["instability_time"] == pytest.approx(2.234, rel=1e-3)
    assert any("metastable" in warning for warning in result.summary["warnings"])
    assert "metastable" in (result.directory / "log.txt").read_text()


def test_the_papers_discretisation(run):
    result = run({}, EXAMPLES / "paper.prm")
    assert result["n_cells"][0] == pytest.approx(4184, rel=0.01) and result["step"][-1] == 76
    assert result.boundaries() >= 4
    assert result.stress[-1] < 0.8 * unkinked_stress(1 - 17.955 / 75)
