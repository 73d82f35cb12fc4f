"""Each case in parameters/ shows what its first lines promise."""
import sys

import numpy as np
import pytest

from closed_forms import unkinked_stress
from harness import EXAMPLES, ROOT, report

sys.path.insert(0, str(ROOT / "source" / "python"))
from kinkband import load  # noqa: E402
from kinkband.bands import analyse_bands, growing_band  # noqa: E402


def test_every_example_is_run_by_some_test():
    tests = "".join(file.read_text() for file in (ROOT / "tests" / "verification").glob("*.py"))
    assert [case.name for case in EXAMPLES.glob("*.prm") if f'"{case.name}"' not in tests] == []


def test_accurate(run):
    result = run({"Time/End time": 10, "Time/Steps": 2}, EXAMPLES / "accurate.prm")
    assert 0.18 * result.summary["onset_time"] == pytest.approx(1.556, rel=3e-3)


@pytest.mark.long
def test_bands_form_in_sequence_from_the_loaded_end(run):
    result = run({}, EXAMPLES / "sequential.prm")
    # The bands above 58 mm are the flaw and its neighbours.
    bands = [band for band in analyse_bands(result.directory).bands if band.position < 58]
    times = [band.appearance_time for band in bands]
    drops = result.summary["load_drops"]
    report("sequential", appearance=times, drops=len(drops))
    assert len(bands) >= 8 and np.all(np.diff(times) < 0)
    assert len(drops) >= 5 and all(drop["energy_released"] > 0 for drop in drops)
    assert np.ptp(np.diff(result["time"])) > 0.9
    assert 0 < result["viscous_dissipation"][-1] < result["dissipation"][-1]


@pytest.mark.long
def test_the_experiment_kinks_band_by_band_down_to_the_bottom(run):
    result = load(run({}, EXAMPLES / "experiment.prm").directory)
    analysis = analyse_bands(result)
    travels = [0.075 * band.appearance_time for band in analysis.bands]
    tied = [growing_band(result, analysis, drop["start_time"], drop["end_time"])
            for drop in result.summary["load_drops"]]
    report("experiment", appearance=travels, bands_of_drops=tied)
    assert np.all(np.diff(travels) <= 0) and 10 < travels[0] < 14
    assert analysis.bands[0].position - analysis.bands[0].width / 2 < 1
    assert len(set(tied)) >= 4 and tied == sorted(tied, reverse=True)
    assert max(abs(band.wedge_angle) for band in analysis.bands[1:-1]) > 20
    assert max(result.history[f"penetration_{wall['name']}"].max()
               for wall in result.summary["walls"]) < 1e-5 * 75
    fold, = result.summary["warnings"]
    assert "the surface folds" in fold and result.summary["mesh_error"]["reached"]


@pytest.mark.long
def test_the_experiment_starts_at_the_top_in_3d_too(run):
    result = run({"Time/End time": 16, "Time/Steps": 4}, EXAMPLES / "experiment_3d.prm", ranks=2)
    fields = result.fields()
    assert fields["points"][abs(fields["slip"].ravel()) > 0.1, 1].min() > 45
    assert result.summary["load_drops"] and result["force_platen_y"][-1] == pytest.approx(
        -result["force_punch_y"][-1], rel=1e-4)


def test_the_rock_yields_near_jaegers_stress(run):
    """Only the layers that end on a free side can slide, so the curve bends, and goes on."""
    result = run({"Time/End time": 0.9, "Time/Steps": 9, "Output/Field interval": 0},
                 EXAMPLES / "rock.prm")
    sine, cosine = np.sin(np.radians(15)), np.cos(np.radians(15))
    jaeger = (20 + 100 * cosine * (sine + 0.4 * cosine)) / (sine * (cosine - 0.4 * sine))
    times, stress = result["time"], -result["force_piston_y"] / 50
    before, after = (np.polyfit(times[rows], stress[rows], 1) for rows in ([1, 2], [-2, -1]))
    knee = np.polyval(before, np.roots(before - after)[0])
    report("rock", knee=knee, jaeger=jaeger)
    # The corners slip earlier, and the friction of the platens delays the rest.
    assert stress[np.flatnonzero(result["max_slip"])[0]] < jaeger < knee < 1.25 * jaeger
    assert after[0] < 0.7 * before[0]


def test_the_bent_laminate_has_a_beams_stiffness_and_kinks_beside_the_nose(run):
    result = run({"Time/End time": 0.8, "Time/Steps": 8, "Refinement/Levels": 1,
                  "Output/Field interval": 8}, EXAMPLES / "bending.prm")
    modulus = 171420 / (1 - 0.32**2 * 9080 / 171420)
    compliance = 20**3 / (4 * modulus) + 20 / (4 * 5 / 6 * 5290)
    assert -result["force_nose_y"][1] == pytest.approx(0.15 / compliance, rel=0.03)
    fields = result.fields()
    assert fields["points"][abs(fields["slip"]).argmax(), :2] == pytest.approx([13, 1], abs=0.5)


def test_the_fit_drops_once_before_12_mm(run):
    result = run({"Output/Field interval": 76}, EXAMPLES / "fitted.prm")
    drop, = result.summary["load_drops"]
    report("fitted", shortening=[0.18 * drop["start_time"], 0.18 * drop["end_time"]])
    assert 10.5 < 0.18 * drop["start_time"] < 0.18 * drop["end_time"] < 12
    assert drop["load_after"] < 0.8 * drop["load_before"] and result.boundaries() == 7


@pytest.mark.long
def test_the_block_kinks_on_two_ranks(run):
    result = run({"Mesh/Subdivisions": "5, 10, 2", "Time/End time": 40, "Time/Steps": 8},
                 EXAMPLES / "block.prm", ranks=2)
    assert result["max_slip"][1] < 1e-3 and result["max_slip"][-1] > 0.3
    assert result["lowest_eigenvalue"][-1] > 0
    assert result.stress[-1] < 0.85 * unkinked_stress(1 - 7.2 / 75)


def test_wavy_sheets_slip_first_where_they_are_weak(run):
    result = run({"Time/End time": 35, "Time/Steps": 14}, EXAMPLES / "wavy.prm")
    fields = result.fields(np.flatnonzero(result["max_slip"])[0])
    assert abs(fields["points"][abs(fields["slip"]).argmax(), 1] - 37.5) < 10
    assert result.stress[-1] < 0.95 * unkinked_stress(1 - 6.3 / 75)


@pytest.mark.quick
def test_the_cycle_loses_what_its_loop_encloses(run):
    result = run({"Output/Field interval": 0}, EXAMPLES / "cycle.prm")
    loop = np.trapz(result["force_right_y"][20:], result["displacement_right_y"][20:])
    assert loop == pytest.approx(result["dissipation"][-1] - result["dissipation"][20], rel=5e-3)
    assert loop > 30


def test_the_pin_does_not_slip(run):
    fields = run({"Time/End time": 20, "Time/Steps": 8}, EXAMPLES / "inclusion.prm").fields()
    distance = np.linalg.norm(fields["points"][:, :2] - [17, 45], axis=1)
    assert not fields["slip"][distance < 5.5].any() and abs(fields["slip"]).max() > 0.1
