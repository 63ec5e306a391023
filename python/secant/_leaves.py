"""One array or number of a tree, as a stretch of the library's vector of doubles."""
import sys
from numbers import Number
from typing import Any

import numpy as np


def library_of(value: Any) -> str:
    """A framework whose array this is has been imported, so none is imported here."""
    for module, name in ("jax", "Array"), ("torch", "Tensor"):
        if isinstance(value, getattr(sys.modules.get(module), name, ())):
            return module
    if isinstance(value, np.generic):
        return "numpy scalar"
    return "python" if isinstance(value, Number) else "numpy"


def as_numbers(value: Any, where: str) -> np.ndarray:
    if library_of(value) == "torch":
        value = value.detach().cpu().resolve_conj().numpy()
    try:
        array = np.asarray(value)
    except ValueError:  # ragged
        array = np.array(None)
    if array.dtype.kind == "V" and np.can_cast(array.dtype, np.float32):  # such as bfloat16
        return array.astype(np.float32)
    if array.dtype.kind not in "biufc":
        kind = array.dtype if hasattr(value, "dtype") else type(value).__name__
        raise TypeError(f"{where} must be an array of real or complex numbers, not {kind}")
    return array


class Leaf:
    """A complex entry takes two places, its real part first. Integers become floats."""

    def __init__(self, value: Any, where: str) -> None:
        array = as_numbers(value, where)
        self.library, self.shape = library_of(value), array.shape
        self.device = value.device if self.library == "torch" else None
        self.dtype = array.dtype if array.dtype.kind in "fc" else np.dtype(float)
        if self.library == "jax":  # which has no doubles unless it is told to
            self.dtype = sys.modules["jax"].dtypes.canonicalize_dtype(self.dtype)
        self.is_complex = self.dtype.kind == "c"
        self.size = array.size * (1 + self.is_complex)
        self.real_type = np.finfo(self.dtype).dtype

    def entries(self, array: np.ndarray, where: str) -> np.ndarray:
        if array.shape != self.shape:
            raise ValueError(f"{where} has shape {array.shape}, where x has {self.shape}")
        if self.is_complex:
            return np.array(array, np.complex128, order="C").ravel().view(np.float64)
        if array.dtype.kind == "c":
            raise TypeError(f"{where} is complex, where x is real")
        return array.ravel()

    def build(self, entries: np.ndarray) -> Any:
        """Entries that are themselves complex come from the complex step."""
        is_stepped = entries.dtype.kind == "c"
        dtype = np.promote_types(self.dtype, np.complex64) if is_stepped else self.dtype
        if self.is_complex:
            entries = np.array(entries).view(np.complex128)
        array = entries.astype(dtype).reshape(self.shape)
        if self.library == "jax":
            return sys.modules["jax"].numpy.asarray(array)
        if self.library == "torch":
            return sys.modules["torch"].from_numpy(array).to(self.device)
        if self.library == "python":
            return array.item()
        return array[()] if self.library == "numpy scalar" else array
