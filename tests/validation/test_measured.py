"""The cases of the published series. rerun.py has them all."""
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "source" / "python"))
from kinkband import run  # noqa: E402
from kinkband.running.solver import Solver  # noqa: E402

from predictions import CASES, settings_of  # noqa: E402
from series import SERIES  # noqa: E402


@pytest.mark.parametrize("series", SERIES, ids=lambda series: series.case)
def test_each_case_is_valid_and_fits_at_most_two_specimens(series):
    Solver(CASES / f"{series.case}.prm", {}).validate(settings_of(series.specimens[-1].constants))
    assert sum(specimen.is_fitted for specimen in series.specimens) <= 2


@pytest.mark.long
def test_the_open_hole_has_the_dimensions_of_the_coupon(tmp_path):
    first_step = {"Time/End time": 0.001, "Time/Steps": 1, "Refinement/Levels": 0}
    areas = run(CASES / "open-hole.prm", first_step, tmp_path).summary["boundary_areas"]
    assert areas["top"] == pytest.approx(38.1 * 4 * 0.183)
    assert areas["left"] == pytest.approx(38.1 * 76.2 - np.pi * 6.35**2 / 4, rel=1e-6)


@pytest.mark.long
def test_the_moulded_glass_is_predicted_to_a_tenth(tmp_path):
    errors = [run(CASES / "moulded-glass.prm", settings_of(each.constants), tmp_path).failure
              / each.measured - 1 for each in SERIES[0].specimens if not each.is_fitted]
    assert len(errors) == 4 and np.abs(errors).mean() <= 0.1
