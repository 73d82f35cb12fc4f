"""Tests, one at a time, why NCAMP's dry laminates come out too strong.

Rewrites the table of causes in doc/measurements.md.
"""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "source" / "python"))
from kinkband.running.batch import open_batch  # noqa: E402
from kinkband.running.solver import Settings  # noqa: E402

from page import RUNS, number, percent, replace_table  # noqa: E402
from predictions import NO_CRITERIA, Value, queue_value  # noqa: E402
from series import DRY_NCAMP  # noqa: E402

# The slip at a free edge changes from cell to cell, which slows the multigrid and shortens the
# steps. Ten times the default Time/Tolerance moves the quasi-isotropic result by only 0.01%.
STRIP: Settings = {
    "Dimension": 3, "Mesh/Size": "thickness, 2*position, 12.7", "Mesh/Subdivisions": "plies, 8, 4",
    "Boundary bottom/Displacement z": 0, "Boundary top/Displacement z": 0,
    "Solver/Linear solver": "direct", "Time/Tolerance": 0.005, "Refinement/Unknowns budget": 100000}


def with_cure_stress(stress: float) -> Settings:
    """Adds a tension across the fibres to the stress that the criterion of cracking sees."""
    s33 = f"(s33 + {stress})"
    radius = f"sqrt((s22 - {s33})^2 + 4*s23^2)"
    return {"Criterion matrix_cracking/Index":
            "sqrt(((ply_r13*s12)^2 + s13^2)/ply_sl^2 + "
            f"max(({radius} + s22 + {s33})/(2*ply_yt), ({radius} - s22 - {s33})/(2*ply_yc))^2)"}


def with_phases(step: float) -> Settings:
    """Shifts the wave of each ply against that of the last, by this share of its length."""
    return {"Material/Misalignment":
            f"-waviness*sin(2*pi*(y/wavelength + {step}*floor(plies*x/thickness)))"}


CAUSES: dict[str, Settings] = {
    "as in the table above": {},
    "no criteria": NO_CRITERIA,
    "criteria with the lower strengths of the 134 g/m² prepreg": {
        "Constant ply_yt/Value": 62.3, "Constant ply_yc/Value": 199.8,
        "Constant ply_r32/Value": "288.2/(2*tan(53*pi/180))/ply_sb"},
    "the waves of neighbouring plies an eighth apart": with_phases(1 / 8),
    "free edges: a strip 12.7 mm wide": STRIP,
    "32 MPa of tension from curing, in the criteria": with_cure_stress(32),
}


def row_of(cause: str, values: list[Value]) -> list[str]:
    """The errors are those that remain if all are scaled so that the cross-ply fits again."""
    cross_ply, *others = DRY_NCAMP.specimens
    scale = cross_ply.measured / values[0].number
    return [cause, *(number(value.number) + " ‡" * (value.cause != "strength")
                     + " †" * (not value.is_accurate) for value in values),
            ", ".join(percent(scale * value.number / specimen.measured - 1)
                      for value, specimen in zip(values[1:], others))]


def main() -> None:
    specimens = DRY_NCAMP.specimens
    rows = [["measured", *(number(each.measured) for each in specimens), ""]]
    with open_batch(RUNS, jobs=None, ranks=1) as batch:
        queued = {cause: [queue_value(batch, each, settings) for each in specimens]
                  for cause, settings in CAUSES.items()}
        for cause, waits in queued.items():
            rows.append(row_of(cause, [wait() for wait in waits]))
            print(*rows[-1], sep=" | ", flush=True)
    replace_table("causes", ["change", *(each.name for each in specimens), "errors"], rows)


if __name__ == "__main__":
    main()
