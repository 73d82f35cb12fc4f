"""Make stills, an animation and a state file with ParaView."""
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np
from PIL import Image

from .. import options
from ..errors import InputError, ToolError
from ..results.run import read_run
from ..results.section import read_section
from ..units import UNIT_SYSTEMS
from .pvpython import find_pvpython, run_scene
from .staging import FRONT_FACE, describe_scene, write_layers

SMALLEST_HEIGHT, LARGEST_HEIGHT = 200, 8000
FRAME_MILLISECONDS, LAST_FRAME_MILLISECONDS = 100, 1500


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
    section = read_section(frame, FRONT_FACE)
    scene = describe_scene(run, frame, section, arguments.height, UNIT_SYSTEMS[arguments.units])

    folder = options.output_folder(arguments).resolve()
    write_layers(folder / "layers.vtu", section, arguments.layers)
    for stale in options.make_folder(folder / "frames").glob("frame-" + 4 * "[0-9]" + ".png"):
        stale.unlink()
    # Counted from the end, so that a single frame is the last one.
    chosen = np.unique(np.linspace(len(run.frames) - 1, 0, min(arguments.frames, len(run.frames)))
                       .round().astype(int))
    frames = {str(folder / "frames" / f"frame-{number:04}.png"): run.frames[index].time
              for number, index in enumerate(chosen)}
    log = folder / "paraview.log"
    run_scene(pvpython, {**scene, "folder": str(folder), "layers": str(folder / "layers.vtu"),
                         "frames": frames}, log)

    if not all(Path(path).exists() for path in frames):
        raise ToolError(f"ParaView wrote no pictures; see {log}.")
    _write_animation(list(frames), folder / "animation.gif")
    print(f"Stills and animation.gif: {folder}\nParaView state: {folder / 'state.pvsm'}")


def _write_animation(pictures: list[str], path: Path) -> None:
    images = (Image.open(picture).convert("RGB").quantize(method=Image.FASTOCTREE)
              for picture in pictures)
    durations = [FRAME_MILLISECONDS] * (len(pictures) - 1) + [LAST_FRAME_MILLISECONDS]
    next(images).save(path, save_all=True, append_images=images, loop=0,
                      duration=durations if len(pictures) > 1 else durations[0])
