import itertools

import pytest

from harness import solve


@pytest.fixture
def run(tmp_path):
    """run(settings) solves the case that these settings make of the defaults."""
    empty = tmp_path / "empty.prm"
    empty.touch()
    numbers = itertools.count()

    def run_case(settings, case=empty, **options):
        return solve(case, tmp_path / f"run-{next(numbers)}", settings, **options)

    return run_case
