"""What the user's code returns, as arrays of real numbers."""
from typing import Any

import numpy as np

from .failure import Mistake


def real_array(value: Any, name: str, none: Any = None) -> np.ndarray:
    """NumPy alone would turn None into NaN, read text, and drop imaginary parts. An entry that is
    None stands for `none`, if that is given."""
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            entries = [float(none if entry is None else entry) for entry in array.flat]
            array = np.array(entries).reshape(array.shape)
    except (TypeError, ValueError, RuntimeError) as error:
        raise Mistake(f"{name} must be real, not this {type(value).__name__}: {error}") from None
    if array.dtype.kind not in "fiub":
        kind = "complex" if array.dtype.kind == "c" else type(value).__name__
        raise Mistake(f"{name} must be real, not {kind}")
    return array


def vector_like(value: Any, name: str, model: np.ndarray) -> np.ndarray:
    """It has the model's shape, or is flat; the result is flat."""
    array = real_array(value, name)
    if array.shape not in (model.shape, (model.size,)) and not array.size == model.size == 1:
        raise Mistake(f"{name} has shape {array.shape}, but x0 has shape {model.shape}")
    return array.reshape(-1)
