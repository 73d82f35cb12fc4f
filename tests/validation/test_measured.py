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

TITLED = {series.title: series for series in SERIES}


def errors_of(series, folder):
    return [run(CASES / f"{each.case}.prm", settings_of(each.constants), folder).failure
            / each.measured - 1 for each in series.specimens
            if not (each.is_fitted or each.is_modulus)]


@pytest.mark.parametrize("title", TITLED)
def test_each_case_is_valid_and_fits_at_most_two_specimens(title):
    series = TITLED[title]
    for case, specimen in {each.case: each for each in series.specimens}.items():
        constants = {**series.one_resistance, **series.untuned, **specimen.constants}
        Solver(CASES / f"{case}.prm", {}).validate(settings_of(constants))
    assert sum(specimen.is_fitted for specimen in series.specimens) <= 2


@pytest.mark.long
def test_the_open_hole_has_the_dimensions_of_the_coupon(tmp_path):
    first_step = {"Time/End time": 0.001, "Time/Steps": 1, "Refinement/Levels": 0}
    areas = run(CASES / "open-hole.prm", first_step, tmp_path).summary["boundary_areas"]
    assert areas["top"] == pytest.approx(38.1 * 4 * 0.183)
    assert areas["left"] == pytest.approx(38.1 * 76.2 - np.pi * 6.35**2 / 4, rel=1e-6)


@pytest.mark.long
@pytest.mark.parametrize("title, limit", [("Thor", 0.07), ("moulded glass", 0.1)])
def test_the_mean_error_of_a_series(tmp_path, title, limit):
    errors = errors_of(TITLED[title], tmp_path)
    assert len(errors) == 4 and np.abs(errors).mean() <= limit
