"""What must not change the result, and the balances that every result keeps."""
import numpy as np
import pytest

from harness import COMPRESSION, listed, rates, report
from meshes import distorted, write_grid

# Kinks in step 6.
SMALL = {"Mesh/Subdivisions": "12, 22", "Time/End time": 100, "Time/Steps": 12}

# Convex: sheared, stretched along the layers, and with a hardening.
SHEARED = {"Mesh/Size": "4, 6", "Mesh/Subdivisions": "6, 8", "Material/Slip resistance": 10,
           "Material/Law": "stress-free neo-Hookean", "Material/Hardening coefficient": 100,
           "Boundary left/Displacement x": 0, "Boundary left/Displacement y": 0,
           "Boundary right/Displacement x": 0, "Boundary right/Displacement y": "0.3*t",
           "Time/Steps": 4}


def difference(first, second, names=("stored_energy", "dissipation", "max_slip", "force_top_y")):
    return max(abs(first[name] - second[name]).max() / abs(first[name]).max() for name in names)


def test_rate_independence(run):
    """The load passes through the same values, at other times and uneven rates."""
    steady = run(SMALL, COMPRESSION)
    times = np.concatenate([[0], np.cumsum([2, 1, 3, 1, 1, 2, 1, 4, 1, 2, 1, 1])])
    loads = [-1.5 * np.searchsorted(times, time, side="right") + 1.5 for time in range(21)]
    halting = run({**SMALL, "Time/End time": 2e-3, "Time/Steps": 20,
                   "Table u/Points": "; ".join(f"{k}e-4, {u}" for k, u in enumerate(loads)),
                   "Boundary top/Displacement y": "u(t)"}, COMPRESSION)
    error = difference(steady, {name: values[times] for name, values in halting.columns.items()})
    report("rate independence", error=error)
    assert steady["max_slip"][-1] > 0.3 and error < 1e-6


def test_smoothing_tends_to_the_exact_dissipation(run):
    exact = run(SHEARED).fields()["slip"]
    errors = [abs(run({**SHEARED, "Solver/Dissipation smoothing": delta}).fields()["slip"]
                  - exact).max() for delta in (1e-3, 1e-4, 1e-5, 1e-6)]
    report("smoothing 1e-3 to 1e-6", errors=errors)
    assert np.all(rates(errors) > 1.5) and errors[-1] < 1e-3 * abs(exact).max()


def test_alternating_minimisation_agrees(run):
    together, in_turn = run(SHEARED), run({**SHEARED, "Solver/Minimisation": "alternating"})
    error = difference(together, in_turn, ("stored_energy", "dissipation", "force_right_y"))
    report("alternating", error=error)
    assert error < 1e-6
    assert in_turn.summary["newton_iterations"] > together.summary["newton_iterations"]


def test_reactions_and_work_balance_the_loads(run, tmp_path):
    mesh = write_grid(tmp_path / "mesh.msh", [4, 4], lambda p: 2 * distorted(p))
    loads = {"Mesh/File": mesh, "Material/Law": "stress-free neo-Hookean",
             "Material/Hardening coefficient": 100, "Material/Slip resistance": 5,
             "Boundary left/Displacement x": 0, "Boundary left/Displacement y": "0.1*t*y",
             "Boundary bottom/Displacement x": 0, "Boundary bottom/Slip": "0.05*t",
             "Boundary right/Traction y": "20*t*y", "Boundary top/Traction x": "-7*t",
             "Body force/x": "3*t*x", "Body force/y": "-5*t"}
    coarse, fine = (run({**loads, "Time/Steps": steps}) for steps in (10, 40))
    totals = [sum(fine[f"force_{side}_{axis}"][-1] for side in ("left", "right", "bottom", "top"))
              for axis in "xy"]
    shares = [abs(r["energy_residual"][-1] / r["external_work"][-1]) for r in (coarse, fine)]
    report("balance", force_errors=np.add(totals, [12, -20]), energy_residuals=shares)
    assert totals == pytest.approx([-12, 20], abs=1e-6)
    assert fine["force_right_y"][-1] == pytest.approx(40)
    assert shares[1] < min(shares[0] / 4, 1e-3)


def test_slab_reproduces_plane_strain(run):
    plane = run(SMALL, COMPRESSION)
    slab = run({**SMALL, "Dimension": 3, "Mesh/Size": "42, 75, 2", "Mesh/Subdivisions": "12, 22, 1",
                "Material/Slip direction": "0, 1, 0", "Material/Slip normal": "1, 0, 0",
                "Boundary back/Displacement z": 0, "Boundary front/Displacement z": 0}, COMPRESSION)
    per_depth = {name: slab[name] / 2 for name in ("dissipation", "force_top_y")}
    # |Fp|² has one more unit in 3D.
    per_depth["stored_energy"] = slab["stored_energy"] / 2 - 0.02 * 42 * 75
    error = difference(plane, {**per_depth, "max_slip": slab["max_slip"]})
    report("slab", error=error)
    assert error < 1e-6


def test_rotating_the_problem_rotates_the_result(run, tmp_path):
    results = []
    for angle in (0, 0.7):
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        mesh = write_grid(tmp_path / f"{angle}.msh", [5, 5], lambda p: turn @ (6 * distorted(p)))
        settings = {"Mesh/File": mesh, "Material/Slip resistance": 2, "Time/Steps": 4,
                    "Material/Slip direction": listed(turn @ [0.2, 1]),
                    "Material/Slip normal": listed(turn @ [1, -0.2])}
        for axis, moved, pushed in zip("xy", turn @ [0.1, -0.9], turn @ [30, 10]):
            settings.update({f"Boundary bottom/Displacement {axis}": 0,
                             f"Boundary top/Displacement {axis}": f"{moved}*t",
                             f"Boundary left/Traction {axis}": f"{pushed}*t"})
        fields = run(settings).fields()
        results.append(np.column_stack([fields["displacement"][:, :2] @ turn, fields["slip"]]))
    report("rotation", error=abs(results[0] - results[1]).max())
    assert abs(results[0][:, 2]).max() > 0.1 and abs(results[0] - results[1]).max() < 1e-7


def test_units(run):
    millimetres = run(SMALL, COMPRESSION)
    metres = run({**SMALL, "Mesh/Size": "0.042, 0.075", "Boundary top/Displacement y": "-0.18e-3*t",
                  "Material/Shear coefficient": 600e6, "Material/Volumetric coefficient": 200e6,
                  "Material/Layer coefficient": 100e6, "Material/Hardening coefficient": 0.02e6,
                  "Material/Slip resistance": 0.001e6}, COMPRESSION)
    error = difference(millimetres, {**metres.columns, "force_top_y": metres["force_top_y"] / 1e3})
    report("units", error=error)
    assert error < 1e-6


def test_regions_equal_formulas(run, tmp_path):
    mesh = write_grid(tmp_path / "mesh.msh", [6, 8], lambda p: p * [4, 6],
                      region=lambda centre: 7 if centre[0] < 0.5 else 8)
    by_region = run({**SHEARED, "Mesh/File": mesh, "Material 8/Shear coefficient": 200})
    by_formula = run({**SHEARED, "Material/Shear coefficient": "if(x < 2, 600, 200)"})
    assert difference(by_region, by_formula, ("stored_energy", "force_right_y")) < 1e-8
    assert difference(by_region, run(SHEARED), ("force_right_y",)) > 1e-2

    fields = run({**SHEARED, "Mesh/File": mesh, "Material 8/Slip": "off"}).fields()
    x = fields["points"][:, 0]
    assert not fields["slip"][x >= 2].any() and abs(fields["slip"][x < 2]).max() > 1e-3


def test_random_field_depends_on_the_seed_alone(run):
    def initial_slip(subdivisions, seed, ranks=1):
        points = "; ".join(f"{x}, {y}" for x in range(0, 43, 7) for y in range(0, 76, 15))
        return run({"Mesh/Subdivisions": subdivisions, "Initial state/Random amplitude": 0.01,
                    "Initial state/Random seed": seed, "Initial state/Correlation length": 3,
                    "Time/End time": 1, "Time/Steps": 1, "Output/Probes": points},
                   COMPRESSION, ranks=ranks).probes("slip", row=0)

    coarse = initial_slip("6, 5", 1)
    assert initial_slip("12, 15", 1, ranks=2) == pytest.approx(coarse, abs=1e-12)
    assert np.std(coarse) == pytest.approx(0.01, rel=0.35)
    assert abs(np.corrcoef(coarse, initial_slip("6, 5", 2))[0, 1]) < 0.5
