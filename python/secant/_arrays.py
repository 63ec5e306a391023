"""What users give, as arrays of doubles."""
from typing import Any

import numpy as np

DOUBLE, SINGLE = float(np.finfo(np.float64).eps), float(np.finfo(np.float32).eps)


def epsilon_of(dtype: Any) -> float:
    """The relative spacing of a floating type, or 0 for an exact one."""
    return float(np.finfo(dtype).eps) if np.issubdtype(dtype, np.inexact) else 0


def real_array(value: Any, name: str) -> np.ndarray:
    """A copy, as float64. NumPy alone would turn None into NaN, and drop imaginary parts."""
    if value is None or np.iscomplexobj(value):
        raise TypeError(f"{name} must be real, not {'None' if value is None else 'complex'}")
    return np.array(value, dtype=np.float64)


def real_part(value: Any, name: str) -> np.ndarray:
    """As `real_array`, but it takes complex types. NumPy warns if it drops more than zeros."""
    if np.iscomplexobj(value):
        value = np.asarray(value)
        value = value.astype(np.float64) if value.imag.any() else value.real
    return real_array(value, name)


def start_point(x0: Any, may_be_empty: bool = False) -> np.ndarray:
    x = np.atleast_1d(real_array(x0, "x0"))
    if x.ndim != 1 or (x.size == 0 and not may_be_empty):
        raise ValueError(f"x0 must be a vector with at least one entry, but has shape {x.shape}")
    return x
