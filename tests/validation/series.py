"""The published specimens, by the constants of their cases in parameters/measured."""
from dataclasses import dataclass, field
from typing import Optional, Union

Constants = dict[str, Union[float, str]]

ONE_RESISTANCE: Constants = {"ply_r13": 1, "ply_r32": 1}
"""All three slips then have the resistance of the ±45° test."""
STRAIGHT: Constants = {"height": 0}


@dataclass(frozen=True)
class Specimen:
    name: str
    case: str
    constants: Constants
    measured: float
    """In MPa, or as a share of the `reference`."""
    is_fitted: bool = False
    reference: Optional[Constants] = None
    is_modulus: bool = False


@dataclass(frozen=True)
class Series:
    title: str
    specimens: list[Specimen]
    one_resistance: Constants
    """Takes the ratios away, and sets the fitted constants to the values that fit without them."""
    untuned: Constants = field(default_factory=dict)
    """Sets the fitted constants back to the defaults of the cards."""
    doubts: list[Constants] = field(default_factory=list)
    """Other geometries that the source leaves possible."""
    is_headline: bool = True
    """A series whose source and shape are unknown stays out of the means and the plot."""


def _glass(case: str, n_fitted: int,
           *rows: tuple[str, float, float, float, float]) -> list[Specimen]:
    """The rows have the name, thickness, height, length and strength. Fitted ones come first."""
    return [Specimen(name, case, {"thickness": thickness, "height": height, "length": length},
                     measured, is_fitted=index < n_fitted)
            for index, (name, thickness, height, length, measured) in enumerate(rows)]


def _shares(case: str, *pairs: tuple[float, float]) -> list[Specimen]:
    return [Specimen(f"{height} mm high", case, {"height": height}, share, reference=STRAIGHT)
            for height, share in pairs]


def _thor(*values: float, is_modulus: bool = False) -> list[Specimen]:
    waves: list[Constants] = [{"height": 0.58, "length": 14.5}, {"height": 2.38, "length": 27.9}]
    specimens = [(f"{layup}, {wave['height']} mm high", case, wave)
                 for layup, case in (("0°", "thor"), ("quasi-isotropic", "thor-laminate"))
                 for wave in waves]
    return [Specimen(*specimen, measured, is_modulus=is_modulus)
            for specimen, measured in zip(specimens, values)]


def _ncamp(condition: str, *strengths: float) -> list[Specimen]:
    layups = ("cross-ply", "quasi-isotropic", "soft-laminate", "hard-laminate")
    return [Specimen(layup.replace("-laminate", ""), layup + condition, {}, strength,
                     is_fitted=layup + condition == "cross-ply")
            for layup, strength in zip(layups, strengths)]


_DEFAULT_WAVE: Constants = {"waviness": 2}
_DEFAULT_GLASS: Constants = {**_DEFAULT_WAVE, "reach": 1000, "matrix_share": 1}
_FADINGS: list[Constants] = [{"reach": "2*height"}, {"reach": 1000}]
_FLAT: Constants = {"height": 0, "waviness": 0, "length": 14.5}
_THICK: Constants = {**_FLAT, "thickness": 19, "length": 27.9, "position": 13.95}
_PLAIN_GLASS: Constants = {"ply_r13": 1, "waviness": 3.34, "reach": "0.95*sqrt(height*thickness)"}
_PLAIN_NCAMP: Constants = {**ONE_RESISTANCE, "waviness": 2.66}
_HSIAO_AND_DANIEL = [
    Specimen("straight", "hsiao-daniel", STRAIGHT, 1682, is_fitted=True),
    Specimen("one wave", "hsiao-daniel", {}, 0.660 * 1682),
    Specimen("one wave", "hsiao-daniel", {**_FLAT, "height": 0.58}, 0.941, reference=_FLAT,
             is_modulus=True),
    Specimen("uniform waves", "hsiao-daniel", {**_THICK, "waviness": 15}, 0.571, reference=_THICK,
             is_modulus=True)]

DRY_NCAMP = Series("NCAMP, dry", _ncamp("", 650.2, 600, 458, 833), _PLAIN_NCAMP, _DEFAULT_WAVE)
SERIES = [
    Series("Thor", _thor(656, 334, 466, 238)
           + _thor(135900, 78700, 66400, 33400, is_modulus=True), ONE_RESISTANCE),
    DRY_NCAMP,
    Series("NCAMP, hot and wet", _ncamp("-hot-wet", 452.4, 398, 280, 548), _PLAIN_NCAMP,
           _DEFAULT_WAVE),
    Series("moulded glass", _glass(
        "moulded-glass", 2,
        ("straight", 6.3, 0, 0, 830),
        ("6.3-s-4", 6.3, 0.708, 7.4, 508),
        ("6.3-s-1", 6.3, 0.314, 11.4, 753),
        ("6.3-s-3", 6.3, 0.328, 3.6, 629),
        ("4.2-s-5", 4.2, 0.886, 11, 420),
        ("8.4-s-5", 8.4, 0.997, 11, 463)), _PLAIN_GLASS, _DEFAULT_GLASS, _FADINGS),
    Series("vacuum-bag glass", _glass(
        "vacuum-bag-glass", 1,
        ("straight", 6.16, 0, 0, 335.5),
        ("S-M-1", 6.16, 1.5, 26, 299),
        ("S-M-2", 6.16, 1.5, 12.9, 211),
        ("S-M-3", 6.16, 1.5, 8.1, 158),
        ("S-M-5", 6.16, 0.5, 4.3, 336)),
        {**_PLAIN_GLASS, "matrix_share": 0.371}, _DEFAULT_GLASS, _FADINGS),
    # With one resistance, no waviness fits: the straight specimen kinks at a clamp before.
    Series("Hsiao and Daniel", _HSIAO_AND_DANIEL, ONE_RESISTANCE, _DEFAULT_WAVE,
           [{"height": 0.29}, {"reach": "2*height"}]),
    Series("Mukhopadhyay", _shares("mukhopadhyay", (0.168, 0.82), (0.372, 0.68), (0.492, 0.67)),
           ONE_RESISTANCE, doubts=[{"length": 7}, {"length": 14}]),
    Series("Wang", _shares("wang", (0.38, 0.729), (0.76, 0.677)), ONE_RESISTANCE,
           is_headline=False),
]
