"""The search for the lowest branch."""
import numpy as np
import pytest

from harness import EXAMPLES, report, solve
from multistart import Block

ENERGETIC = EXAMPLES / "energetic.prm"
LOWEST_KNOWN = {26: (341317.0, 7), 51: (407171.6, 6), 76: (515275.1, 5)}


@pytest.fixture(scope="module")
def energetic(tmp_path_factory):
    return solve(ENERGETIC, tmp_path_factory.mktemp("energetic"))


@pytest.mark.parametrize("step", LOWEST_KNOWN)
def test_reaches_the_lowest_known_energy(energetic, step):
    energy, boundaries = LOWEST_KNOWN[step]
    report(f"energetic step {step}", error=energetic["stored_energy"][step] / energy - 1)
    assert energetic["stored_energy"][step] <= energy * (1 + 2e-5)
    assert energetic.boundaries(step) == boundaries


def test_every_step_obeys_the_energy_inequality(energetic):
    change = energetic["energy_change"][1:]
    assert np.all(energetic["energy_lower_bound"][1:] <= change)
    assert np.all(change <= energetic["energy_upper_bound"][1:] + 1e-8)
    assert change == pytest.approx(
        np.diff(energetic["stored_energy"] + energetic["dissipation"]), abs=1e-6)
    assert energetic["step"].tolist() == list(range(77)) and len(energetic.frames()) == 77
    assert 0.18 * energetic.summary["onset_time"] == pytest.approx(2.234, rel=5e-3)


def test_the_energy_residual_shrinks_with_the_time_step(energetic, run):
    coarse = run({"Time/Steps": 19, "Output/Field interval": 0}, ENERGETIC)
    shares = [abs(r["energy_residual"]).max() / r["external_work"][-1] for r in (coarse, energetic)]
    report("energetic: largest residual over work, 19 and 76 steps", shares=shares)
    assert shares[1] < min(shares[0] / 2, 1e-3)


@pytest.mark.long
@pytest.mark.parametrize("size, cells, constants", [
    ((42, 75), (14, 36), (400, 300, 150, 0.5, 250)),
    ((30, 110), (10, 48), (600, 200, 100, 0.02, 500)),
    ((70, 50), (18, 28), (900, 150, 200, 2, 400))])
def test_does_as_well_as_an_independent_multistart(run, size, cells, constants):
    names = ("Shear", "Volumetric", "Layer", "Hardening", "Gradient")
    result = run({"Mesh/Size": "{}, {}".format(*size), "Mesh/Subdivisions": "{}, {}".format(*cells),
                  **{f"Material/{name} coefficient": c for name, c in zip(names, constants)},
                  "Boundary top/Displacement y": f"-0.24*{size[1]}*t", "Time/End time": 1,
                  "Time/Steps": 40, "Output/Field interval": 40}, ENERGETIC)
    block = Block(size, cells, constants)
    excess = [result["stored_energy"][step]
              / block.lowest_energy(0.24 * size[1] * step / 40, range(2, 15)) - 1
              for step in (20, 40)]
    report(f"against the multistart, {size}", excess=excess)
    assert max(excess) < 2e-5

    # The two programs solve the same problem: the other one stays in our last state.
    fields = result.fields()
    order = np.unique(fields["points"].round(6), axis=0, return_index=True)[1]
    state = np.column_stack([fields["displacement"][order, :2], fields["slip"][order]]).ravel()
    assert block.minimise(state) == pytest.approx(result["stored_energy"][-1], rel=1e-6)


@pytest.mark.long
def test_works_with_refinement_on_two_ranks(run):
    settings = {"Mesh/Subdivisions": "8, 14", "Refinement/Levels": 2, "Time/Steps": 20,
                "Output/Field interval": 20}
    stable = run({**settings, "Solver/Solution concept": "stable"}, ENERGETIC)
    lowest = run(settings, ENERGETIC, ranks=2)
    assert lowest.boundaries() == 5 < stable.boundaries()
    assert lowest["stored_energy"][-1] < 0.99 * stable["stored_energy"][-1]
