"""Each case in parameters/ shows what its first lines promise."""
import sys

import numpy as np
import pytest

from closed_forms import unkinked_stress
from harness import EXAMPLES, ROOT, report

sys.path.insert(0, str(ROOT / "source" / "python"))
from kinkband.bands import analyse_bands  # noqa: E402


def test_every_example_is_run_by_some_test():
    tests = "".join(file.read_text() for file in (ROOT / "tests" / "verification").glob("*.py"))
    assert [case.name for case in EXAMPLES.glob("*.prm") if f'"{case.name}"' not in tests] == []


def test_accurate(run):
    result = run({"Time/End time": 10, "Time/Steps": 2}, EXAMPLES / "accurate.prm")
    assert 0.18 * result.summary["onset_time"] == pytest.approx(1.556, rel=3e-3)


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


def test_the_fit_drops_once_before_12_mm(run):
    result = run({"Output/Field interval": 76}, EXAMPLES / "fitted.prm")
    drop, = result.summary["load_drops"]
    report("fitted", shortening=[0.18 * drop["start_time"], 0.18 * drop["end_time"]])
    assert 10.5 < 0.18 * drop["start_time"] < 0.18 * drop["end_time"] < 12
    assert drop["load_after"] < 0.8 * drop["load_before"] and result.boundaries() == 7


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
