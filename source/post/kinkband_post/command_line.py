"""The list of commands."""
from argparse import ArgumentParser
from typing import NoReturn

from .compare import command as compare
from .errors import InputError
from .field import command as field
from .render import command as render
from .report import command as report
from .study import command as study

COMMANDS = {"report": report, "render": render, "compare": compare, "study": study,
            "field": field}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n  See {self.prog} --help.")


def make_parser() -> ArgumentParser:
    parser = _Parser(prog="kinkband-post", description="Look at the results of kinkband.",
                     epilog="Exit status: 0 done, 2 bad input, 1 anything else.")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=command.__doc__, description=command.__doc__)
        command.add_arguments(subparser)
        subparser.set_defaults(action=command.execute)
    return parser
