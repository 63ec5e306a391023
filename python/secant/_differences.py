"""A gradient by finite differences, from points within the box."""
from typing import Any, Callable, Optional

import numpy as np

from ._arrays import real_array
from ._bounds import Box

EPSILON = float(np.finfo(float).eps)
RELATIVE_STEPS = {"2-point": EPSILON**(1 / 2), "3-point": EPSILON**(1 / 3), "cs": EPSILON**(1 / 2)}

Value = Callable[[np.ndarray], Any]


def moved(x: np.ndarray, index: int, entry: Any) -> np.ndarray:
    point = x.astype(np.result_type(x, entry))
    point[index] = entry
    return point


def checked_steps(steps: Any, name: str, n: int) -> Optional[np.ndarray]:
    if steps is None:
        return None
    array = real_array(steps, name).ravel()
    if array.size not in (1, n) or not np.isfinite(array).all():
        raise ValueError(f"{name} must be a finite number, or {n} of them")
    return array


class Differences:
    """Steps are `absolute`, or else `relative` to x, as SciPy's eps and finite_diff_rel_step are.
    Where neither is given or moves x, the scheme's own share of max(|x|, 1) does."""

    def __init__(self, scheme: str, box: Box, absolute: Any = None, relative: Any = None) -> None:
        if scheme not in RELATIVE_STEPS:
            raise ValueError(f"jac must be True, a function or one of {', '.join(RELATIVE_STEPS)}, "
                             f"not '{scheme}'")
        self.scheme, self.box = scheme, box
        self.absolute = checked_steps(absolute, "eps", box.lower.size)
        self.relative = checked_steps(relative, "finite_diff_rel_step", box.lower.size)

    def steps(self, x: np.ndarray) -> np.ndarray:
        usual = RELATIVE_STEPS[self.scheme] * np.where(x >= 0, 1, -1) * np.maximum(abs(x), 1)
        wanted = (self.absolute if self.absolute is not None else
                  self.relative * x if self.relative is not None else usual)
        return np.where(x + wanted != x, wanted, usual)

    def one_sided(self, x: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """Where each variable goes: by its step, or else back by it, or else to the far bound."""
        lower, upper = self.box
        ends = np.where(upper - x >= x - lower, upper, lower)
        for tried in x - steps, x + steps:
            ends = np.where((lower <= tried) & (tried <= upper), tried, ends)
        return ends

    def two_point(self, value: Value, x: np.ndarray, f: float) -> np.ndarray:
        return np.array([(value(moved(x, i, end)) - f) / (end - x[i]) if end != x[i] else 0
                         for i, end in enumerate(self.one_sided(x, self.steps(x)))])

    def three_point(self, value: Value, x: np.ndarray, f: float) -> np.ndarray:
        """The slope of the parabola through x and two more points, on one side near a bound."""
        steps = abs(self.steps(x))
        central = (self.box.lower <= x - steps) & (x + steps <= self.box.upper)
        far = np.where(central, x + steps, self.one_sided(x, 2 * steps))
        near = np.where(central, x - steps, x + (far - x) / 2)
        g = np.zeros(x.size)
        for i in np.flatnonzero(far != x):
            a, b = near[i] - x[i], far[i] - x[i]
            g[i] = (value(moved(x, i, far[i])) - f) / b
            if a not in (0, b):
                g[i] = (b * (value(moved(x, i, near[i])) - f) / a - a * g[i]) / (b - a)
        return g

    def gradient(self, value: Value, x: np.ndarray, f: float) -> np.ndarray:
        """A fixed variable's entry is 0."""
        if self.scheme == "cs":
            return np.array([value(moved(x, i, x[i] + 1j * step)).imag / step
                             for i, step in enumerate(self.steps(x))])
        return (self.two_point if self.scheme == "2-point" else self.three_point)(value, x, f)
