"""Reruns the published series, and rewrites the tables and the plot of doc/measurements.md.

Finished runs are kept in output/measured, so that an interrupted call goes on where it was.
"""
import re
import sys
from itertools import groupby
from pathlib import Path
from statistics import mean

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "source" / "python"))

from kinkband.figures import new_figure  # noqa: E402
from kinkband.running.batch import open_batch  # noqa: E402

from predictions import Prediction, start  # noqa: E402
from series import SERIES  # noqa: E402

PAGE = ROOT / "doc" / "measurements.md"
Groups = dict[str, list[Prediction]]


def markdown(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def number(value: float) -> str:
    return f"{value:.3f}" if value < 10 else f"{value:,.0f}"


def percent(error: float) -> str:
    return f"{error:+.0%}".replace("-", "−") if abs(error) >= 0.005 else "0%"


def row_of(each: Prediction) -> list[str]:
    error = percent(each.error_of(each.value))
    if each.specimen.is_fitted:
        error = "*fitted*"
    elif each.value > each.specimen.measured and not each.specimen.is_modulus:
        error = f"**{error}, unsafe**"
    low, high = min([each.value, *each.doubtful]), max([each.value, *each.doubtful])
    cause = each.cause.replace("strength", "kinking").replace("_", " ")
    return [each.specimen.name, number(each.specimen.measured),
            number(each.value) + " †" * each.is_unresolved, error,
            percent(each.error_of(each.untuned)),
            f"{number(low)}–{number(high)}" if each.doubtful else "",
            cause + (f"; kinks at {number(each.by_kinking)}" if each.by_kinking else "")]


def tables(groups: Groups) -> dict[str, str]:
    means, details = [], []
    for title, group in groups.items():
        free = [each for each in group if not (each.specimen.is_fitted or each.specimen.is_modulus)]
        errors = [each.error_of(each.value) for each in free]
        means.append([title, str(len(free)), f"{mean(abs(error) for error in errors):.0%}",
                      f"{mean(abs(each.error_of(each.untuned)) for each in free):.0%}",
                      percent(max(errors)) if max(errors) > 0 else "none"])
        details += [[title if each is group[0] else "", *row_of(each)] for each in group]
    return {"means": markdown(["series", "predictions", "mean error", "untuned", "most unsafe"],
                              means),
            "specimens": markdown(["series", "specimen", "measured", "kinkband", "error", "untuned",
                                   "range", "cause"], details)}


def draw(groups: Groups) -> None:
    figure = new_figure(8, 4.3)
    stresses, shares = figure.subplots(1, 2)
    for index, (title, group) in enumerate(groups.items()):
        style = {"color": f"C{index}" if index < 5 else "black", "marker": "osD^vP"[index]}
        stresses.plot([], [], linestyle="", label=title, **style)
        for each in group:
            if not each.specimen.is_modulus:
                axes = shares if each.specimen.reference else stresses
                measured = each.specimen.measured
                axes.vlines(measured, min([each.value, *each.doubtful]),
                            max([each.value, *each.doubtful]), style["color"], linewidth=0.7)
                axes.plot(measured, each.value, markersize=6, **style,
                          fillstyle="none" if each.specimen.is_fitted else "full")
    for axes, what, ends in ((stresses, "strength (MPa)", (0, 1800)),
                             (shares, "share of the straight strength", (0.4, 1.1))):
        axes.fill_between(ends, [0.9 * end for end in ends], [1.1 * end for end in ends],
                          color="0.92", zorder=0)
        axes.plot(ends, ends, color="0.5", linewidth=0.7, zorder=0)
        axes.text(0.04, 0.94, "unsafe", transform=axes.transAxes)
        axes.set(xlabel=f"Measured {what}", ylabel="Predicted", xlim=ends, ylim=ends, aspect=1)
    figure.legend(loc="lower center", ncols=3)
    figure.get_layout_engine().set(rect=(0, 0.12, 1, 0.88))
    figure.savefig(PAGE.parent / "pictures" / "measurements.png", dpi=110)


def main() -> None:
    predictions = []
    with open_batch(ROOT / "output" / "measured", jobs=None, ranks=1) as batch:
        for wait in [start(batch, series, each) for series in SERIES for each in series.specimens]:
            predictions.append(prediction := wait())
            print(prediction.series.title, *row_of(prediction), sep=" | ", flush=True)
    groups = {title: list(group)
              for title, group in groupby(predictions, lambda each: each.series.title)}
    text = PAGE.read_text("utf-8")
    for name, table in tables(groups).items():
        text = re.sub(rf"(<!-- {name} -->\n)(\|.*\n)*", rf"\g<1>{table}", text)
    PAGE.write_text(text, "utf-8")
    draw(groups)


if __name__ == "__main__":
    main()
