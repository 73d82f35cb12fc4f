"""Runs examples into output/, unless they are there, and draws the manual's pictures of them."""
import io
import sys
from functools import partial
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
sys.path.insert(0, str(ROOT / "source" / "python"))

import kinkband  # noqa: E402
from kinkband.figures import new_figure  # noqa: E402
from kinkband.report.body_view import add_colour_bar, colour_scale, draw_field  # noqa: E402
from kinkband.report.plate_figures import crush_figure  # noqa: E402
from kinkband.results.layers import trace_layers  # noqa: E402
from kinkband.results.limit_points import LimitPoints  # noqa: E402
from kinkband.results.section import read_section  # noqa: E402
from kinkband.units import units_of  # noqa: E402

EXAMPLES = ["coupon", "wrinkle", "laminate", "open_hole", "bending", "rock", "micropillar",
            "block", "wavy", "inclusion", "cycle"]
FLAT = {"bending", "cycle"}


def result_of(name: str, case: Optional[str] = None,
              concept: Optional[str] = None) -> kinkband.Result:
    folder = ROOT / "output" / name
    if folder.exists():
        return kinkband.load(folder)
    return kinkband.run(ROOT / "parameters" / f"{case or name}.prm",
                        {"Solver/Solution concept": concept} if concept else {}, folder)


def draw_curve(axes: Axes, result: kinkband.Result, as_stress: bool = True, **style: str) -> None:
    curve = result.load_curve()
    _, travel, load = zip(*(row for part in LimitPoints(result, curve).stretches() for row in part))
    area = curve.area if as_stress and curve.area else 1
    axes.plot(travel, [value / area for value in load], **style)
    axes.set(xlabel="Displacement (mm)",
             ylabel="Nominal stress (MPa)" if as_stress else "Load (N for each mm of width)")
    axes.grid(alpha=0.25)


def draw_slip(all_axes: list[Axes], result: kinkband.Result, times: list[Optional[float]],
              n_layers: int = 20) -> None:
    sections = [read_section(result.frame_at(time)) for time in times]
    scale = colour_scale(sections[-1].values["slip"], symmetric=True)
    for axes, section in zip(all_axes, sections):
        draw_field(axes, section, section.values["slip"].clip(*scale.get_clim()), scale,
                   trace_layers(section, n_layers))
        axes.set(aspect="equal")
        axes.set_axis_off()
    add_colour_bar(all_axes[-1], scale).set_ylabel("Slip γ")


def save(figure: Figure, name: str) -> None:
    stream = io.BytesIO()
    figure.savefig(stream, dpi=110)
    picture = Image.open(stream).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    picture.save(HERE / f"{name}.png", optimize=True)


def experiment() -> None:
    figure, result = new_figure(10, 3.3), result_of("experiment")
    *bodies, curve = figure.subplots(1, 4, width_ratios=[1, 1, 1, 2.4])
    travels = [3, 7.5, 12]
    draw_slip(bodies, result, [travel / 0.075 for travel in travels])
    for axes, travel in zip(bodies, travels):
        axes.set(title=f"{travel:g} mm", ylim=(-5, 78), xlim=(-5, 47))
    draw_curve(curve, result)
    save(figure, "experiment")


def concepts() -> None:
    figure = new_figure(6, 3.8)
    axes = figure.subplots()
    draw_curve(axes, result_of("local", "compression", concept="local"), label="local, perfect")
    for name, label in (("compression", "stable"), ("energetic", "energetic"),
                        ("fitted", "local, fitted")):
        draw_curve(axes, result_of(name), label=label, linestyle="--" if name == "fitted" else "-")
    axes.legend()
    save(figure, "concepts")


def slate() -> None:
    figure, angles = new_figure(6, 3.8), np.linspace(0, 90, 361)
    axes = figure.subplots()
    c, s, rise = np.cos(np.radians(angles)), np.sin(np.radians(angles)), np.tan(np.radians(62.5))
    for pressure in (100, 30, 5):
        sliding = (20 + pressure * c * (s + 0.4 * c)) / np.maximum(s * (c - 0.4 * s), 1e-9)
        axes.plot(angles, np.minimum(sliding, 90 * rise + pressure * rise**2), ":", color="black")
        axes.plot(angles[::20], [
            kinkband.run(ROOT / "parameters" / "slate.prm",
                         {"Material/Misalignment": angle, "Constant confinement/Value": pressure},
                         ROOT / "output" / "slate" / f"{pressure}-{angle}").failure
            for angle in angles[::20]], "o", label=f"confined by {pressure} MPa")
    axes.set(xlabel="Angle between the foliation and the load (°)", ylabel="Failure (MPa)",
             ylim=(0, None), xticks=range(0, 91, 15))
    axes.legend(loc="lower right")
    axes.grid(alpha=0.25)
    save(figure, "slate")


def cycles() -> None:
    figure, result = new_figure(7.5, 4.2), result_of("coupon")
    mesh, body = figure.subplots(1, 2)
    points = result.fields(0)["points"]
    # A Q2 cell is written as four, so every second line of nodes is an edge.
    xs, ys = (np.unique(points[:, axis].round(9))[::2] for axis in (0, 1))
    mesh.vlines(xs, ys[0], ys[-1], color="black", linewidth=0.4)
    mesh.hlines(ys, xs[0], xs[-1], color="black", linewidth=0.4)
    mesh.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)", xlim=(0, 1), ylim=(0, 2))
    draw_slip([body], result, [None])
    save(figure, "cycles")


def plate(name: str) -> None:
    result = result_of(name)
    before_peak = result.frames_around(result.summary["ultimate"]["time"])[0]
    frames = {"Just before the highest load": before_peak, "After it": result.frames[-1]}
    save(crush_figure({title: read_section(frame) for title, frame in frames.items()},
                      units_of(result)), name)


def example(name: str) -> None:
    is_flat = name in FLAT
    figure, result = new_figure(7.5, 4.2 if is_flat else 3.3), result_of(name)
    body, curve = (figure.subplots(2, 1) if is_flat
                   else figure.subplots(1, 2, width_ratios=[1, 1.5]))
    draw_slip([body], result, [None], 6 if name == "bending" else 20)
    draw_curve(curve, result, as_stress=name != "bending")
    save(figure, name)


if __name__ == "__main__":
    special = {"experiment": experiment, "concepts": concepts, "slate": slate, "cycles": cycles,
               **{name: partial(plate, name) for name in ("notched", "two_holes")}}
    for wanted in sys.argv[1:] or [*special, *EXAMPLES]:
        special[wanted]() if wanted in special else example(wanted)
