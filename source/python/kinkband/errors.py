"""Failures that the commands report as one message, without a traceback."""
from pathlib import Path
from typing import Optional


class KinkbandError(Exception):
    """The base of all errors of this package."""


class InputError(KinkbandError):
    """A mistake in what the user supplied. The commands exit with status 2."""


class ToolError(KinkbandError):
    """Another program is missing or has failed. The commands exit with status 1."""


class SolverError(ToolError):
    """A run has ended early. The text is the solver's message."""

    def __init__(self, message: str, status: int = 1, folder: Optional[Path] = None) -> None:
        super().__init__(message)
        self.status = status
        """The solver's exit status: 3 if a step could not be solved."""
        self.folder = folder
        """Holds the steps that were solved, for `kinkband.load`."""
