"""kinkband-post render."""
from argparse import ArgumentParser, Namespace

from kinkband.errors import InputError
from kinkband.render.pictures import render
from kinkband.render.pvpython import find_pvpython
from kinkband.results.run import read_run

from .. import options

SMALLEST_HEIGHT, LARGEST_HEIGHT = 200, 8000


def add_arguments(parser: ArgumentParser) -> None:
    options.add_result_folder(parser, "render")
    options.add_field_view(parser)
    parser.add_argument("--height", metavar="PIXELS", type=options.positive_integer, default=900,
                        help="the height of the pictures (default: 900)")
    parser.add_argument("--frames", metavar="N", type=options.positive_integer, default=100,
                        help="the most frames in the animation (default: 100)")
    parser.add_argument("--pvpython", metavar="PROGRAM",
                        help="ParaView's Python (default: pvpython on PATH)")


def execute(arguments: Namespace) -> None:
    if not SMALLEST_HEIGHT <= arguments.height <= LARGEST_HEIGHT:
        raise InputError(f"--height must be from {SMALLEST_HEIGHT} to {LARGEST_HEIGHT} pixels.")
    run = read_run(arguments.directory)
    frame = run.frame_at(arguments.time)
    pvpython = find_pvpython(arguments.pvpython)
    folder = options.output_folder(arguments).resolve()
    render(run, frame, folder, options.units_for(run, arguments), pvpython, arguments.height,
           arguments.layers, arguments.frames)
    print(f"Stills and animation.gif: {folder}\nParaView state: {folder / 'state.pvsm'}")
