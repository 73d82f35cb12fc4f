"""NCAMP's open holes as plates, with a measured and with a predicted unnotched strength."""
from kinkband.running.batch import Batch

from page import number, percent
from predictions import Prediction, queue_run

HEADER = ["condition", "measured", "unnotched strength", "kinkband", "error", "band, mm"]
MEASURED = {"quasi-isotropic": ("dry", 339), "quasi-isotropic-hot-wet": ("hot, wet", 245)}
"""By the case of the unnotched laminate: the condition, and the strength with a hole."""


def hole_rows(batch: Batch, predictions: list[Prediction]) -> list[list[str]]:
    rows = []
    for unnotched in (each for each in predictions if each.specimen.case in MEASURED):
        condition, measured = MEASURED[unnotched.specimen.case]
        strengths = {"measured": unnotched.specimen.measured,
                     "from a section": round(unnotched.value.number)}
        waits = [queue_run(batch, "../notched", {"Material/Crushing strength": strength})
                 for strength in strengths.values()]
        for (source, strength), wait in zip(strengths.items(), waits):
            summary = wait().summary
            ultimate = summary["ultimate"]
            rows.append([condition, number(measured), f"{number(strength)}, {source}",
                         f"{number(ultimate['stress'])} ± {summary['mesh_error']['estimate']:.1%}",
                         percent(ultimate["stress"] / measured - 1),
                         f"{ultimate['band_length']:.1f}"])
    return rows
