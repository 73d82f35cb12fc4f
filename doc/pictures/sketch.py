"""Draws the manual's schematic pictures. They show no results, so nothing is run."""
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Polygon

from draw import save
from kinkband.figures import BLUE, GREEN, RED, new_figure

Point = tuple[float, float]
LAYER: dict[str, Any] = {"color": "0.45", "linewidth": 0.7}


def bare(axes: Axes) -> Axes:
    axes.set(aspect="equal")
    axes.set_axis_off()
    return axes


def arrow(axes: Axes, start: Any, end: Any, colour: str = "black", style: str = "-|>") -> None:
    axes.annotate("", end, start, annotation_clip=False, arrowprops={
        "arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0})


def label(axes: Axes, place: Any, text: str, colour: str = "black", **style: Any) -> None:
    axes.text(*place, text, **{"ha": "center", "va": "center", "color": colour, **style})


def dimension(axes: Axes, start: Point, end: Point, text: str, offset: Point) -> None:
    arrow(axes, start, end, BLUE, "<|-|>")
    label(axes, np.add(start, end) / 2 + offset, text, BLUE,
          bbox={"facecolor": "white", "linewidth": 0, "pad": 1})


def slip_axes() -> None:
    """A block of three plies as it is, and under each of the three slips."""
    figure = new_figure(9, 2)
    s, m, t = np.eye(3)
    # The page shows s to the right and m upwards, so t = m × s points into it.
    page = np.array([[1, 0], [0, 1], [0.55, 0.4]])
    panels = {"The axes": (s, m, 0), "γ12: along s, between the layers": (s, m, 0.6),
              "γ13: along s, within the layers": (s, t, 0.6),
              "γ32: across s, between the layers": (t, m, 0.9)}
    for axes, (title, (way, normal, slip)) in zip(figure.subplots(1, 4), panels.items()):
        def drawn(*points: Any) -> Any:
            return (np.array(points) @ (np.eye(3) + slip * np.outer(normal, way))) @ page

        length, height, width = 2 * s, 0.9 * m, 1.2 * t
        for corner, a, b, shade in ((0 * s, length, height, "#dbe9f6"),
                                    (height, length, width, "#eef4fa"),
                                    (length, width, height, "#c4d8ec")):
            axes.add_patch(Polygon(drawn(corner, corner + a, corner + a + b, corner + b),
                                   facecolor=shade, edgecolor="black", linewidth=0.8))
        for level in (height / 3, 2 * height / 3):
            axes.plot(*drawn(level, level + length, level + length + width).T, "k", linewidth=0.8)
        for share in np.arange(1, 6) / 6:
            axes.plot(*drawn(height + share * width, height + share * width + length).T, **LAYER)
        bare(axes).set(title=title, xlim=(-0.2, 3.6), ylim=(-0.5, 2.3))
        if slip == 0:
            origin = (height + length / 4 + width / 4) @ page
            for axis, name in ((2.4 * s, "s (1)"), (0.9 * m, "m (2)"), (1.6 * t, "t (3)")):
                arrow(axes, origin, origin + axis @ page, RED)
                label(axes, origin + axis @ page + (0.3, 0.12), name, RED)
            label(axes, (1, -0.25), "three plies, with fibres along s")
    save(figure, "slip_axes")


def wrinkle_constants() -> None:
    """The bump of parameters/wrinkles/bump.prm, with y to the right and x upwards."""
    figure = new_figure(8.5, 4.6)
    bump, wave = map(bare, figure.subplots(2, 1, height_ratios=[3, 2]))
    y, thickness, position = np.linspace(0, 24, 400), 6, 12
    height, length, level, reach = 0.9, 9, 2.7, 2.1
    crest = height * np.cos(np.pi * np.clip((y - position) / length, -0.5, 0.5))**2
    for x in np.arange(21) * thickness / 20:
        fading = np.cos(np.pi / 2 * min(1, abs(x - level) / reach))**2
        bump.plot(y, x + fading * crest, **(
            {"color": RED} if np.isclose(x, level) else LAYER))
    dimension(bump, (-0.5, 0), (-0.5, thickness), "thickness", (-1.3, 0))
    dimension(bump, (24.5, 0), (24.5, level), "depth · thickness", (2.2, 0))
    dimension(bump, (0, -0.6), (position, -0.6), "position", (0, -0.5))
    dimension(bump, (position - length / 2, 6.6), (position + length / 2, 6.6), "length", (0, 0.5))
    dimension(bump, (position, level), (position, level + height), "height", (1.1, -0.2))
    dimension(bump, (19, level), (19, level + reach), "reach", (1, 0))
    for end, name in (((26, 5), "y"), ((25, 6.2), "x")):
        arrow(bump, (25, 5), end)
        label(bump, np.add(end, (0.35, 0.2)), name)

    amplitude = 0.8
    for x in np.arange(6) * 0.4:
        wave.plot(y, x - amplitude * np.cos(2 * np.pi * y / 24), **LAYER)
    slope = 2 * np.pi * amplitude / 24
    wave.plot([11, 6, 11], [2, 2, 2 + 5 * slope], color=BLUE, linewidth=1)
    wave.add_patch(Arc((6, 2), 9, 9, theta2=np.degrees(np.arctan(slope)), color=BLUE))
    label(wave, (7.5, 3.2), "waviness", BLUE)
    dimension(wave, (0, -1.2), (24, -1.2), "wavelength", (0, -0.5))
    bump.set(xlim=(-3, 29), ylim=(-1.4, 7.4))
    wave.set(xlim=(-3, 29), ylim=(-2, 3.8))
    save(figure, "wrinkle_constants")


def band_geometry() -> None:
    """A band in layers that do not stretch or part, so that they turn by twice its angle."""
    figure = new_figure(6.5, 3.2)
    axes = bare(figure.subplots())
    angle, width = np.radians(20), 2
    across, along = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.tan(angle), 1])
    kinked = width / np.cos(angle) * np.array([np.cos(2 * angle), np.sin(2 * angle)])
    for level in np.arange(13) * 0.3:
        start = level * along
        axes.plot(*np.array([(-6, level), start, start + kinked, (7, level + kinked[1])]).T,
                  **LAYER)
    top = 3.6 * along
    axes.add_patch(Polygon([(0, 0), kinked, kinked + top, top], color=RED, alpha=0.15, linewidth=0))
    axes.plot(*np.array([top + (0, 2.2), top, top + 2.2 * np.cos(angle) * along]).T, color=BLUE,
              linewidth=1)
    axes.add_patch(Arc(top, 4, 4, theta1=90, theta2=110, color=BLUE))
    label(axes, top + (-2.2, 1.9), "band angle", BLUE)
    axes.plot([0, 2.2], [0, 0], color=BLUE, linewidth=1)
    axes.add_patch(Arc((0, 0), 3, 3, theta2=40, color=BLUE))
    label(axes, (1.7, 0.45), "rotation of the layers", BLUE, ha="left")
    dimension(axes, 1.8 * along, 1.8 * along + width * across, "width", (-0.2, 0.45))
    arrow(axes, (-7.3, 1.8), (-6.2, 1.8))
    arrow(axes, (8.3, 3.2), (7.2, 3.2))
    axes.set(xlim=(-7.4, 8.4), ylim=(-0.2, 6))
    save(figure, "band_geometry")


def events() -> None:
    figure = new_figure(7.5, 3.6)
    axes = figure.subplots()
    first, second = np.linspace(0, 3.6), np.linspace(3.6, 9, 200)
    rise = 5.6 * np.tanh(first / 2.6)
    rest = 5.9 - 2.7 * ((second - 7) / 3.4)**2
    axes.plot(first, rise, second, rest, color=BLUE)
    arrow(axes, (3.6, rise[-1]), (3.6, rest[0]), RED)
    modulus, offset = 5.6 / 2.6, 0.6
    axes.plot([offset, offset + 5.2 / modulus], [0, 5.2], "--", color=GREEN, linewidth=0.9)
    label(axes, (1.2, 0.5), "the elastic line, shifted by 0.2% of strain", GREEN, ha="left")
    yielded, peak = np.argmax(rise < modulus * (first - offset)), rest.argmax()
    for x, y, text, place in (
            (first[20], rise[20], "a criterion is reached", (0.2, 4.5)),
            (first[yielded], rise[yielded], "yield", (1.7, 5.4)),
            (3.6, rise[-1], "strength: the first limit point", (2.9, 6.3)),
            (second[peak], rest[peak], "ultimate: the highest load", (6.3, 6.7))):
        axes.plot(x, y, "o", color="black")
        axes.annotate(text, (x, y), place, arrowprops={"arrowstyle": "-", "linewidth": 0.5})
    label(axes, (3.7, 4.3), "jump", RED, ha="left")
    label(axes, (8.7, 5.75), "load drop", BLUE)
    axes.set(xlabel="Displacement", ylabel="Load", xticks=[], yticks=[], xlim=(0, 9.3),
             ylim=(0, 7.2))
    axes.spines[["top", "right"]].set_visible(False)
    save(figure, "events")


if __name__ == "__main__":
    for sketch in (slip_axes, wrinkle_constants, band_geometry, events):
        sketch()
