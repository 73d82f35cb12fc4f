"""The random field of laminate.prm in NumPy, so that the peer has the same flaws."""
from typing import Any

import numpy as np

DEVIATION, LENGTHS, SEED = 1.2, (0.25, 0.4, 0.25), 1
SPACING, WINDOW = 0.75, 10


def mix(state: int, index: int) -> int:
    """A step of SplitMix64."""
    bits = (state + 0x9e3779b97f4a7c15 * index) % 2**64
    for shift, factor in ((30, 0xbf58476d1ce4e5b9), (27, 0x94d049bb133111eb), (31, 1)):
        bits = (bits ^ bits >> shift) * factor % 2**64
    return bits


def weights(coordinates: Any) -> tuple[range, Any]:
    """The lattice points along one axis, and each coordinate's weights for them."""
    places = coordinates[:, None] / SPACING
    lattice = range(int(places.min()) - WINDOW, int(places.max()) + WINDOW)
    is_near = abs(np.array(lattice) - np.floor(places) - 0.5) < WINDOW / 2
    kernel = is_near * np.exp(-((np.array(lattice) - places) * SPACING)**2)
    return lattice, kernel / np.linalg.norm(kernel, axis=1, keepdims=True)


def waviness(points: Any) -> Any:
    """In degrees, at points given as three rows."""
    (xs, wx), (ys, wy), (zs, wz) = (weights(row / length) for row, length in zip(points, LENGTHS))
    tosses = np.array([[[mix(mix(mix(mix(1, SEED), k), j), i).bit_count() for i in xs]
                        for j in ys] for k in zs])
    return DEVIATION * np.einsum("kji,pi,pj,pk->p", (tosses - 32) / 4, wx, wy, wz, optimize=True)
