"""kinkband-post mesh."""
from argparse import ArgumentParser, Namespace
from pathlib import Path

from kinkband.meshes.conversion import convert_mesh


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE", type=Path, help="known by its suffix")
    parser.add_argument("--output", metavar="DECK", type=Path,
                        help="the file to write (default: FILE with the suffix .inp)")


def execute(arguments: Namespace) -> None:
    print(convert_mesh(arguments.source, arguments.output or arguments.source.with_suffix(".inp")))
