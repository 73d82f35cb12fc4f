"""The list of commands."""
from argparse import ArgumentParser

from .commands import compare, ensemble, field, fit, render, report, study
from .options import Parser

COMMANDS = {"report": report, "render": render, "compare": compare, "study": study,
            "fit": fit, "ensemble": ensemble, "field": field}


def make_parser() -> ArgumentParser:
    parser = Parser(prog="kinkband-post", description="Look at the results of kinkband, and fit "
                    "it to measurements.",
                    epilog="Exit status: 0 done, 2 bad input, 1 anything else.")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=command.__doc__, description=command.__doc__)
        command.add_arguments(subparser)
        subparser.set_defaults(action=command.execute)
    return parser
