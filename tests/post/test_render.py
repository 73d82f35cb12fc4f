"""Pictures from the real ParaView."""
import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import synthetic
from kinkband_post.__main__ import main

pytestmark = pytest.mark.skipif(not shutil.which("pvpython") and os.environ.get("CI") != "true",
                                reason="ParaView is not installed")

OPEN_STATE = """
import os
from paraview import simple
simple.LoadState(os.environ["STATE"])
view, = simple.GetRenderViews()
for name in ("Deformed body", "Layers"):
    source = simple.FindSource(name)
    source.UpdatePipeline(view.ViewTime)
    print(name, "top", round(source.GetDataInformation().GetBounds()[3]),
          "visible", simple.GetDisplayProperties(source, view).Visibility)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    run = synthetic.write_run(tmp_path_factory.mktemp("render") / "a <b> & 'c' \"é\"",
                              synthetic.hanging_pieces(4, 30), synthetic.waves(3))
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("DISPLAY", raising=False)
        assert main(["render", str(run), "--height", "300", "--layers", "4"]) == 0
    return run / "render"


def body_in(path):
    """The pixels of the body, without the time above it and the colour bar beside it."""
    pixels = np.asarray(Image.open(path).convert("RGB"), dtype=int)
    pixels = pixels[:, :int(0.8 * pixels.shape[1])]
    filled = pixels.min(axis=2) < 245
    rows = filled.sum(axis=1) > 0.8 * filled.sum(axis=1).max()
    return pixels[rows][:, filled[rows].mean(axis=0) > 0.8]


def runs_of(values):
    return [value for value, before in zip(values, [None, *values]) if value != before]


def test_the_still_shows_bands_and_layers_on_the_deformed_body(folder):
    body = body_in(folder / "slip.png")
    assert body.shape[0] / body.shape[1] == approx(57 / 42, rel=0.02)
    redness = (body[..., 0] - body[..., 2]).mean(axis=1)
    assert runs_of(np.sign(redness[np.abs(redness) > 30]).tolist()) == [-1, 1, -1, 1]
    # A sixth of the way down the slip vanishes, so that only the layers are dark.
    dark = body[len(body) // 6].max(axis=1) < 180
    assert runs_of(dark.tolist()).count(True) == 4


def test_the_animation_follows_the_shortening(folder):
    heights = np.array([len(body_in(path)) for path in sorted(folder.glob("frames/*.png"))])
    assert heights / heights[0] == approx([1, 66 / 75, 57 / 75], abs=0.01)
    assert Image.open(folder / "animation.gif").n_frames == 3


def test_the_state_opens_at_the_last_time(folder, tmp_path):
    (tmp_path / "open.py").write_text(OPEN_STATE)
    result = subprocess.run(["xvfb-run", "-a", "-s", "-screen 0 1280x1024x24 -noreset",
                             "pvpython", "--disable-registry", "open.py"],
                            cwd=tmp_path, env={**os.environ, "STATE": str(folder / "state.pvsm")},
                            capture_output=True, text=True, check=True)
    assert "Deformed body top 57 visible 1\nLayers top 57 visible 1" in result.stdout
