"""The pictures that the report's slider moves through."""
import base64
import io
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..arrays import Floats
from ..page import Slide, Slider, SliderPlan
from ..results.load_curve import LoadCurve
from ..results.run import Frame, Run
from ..results.section import read_section
from ..units import Units, spaced
from ..workers import count_cores
from .body_view import add_colour_bar, colour_scale, common_bounds, draw_field, panel_grid
from .history_figures import load_figure
from .wording import load_text

DOTS_PER_INCH = 110
LEAST_FRAMES_OF_A_JOB = 20


def plan_slider(run: Run, curve: LoadCurve, frames: list[Frame], layers: Floats, units: Units,
                start_time: float) -> SliderPlan:
    n_parts = min(count_cores(), -(-len(frames) // LEAST_FRAMES_OF_A_JOB))
    parts = [[frames[index] for index in part]
             for part in np.array_split(range(len(frames)), n_parts)]
    places = [[float(np.interp(frame.time, run.column("time"), values)) + 0.0
               for values in (curve.displacement, curve.load)] for frame in frames]

    def draw_curve() -> tuple[str, Floats]:
        figure = load_figure(run, curve, units)
        picture = _encoded(_drawn(figure))
        return picture, (figure.axes[0].transData + figure.transFigure.inverted()).transform(places)

    def assemble(outcomes: list[Any]) -> Slider:
        *pictures, (curve_picture, markers) = outcomes
        labels = (f"Time {frame.time:.4g}{spaced(units.time)}: "
                  f"displacement {travel:.4g}{spaced(units.length)}, load "
                  f"{load_text(load, curve, units, run.dimension, 4)}"
                  for frame, (travel, load) in zip(frames, places))
        start = int(np.argmin([abs(frame.time - start_time) for frame in frames]))
        return Slider(curve_picture, [Slide(label, picture, *marker) for label, picture, marker
                                      in zip(labels, chain(*pictures), markers)], start)

    return SliderPlan([*(partial(_slip_pictures, run, frames, part, layers, units)
                         for part in parts), draw_curve], assemble)


def _slip_pictures(run: Run, frames: list[Frame], part: list[Frame], layers: Floats,
                   units: Units) -> list[str]:
    """Those of a part of the frames. All have the same axes and colours, which are drawn once."""
    sections = [read_section(frame) for frame in (frames[0], frames[len(frames) // 2], frames[-1])]
    figure, (axes,) = panel_grid(sections[0], 1, units)
    scale = colour_scale(run.column("max_slip"), symmetric=True)
    add_colour_bar(axes, scale).set_ylabel("Crush γ" if run.summary.get("plate") else "Slip γ")
    low, high = common_bounds(sections)
    across, up = np.transpose([low - 0.03 * (high - low), high + 0.03 * (high - low)])
    axes.set(xlim=across, ylim=up)
    _drawn(figure)
    background = figure.canvas.copy_from_bbox(figure.bbox)

    pictures = []
    for frame in part:
        section = read_section(frame)
        draw_field(axes, section, section.values["slip"], scale, layers)
        figure.canvas.restore_region(background)
        for artist in sorted([*axes.collections, *axes.lines], key=Artist.get_zorder):
            axes.draw_artist(artist)
            artist.remove()
        pictures.append(_encoded(figure.canvas.buffer_rgba()))
    return pictures


def _drawn(figure: Figure) -> Any:
    figure.set_dpi(DOTS_PER_INCH)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return figure.canvas.buffer_rgba()


def _encoded(pixels: Any) -> str:
    """A palette keeps a hundred pictures within a few megabytes."""
    stream = io.BytesIO()
    image = Image.fromarray(np.asarray(pixels)).convert("RGB")
    image.quantize(method=Image.Quantize.FASTOCTREE).save(stream, "PNG", compress_level=3)
    return base64.b64encode(stream.getvalue()).decode()
