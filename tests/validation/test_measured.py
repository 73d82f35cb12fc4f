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
def test_the_moulded_glass_is_predicted_to_a_tenth(tmp_path):
    errors = [run(CASES / "moulded-glass.prm", settings_of(each.constants), tmp_path).failure
              / each.measured - 1 for each in SERIES[0].specimens if not each.is_fitted]
    assert len(errors) == 4 and np.abs(errors).mean() <= 0.1
