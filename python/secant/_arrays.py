"""What users give, as arrays of doubles."""
from typing import Any

import numpy as np


def real_array(value: Any, name: str) -> np.ndarray:
    """A copy, as float64. NumPy alone would turn None into NaN, and drop imaginary parts."""
    if value is None or np.iscomplexobj(value):
        raise TypeError(f"{name} must be real, not {'None' if value is None else 'complex'}")
    return np.array(value, dtype=np.float64)


def start_point(x0: Any, may_be_empty: bool = False) -> np.ndarray:
    x = np.atleast_1d(real_array(x0, "x0"))
    if x.ndim != 1 or (x.size == 0 and not may_be_empty):
        raise ValueError(f"x0 must be a vector with at least one entry, but has shape {x.shape}")
    return x
