"""Names for the array types, and what NumPy lacks."""
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


def root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values ** 2)))
