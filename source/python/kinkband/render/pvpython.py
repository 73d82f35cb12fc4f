"""Finds ParaView's interpreter and runs the scene script in it."""
import json
import os
import shutil
import subprocess
import tempfile
import sys
from pathlib import Path
from typing import Any, Optional

from ..errors import InputError, ToolError

SCENE_SCRIPT = Path(__file__).with_name("scene.py")


def find_pvpython(named: Optional[str]) -> str:
    program = shutil.which(named or "pvpython")
    if program:
        return program
    if named:
        raise InputError(f"--pvpython {named} is not a program.")
    raise ToolError("render needs ParaView, and its pvpython is not on PATH.\n"
                    "  On Debian or Ubuntu: apt install paraview python3-paraview xvfb xauth "
                    "libgl1-mesa-dri\n  Or name it with --pvpython. "
                    "kinkband-post report draws the fields without ParaView.")


def run_scene(pvpython: str, job: dict[str, Any], log: Path) -> None:
    """The job travels as JSON, so that no name is ever read as code or as an option."""
    command = [pvpython, "--disable-registry", "--force-offscreen-rendering", str(SCENE_SCRIPT)]
    advice = ""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        if shutil.which("xvfb-run"):
            # ParaView connects several times, and fails if the server is just resetting.
            command = ["xvfb-run", "--auto-servernum",
                       "--server-args=-screen 0 1280x1024x24 -noreset", *command]
        else:
            # Builds of ParaView on OSMesa or EGL need no display, so it is worth a try.
            advice = "\n  There is no display. Install xvfb and xauth, which provide one."
    with tempfile.NamedTemporaryFile("w", suffix=".json") as job_file, log.open("w") as stream:
        json.dump(job, job_file)
        job_file.flush()
        status = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=stream,
                                stderr=subprocess.STDOUT,
                                env={**os.environ, "KINKBAND_RENDER_JOB": job_file.name})
    if status.returncode:
        raise ToolError(f"ParaView ended with status {status.returncode}; see {log}.{advice}")
    # ParaView carries on after a filter has failed, and leaves it out of the pictures.
    if "ERR|" in log.read_text(errors="replace"):
        raise ToolError(f"ParaView reported errors, so its pictures may be incomplete; see {log}.")
