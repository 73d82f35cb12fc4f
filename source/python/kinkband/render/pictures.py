"""The stills, the animation and the state file of a run."""
from pathlib import Path

from PIL import Image

from ..errors import ToolError
from ..files import make_folder
from ..results.run import Frame, Run, spread_frames
from ..results.section import read_section
from ..units import Units
from .pvpython import run_scene
from .staging import FRONT_FACE, describe_scene, write_layers

FRAME_MILLISECONDS, LAST_FRAME_MILLISECONDS = 100, 1500


def render(run: Run, still: Frame, folder: Path, units: Units, pvpython: str, height: int,
           n_layers: int, n_frames: int) -> None:
    section = read_section(still, FRONT_FACE)
    scene = describe_scene(run, still, section, height, units)
    write_layers(folder / "layers.vtu", section, n_layers)
    for stale in make_folder(folder / "frames").glob("frame-" + 4 * "[0-9]" + ".png"):
        stale.unlink()
    frames = {str(folder / "frames" / f"frame-{number:04}.png"): frame.time
              for number, frame in enumerate(spread_frames(run.frames, n_frames))}
    log = folder / "paraview.log"
    run_scene(pvpython, {**scene, "folder": str(folder), "layers": str(folder / "layers.vtu"),
                         "frames": frames}, log)

    if not all(Path(path).exists() for path in frames):
        raise ToolError(f"ParaView wrote no pictures; see {log}.")
    _write_animation(list(frames), folder / "animation.gif")


def _write_animation(pictures: list[str], path: Path) -> None:
    images = (Image.open(picture).convert("RGB").quantize(method=Image.FASTOCTREE)
              for picture in pictures)
    durations = [FRAME_MILLISECONDS] * (len(pictures) - 1) + [LAST_FRAME_MILLISECONDS]
    next(images).save(path, save_all=True, append_images=images, loop=0,
                      duration=durations if len(pictures) > 1 else durations[0])
