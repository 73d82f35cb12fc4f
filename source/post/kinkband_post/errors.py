"""Failures that are reported as one message, without a traceback."""


class InputError(Exception):
    """A mistake in what the user supplied. The exit status is 2."""


class ToolError(Exception):
    """Another program is missing or has failed. The exit status is 1."""
