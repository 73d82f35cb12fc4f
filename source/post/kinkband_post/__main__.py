"""Runs one command and turns its errors into a message and an exit status."""
import os
import sys
from typing import Optional, Sequence

DEBIAN_PACKAGES = ("python3-numpy python3-scipy python3-matplotlib python3-meshio python3-jinja2 "
                   "python3-h5py python3-png python3-tifffile python3-netcdf4")


def main(argv: Optional[Sequence[str]] = None) -> int:
    try:
        return _execute(argv)
    except ModuleNotFoundError as error:
        return _fail(f"{sys.executable} lacks the module {error.name}.\n"
                     f"  On Debian or Ubuntu: apt install {DEBIAN_PACKAGES}", 1)
    except MemoryError:
        return _fail("out of memory.\n  Give fewer points, or allow the process more.", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 1)


def _execute(argv: Optional[Sequence[str]]) -> int:
    # Imported here so that a missing library gets a message too.
    from kinkband.errors import InputError, ToolError

    from .command_line import make_parser

    try:
        words = sys.argv[1:] if argv is None else argv
        arguments = make_parser(words).parse_args(words)
        arguments.action(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), 2)
    except (ToolError, OSError) as error:
        return _fail(str(error), 1)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"kinkband-post: {message}", file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:  # Python would fail on it again as it exits, with a status of its own.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


if __name__ == "__main__":
    sys.exit(main())
