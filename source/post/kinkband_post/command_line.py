"""The list of commands."""
import importlib
from argparse import ArgumentParser
from typing import Sequence

from .options import Parser

COMMANDS = {
    "report": "Write an HTML report with figures and a table of the bands.",
    "render": "Make stills, an animation and a state file with ParaView.",
    "compare": "Lay a measured load curve or displacement field over the simulated one.",
    "study": "Run a case over meshes, time steps or parameters, for its convergence or a chart.",
    "assumptions": "Vary the values that a case only assumes, and draw which of them matter.",
    "fit": "Fit parameters of a case to measured curves, strengths and displacement fields.",
    "ensemble": "Run many seeds of a random field, and give the strength's scatter and B-basis.",
    "field": "Convert a NumPy array or an image into a table for a Field subsection.",
    "mesh": "Convert a mesh from VTK, MED, Exodus, XDMF, Nastran or another of meshio's formats.",
}


def make_parser(words: Sequence[str]) -> ArgumentParser:
    """Only the command that the words name is loaded, since its libraries take seconds."""
    parser = Parser(prog="kinkband-post", description="Look at the results of kinkband, and fit "
                    "it to measurements.",
                    epilog="Exit status: 0 done, 2 bad input, 1 anything else.")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name in words[:1]:
            command = importlib.import_module(f".commands.{name}", __package__)
            command.add_arguments(subparser)
            subparser.set_defaults(action=command.execute)
    return parser
