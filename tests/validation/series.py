"""The published specimens, by the constants of their cases in parameters/measured."""
from dataclasses import dataclass, field
from typing import Optional, Union

Constants = dict[str, Union[float, str]]

UNTUNED: Constants = {"waviness": 2, "reach": 1000}
"""The defaults of the cards in parameters/wrinkles."""
STRAIGHT: Constants = {"height": 0}


@dataclass(frozen=True)
class Specimen:
    name: str
    constants: Constants
    measured: float
    """In MPa, or as a share of the `reference`."""
    is_fitted: bool = False
    reference: Optional[Constants] = None
    is_modulus: bool = False


@dataclass(frozen=True)
class Series:
    title: str
    case: str
    specimens: list[Specimen]
    doubts: list[Constants] = field(default_factory=list)
    """Other geometries that the source leaves possible."""

    @property
    def is_tuned(self) -> bool:
        return self.case not in ("mukhopadhyay", "wang")


def _glass(name: str, thickness: float, height: float, length: float, measured: float,
           is_fitted: bool = False) -> Specimen:
    return Specimen(name, {"thickness": thickness, "height": height, "length": length}, measured,
                    is_fitted)


def _shares(*pairs: tuple[float, float]) -> list[Specimen]:
    return [Specimen(f"{height} mm high", {"height": height}, share, reference=STRAIGHT)
            for height, share in pairs]


_FADINGS: list[Constants] = [{"reach": "2*height"}, {"reach": 1000}]
_FLAT: Constants = {"height": 0, "waviness": 0}
_THICK: Constants = {**_FLAT, "thickness": 19, "length": 27.9, "position": 13.95}

SERIES = [
    Series("moulded glass", "moulded-glass", [
        _glass("straight", 6.3, 0, 0, 830, is_fitted=True),
        _glass("6.3-s-4", 6.3, 0.708, 7.4, 508, is_fitted=True),
        _glass("6.3-s-1", 6.3, 0.314, 11.4, 753),
        _glass("6.3-s-3", 6.3, 0.328, 3.6, 629),
        _glass("4.2-s-5", 4.2, 0.886, 11, 420),
        _glass("8.4-s-5", 8.4, 0.997, 11, 463)], _FADINGS),
    Series("vacuum-bag glass", "vacuum-bag-glass", [
        _glass("straight", 6.16, 0, 0, 335.5, is_fitted=True),
        _glass("S-M-1", 6.16, 1.5, 26, 299),
        _glass("S-M-2", 6.16, 1.5, 12.9, 211),
        _glass("S-M-5", 6.16, 0.5, 4.3, 336)], _FADINGS),
    Series("Hsiao and Daniel", "hsiao-daniel", [
        Specimen("straight", STRAIGHT, 1682, is_fitted=True),
        Specimen("one wave", {}, 0.660 * 1682),
        Specimen("its modulus", {"waviness": 0}, 0.941, reference=_FLAT, is_modulus=True),
        Specimen("modulus of uniform waves", {**_THICK, "waviness": 15}, 0.571, reference=_THICK,
                 is_modulus=True)], [{"height": 0.29}, {"reach": "2*height"}]),
    Series("Mukhopadhyay", "mukhopadhyay", _shares((0.168, 0.82), (0.372, 0.68), (0.492, 0.67)),
           [{"length": 7}, {"length": 14}]),
    Series("Wang", "wang", _shares((0.38, 0.729), (0.76, 0.677)), [{"depth": 0.5}]),
    Series("NCAMP cross-ply", "cross-ply", [Specimen("dry", {}, 650.2, is_fitted=True)]),
    Series("NCAMP cross-ply", "cross-ply-hot-wet", [Specimen("hot, wet", {}, 452.4)]),
]
