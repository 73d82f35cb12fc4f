"""The pictures that the report's slider moves through."""
import base64
import io
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation
from PIL import Image

from ..arrays import Floats
from ..page import Slide, Slider
from ..results.layers import deform_lines
from ..results.load_curve import LoadCurve
from ..results.run import Frame, Run
from ..results.section import read_section
from ..units import Units, spaced
from .body_view import add_colour_bar, colour_scale, draw_walls, panel_grid, view_bounds
from .history_figures import load_figure
from .wording import load_text

DOTS_PER_INCH = 110


def make_slider(run: Run, curve: LoadCurve, frames: list[Frame], layers: Floats, units: Units,
                start_time: float) -> Slider:
    figure = load_figure(run, curve, units)
    curve_picture = _encoded(_drawn(figure))
    to_figure = figure.axes[0].transData + figure.transFigure.inverted()
    slides = []
    for frame, picture in zip(frames, _slip_pictures(run, frames, layers, units)):
        travel, load = (float(np.interp(frame.time, run.column("time"), values)) + 0.0
                        for values in (curve.displacement, curve.load))
        label = (f"Time {frame.time:.4g}{spaced(units.time)}: "
                 f"displacement {travel:.4g}{spaced(units.length)}, load "
                 f"{load_text(load, curve, units, run.dimension, 4)}")
        slides.append(Slide(label, picture, *to_figure.transform((travel, load))))
    start = int(np.argmin([abs(frame.time - start_time) for frame in frames]))
    return Slider(curve_picture, slides, start)


def _slip_pictures(run: Run, frames: list[Frame], layers: Floats, units: Units) -> list[str]:
    """All have the same axes and colours, so those are drawn only once."""
    sections = [read_section(frame) for frame in (frames[0], frames[len(frames) // 2], frames[-1])]
    figure, (axes,) = panel_grid(sections[0], 1, units)
    scale = colour_scale(run.column("max_slip"), symmetric=True)
    add_colour_bar(axes, scale).set_ylabel("Slip γ")
    corners = np.concatenate([view_bounds(section) for section in sections])
    margin = 0.03 * np.ptp(corners, axis=0)
    across, up = np.transpose([corners.min(axis=0) - margin, corners.max(axis=0) + margin])
    axes.set(xlim=across, ylim=up)
    _drawn(figure)
    background = figure.canvas.copy_from_bbox(figure.bbox)

    pictures = []
    for frame in frames:
        section = read_section(frame)
        draw_walls(axes, section)
        axes.tripcolor(Triangulation(*section.deformed_points.T, section.triangles),
                       section.values["slip"], shading="gouraud", cmap=scale.cmap, norm=scale.norm)
        axes.plot(*deform_lines(section, layers).T, color="black", linewidth=0.4)
        figure.canvas.restore_region(background)
        for artist in [*axes.collections, *axes.lines]:
            axes.draw_artist(artist)
            artist.remove()
        pictures.append(_encoded(figure.canvas.buffer_rgba()))
    return pictures


def _drawn(figure: Figure) -> Any:
    figure.set_dpi(DOTS_PER_INCH)
    canvas = FigureCanvasAgg(figure)
    # With a fixed aspect the layout takes several passes to make room for all labels.
    for _ in range(3):
        figure.get_layout_engine().execute(figure)
    canvas.draw()
    return figure.canvas.buffer_rgba()


def _encoded(pixels: Any) -> str:
    """A palette keeps a hundred pictures within a few megabytes."""
    stream = io.BytesIO()
    image = Image.fromarray(np.asarray(pixels)).convert("RGB")
    image.quantize(method=Image.Quantize.FASTOCTREE).save(stream, "PNG")
    return base64.b64encode(stream.getvalue()).decode()
