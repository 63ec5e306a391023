"""A gradient by finite differences, from points within the box."""
from typing import Any, NamedTuple, Optional

import numpy as np

from ._arrays import DOUBLE, SINGLE, real_array
from ._bounds import Box
from ._function import UserFunction

POWERS = {"2-point": 1 / 2, "3-point": 1 / 3, "cs": 1 / 2}  # of ε, for the usual relative step
LEAST_ROUNDINGS = 16  # a change of fewer roundings than this, in f or in x, says little
NEGLIGIBLE_SLOPE = 1e-5
WIDENING, WIDEST_STEP = 16, 0.01


class Estimate(NamedTuple):
    g: np.ndarray
    values: np.ndarray  # of f, with a column for each variable
    second: Any = 0  # the second derivatives times the squares of the steps, if they are known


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


def values_at(function: UserFunction, x: np.ndarray, f: float, ends: np.ndarray) -> np.ndarray:
    """For each entry of `ends`, f with that column's variable moved there, in one batch. An entry
    that leaves x as it is costs no call."""
    places, values = np.nonzero(ends != x), np.full(ends.shape, f)
    if places[0].size > 0:
        values[places] = function.values(moved(x, i, ends[row, i]) for row, i in zip(*places))
    return values


def quotients(changes: np.ndarray, steps: np.ndarray) -> np.ndarray:
    return np.asarray(np.divide(changes, steps, out=np.zeros(steps.shape), where=steps != 0))


def one_sided(box: Box, x: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Where each variable goes: by its step, or else back by it, or else to the far bound."""
    ends = np.where(box.upper - x >= x - box.lower, box.upper, box.lower)
    for tried in x - steps, x + steps:
        ends = np.where((box.lower <= tried) & (tried <= box.upper), tried, ends)
    return ends


def two_point(function: UserFunction, box: Box, x: np.ndarray, f: float,
              steps: np.ndarray) -> Estimate:
    ends = function.rounded(one_sided(box, x, steps))
    values = values_at(function, x, f, ends[np.newaxis])
    return Estimate(quotients(values[0] - f, ends - x), values)


def three_point(function: UserFunction, box: Box, x: np.ndarray, f: float,
                steps: np.ndarray) -> Estimate:
    """The slope of the parabola through x and two more points, on one side near a bound."""
    steps = abs(steps)
    central = (box.lower <= x - steps) & (x + steps <= box.upper)
    far = function.rounded(np.where(central, x + steps, one_sided(box, x, 2 * steps)))
    near = function.rounded(np.where(central, x - steps, x + (far - x) / 2))
    ends = np.array([far, np.where(near == far, x, near)])
    values = values_at(function, x, f, ends)
    b, a = ends - x
    with np.errstate(invalid="ignore"):  # where f is infinite
        to_far, to_near = quotients(values - f, ends - x)
        g = np.where(a == 0, to_far, quotients(b * to_near - a * to_far, b - a))
        return Estimate(g, values, 2 * steps * (to_far - g) * quotients(steps, b))


def complex_step(function: UserFunction, x: np.ndarray, steps: np.ndarray) -> np.ndarray:
    points = (moved(x, i, x[i] + 1j * step) for i, step in enumerate(steps))
    return np.asarray(function.values(points, lambda f: np.asarray(f).item().imag) / steps)


def are_single(values: np.ndarray) -> bool:
    """As when f is computed in float32, but returned as a Python float."""
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32) == values).all())


def same_sign(box: Box, x: np.ndarray) -> Box:
    """Many a function is defined on one side of 0 only, with no bound that says so."""
    is_positive = (x > 0) | ((x == 0) & (box.upper > 0))
    return Box(np.where(is_positive, np.maximum(box.lower, 0), box.lower),
               np.where(is_positive, box.upper, np.minimum(box.upper, 0)))


def widened(function: UserFunction, box: Box, x: np.ndarray, f: float, steps: np.ndarray,
            found: Estimate, epsilon: float) -> np.ndarray:
    """Takes longer steps where the rounding of f may hide a slope that matters."""
    steps, g, box = abs(steps), found.g, same_sign(box, x)
    widest = np.minimum(WIDEST_STEP * np.maximum(abs(x), 1), (box.upper - box.lower) / 2)
    hidden = np.ones(x.size, dtype=bool)
    while True:
        hidden &= abs(found.values - f).max(axis=0) <= LEAST_ROUNDINGS * epsilon * abs(f)
        hidden &= steps < widest
        if (found.values != f).any():  # or else f is coarser than its type shows
            hidden &= epsilon * max(abs(f), 1) > NEGLIGIBLE_SLOPE * steps
        if not hidden.any():
            return g
        steps = np.minimum(WIDENING * steps, widest)
        wider = three_point(function, box, x, f, steps * hidden)
        g = np.where(hidden & np.isfinite(wider.g), wider.g, g)
        found = Estimate(g, np.where(hidden, wider.values, found.values))


class Differences:
    """Steps are `absolute`, or else `relative` to x, as SciPy's eps and finite_diff_rel_step are.
    Where neither is given or moves x, the scheme's own share of max(|x|, 1) does."""

    def __init__(self, scheme: str, box: Box, absolute: Any = None, relative: Any = None) -> None:
        if scheme not in POWERS:
            raise ValueError(f"jac must be True, a function or one of {', '.join(POWERS)}, "
                             f"not '{scheme}'")
        self.scheme, self.box, self.is_forward = scheme, box, scheme == "2-point"
        self.absolute = checked_steps(absolute, "eps", box.lower.size)
        self.relative = checked_steps(relative, "finite_diff_rel_step", box.lower.size)

    def make_central(self) -> bool:
        """Keeps the steps. Returns whether the differences were forward ones."""
        was_forward, self.is_forward = self.is_forward, False
        return was_forward

    def keep_only(self, x: np.ndarray) -> None:
        """Hears of each iterate."""

    def steps(self, x: np.ndarray, epsilon: float) -> np.ndarray:
        usual = epsilon**POWERS[self.scheme] * np.where(x >= 0, 1, -1) * np.maximum(abs(x), 1)
        wanted = (self.absolute if self.absolute is not None else
                  self.relative * x if self.relative is not None else usual)
        if epsilon > DOUBLE:  # f may round x to its own type, and such a step is long beside x < 1
            is_lost = abs(wanted) < LEAST_ROUNDINGS * epsilon * abs(x)
            wanted = np.where(is_lost, usual * np.minimum(abs(x), 1), wanted)
        return np.where(x + wanted != x, wanted, usual)

    def gradient(self, function: UserFunction, x: np.ndarray, f: float) -> np.ndarray:
        """A fixed variable's entry is 0."""
        epsilon = function.epsilon
        steps = self.steps(x, epsilon)
        if self.scheme == "cs":
            return complex_step(function, x, steps)
        estimate = two_point if self.is_forward else three_point
        found = estimate(function, self.box, x, f, steps)
        if epsilon < SINGLE and are_single(np.append(found.values, f)):
            epsilon, short, steps = SINGLE, steps, self.steps(x, SINGLE)
            if (steps != short).any():
                found = estimate(function, self.box, x, f, steps)
        return widened(function, self.box, x, f, steps, found, epsilon)
