"""Bounds, in any of SciPy's forms."""
from typing import Any, NamedTuple, Optional

import numpy as np

from ._arrays import real_array


class Box(NamedTuple):
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def whole_space(cls, n: int) -> "Box":
        return cls(np.full(n, -np.inf), np.full(n, np.inf))


def one_side(given: Any, none: float, name: str, n: int) -> np.ndarray:
    """None is no bound, and a single bound holds for every variable."""
    entries = np.ravel(given)
    if entries.dtype.kind == "O":
        entries = np.array([none if entry is None else real_array(entry, name).item()
                            for entry in entries])
    if entries.size not in (1, n):
        raise ValueError(f"there are {entries.size} {name}s, but x0 has {n} entries")
    return np.broadcast_to(real_array(entries, f"each {name}"), n).copy()


def read_bounds(bounds: Any, n: int) -> Optional[Box]:
    """From a scipy.optimize.Bounds, or from a pair (lower, upper) for each variable."""
    if bounds is None:
        return None
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        sides = [bounds.lb, bounds.ub]
    elif isinstance(bounds, np.ndarray) and bounds.shape[1:] == (2,):
        sides = list(bounds.T)
    else:
        pairs = list(bounds)
        for index, pair in enumerate(pairs):
            if not hasattr(pair, "__len__") or len(pair) != 2:
                raise ValueError(f"bounds[{index}] must be a pair (lower, upper), not {pair!r}")
        sides = [np.array([pair[side] for pair in pairs], dtype=object) for side in (0, 1)]
    return Box(one_side(sides[0], -np.inf, "lower bound", n),
               one_side(sides[1], np.inf, "upper bound", n))
