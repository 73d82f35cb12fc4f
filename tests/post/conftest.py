import os
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "source" / folder) for folder in ("post", "python")]
os.environ.setdefault("KINKBAND_MPIEXEC", "mpirun --allow-run-as-root --oversubscribe")

from kinkband_post.__main__ import main  # noqa: E402


@pytest.fixture
def post(capsys):
    """Runs kinkband-post in this process, which saves importing its libraries each time."""
    def run(*arguments, status=0):
        actual = main([str(argument) for argument in arguments])
        output = capsys.readouterr()
        assert actual == status, output.err
        return output.err if status == 2 else output.out + output.err
    return run


@pytest.fixture(scope="session")
def programs():
    return SimpleNamespace(
        solver=os.environ.get("KINKBAND", str(ROOT / "build" / "kinkband")),
        launcher=os.environ.get("KINKBAND_POST", str(ROOT / "build" / "kinkband-post")),
        mpiexec=shlex.split(os.environ["KINKBAND_MPIEXEC"]),
        compression=str(ROOT / "parameters" / "compression.prm"))
