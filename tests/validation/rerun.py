"""Reruns the published series, and rewrites the tables and the plot of doc/measurements.md."""
import sys
from itertools import groupby
from pathlib import Path
from statistics import mean

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "source" / "python"))
from kinkband.figures import new_figure  # noqa: E402
from kinkband.running.batch import open_batch  # noqa: E402

from holes import HEADER, hole_rows  # noqa: E402
from page import PAGE, RUNS, number, percent, replace_table  # noqa: E402
from predictions import Prediction, Value, predict  # noqa: E402
from series import SERIES  # noqa: E402

Groups = dict[str, list[Prediction]]


def range_of(each: Prediction) -> tuple[float, float]:
    numbers = [value.number for value in (each.value, *each.doubtful)]
    return min(numbers), max(numbers)


def with_mesh_error(value: Value) -> str:
    return f"{number(value.number)} ± {value.mesh_error:.1%}" + " †" * (not value.is_accurate)


def strength_row(each: Prediction) -> list[str]:
    error = percent(each.error_of(each.value))
    if each.specimen.is_fitted:
        error = "*fitted*"
    elif error.startswith("+"):
        error = f"**{error}**"
    cause = each.value.cause.replace("strength", "kinking").replace("_", " ")
    return [each.specimen.name, number(each.specimen.measured),
            with_mesh_error(each.value), error,
            percent(each.error_of(each.one_resistance))
            + " †" * (not each.one_resistance.is_accurate),
            percent(each.error_of(each.untuned)) + " †" * (not each.untuned.is_accurate),
            "–".join(map(number, range_of(each))) if each.doubtful else "",
            cause + (f"; kinks at {with_mesh_error(each.by_kinking)}" if each.by_kinking else "")]


def mean_row(group: list[Prediction]) -> list[str]:
    free = [each for each in group if not each.specimen.is_fitted]
    errors = [each.error_of(each.value) for each in free]
    return [str(len(free)), f"{mean(abs(error) for error in errors):.0%}",
            percent(max(errors)) if max(errors) > 0 else "none",
            f"{mean(abs(each.error_of(each.one_resistance)) for each in free):.0%}",
            f"{mean(abs(each.error_of(each.untuned)) for each in free):.0%}"]


def draw(groups: Groups) -> None:
    figure = new_figure(8, 4.3)
    stresses, shares = figure.subplots(1, 2)
    for index, (title, group) in enumerate(groups.items()):
        style = {"color": f"C{index}", "marker": "osD^vP<"[index]}
        stresses.plot([], [], linestyle="", label=title, **style)
        for each in group:
            axes = shares if each.specimen.reference else stresses
            axes.vlines(each.specimen.measured, *range_of(each), style["color"], linewidth=0.7)
            axes.plot(each.specimen.measured, each.value.number, markersize=6, **style,
                      fillstyle="none" if each.specimen.is_fitted else "full")
    for axes, what, ends in ((stresses, "strength (MPa)", (0, 1800)),
                             (shares, "share of the straight strength", (0.4, 1.1))):
        axes.fill_between(ends, [0.9 * end for end in ends], [1.1 * end for end in ends],
                          color="0.92", zorder=0)
        axes.plot(ends, ends, color="0.5", linewidth=0.7, zorder=0)
        axes.text(0.04, 0.94, "unsafe", transform=axes.transAxes)
        axes.set(xlabel=f"Measured {what}", ylabel="Predicted", xlim=ends, ylim=ends, aspect=1)
    figure.legend(loc="lower center", ncols=4)
    figure.get_layout_engine().set(rect=(0, 0.12, 1, 0.88))
    figure.savefig(PAGE.parent / "pictures" / "measurements.png", dpi=110)


def main() -> None:
    strengths: list[Prediction] = []
    moduli: list[Prediction] = []
    with open_batch(RUNS, jobs=None, ranks=1) as batch:
        for each in predict(batch, SERIES):
            (moduli if each.specimen.is_modulus else strengths).append(each)
            print(each.series.title, *strength_row(each), sep=" | ", flush=True)
        replace_table("holes", HEADER, hole_rows(batch, strengths))

    groups = {title: list(group)
              for title, group in groupby(strengths, lambda each: each.series.title)}
    headlines = {title: group for title, group in groups.items() if group[0].series.is_headline}
    replace_table("means", ["series", "predictions", "mean error", "most unsafe", "one resistance",
                            "untuned"],
                  [[title, *mean_row(group)] for title, group in headlines.items()])
    replace_table("strengths", ["series", "specimen", "measured", "kinkband", "error",
                                "one resistance", "untuned", "range", "cause"],
                  [[title * (each is group[0]), *strength_row(each)]
                   for title, group in groups.items() for each in group])
    replace_table("moduli", ["series", "specimen", "measured", "kinkband", "error"],
                  [[each.series.title, each.specimen.name, number(each.specimen.measured),
                    number(each.value.number), percent(each.error_of(each.value))]
                   for each in moduli])
    draw(headlines)


if __name__ == "__main__":
    main()
