"""The noise in f, from high differences of close values, after Moré and Wild's ECnoise."""
import math

import numpy as np

from ._arrays import DOUBLE
from ._bounds import Box
from ._function import UserFunction

POINTS, ORDERS = 7, (3, 4)
CLOSEST_OF_X, CLOSEST_OF_STEP, WIDENING = 100 * DOUBLE, 1e-7, 30
LARGE_NOISE = 1e-10  # of f
OFFSET_SPACING, OFFSET_NOISE = 0.03, 1e-5  # of the steps; of f
GOLDEN = (math.sqrt(5) - 1) / 2


def deviation(values: np.ndarray) -> float:
    """Differences of order k multiply the variance by (2k)!/k!²."""
    with np.errstate(all="ignore"):
        least = min(math.hypot(*np.diff(values, k)) / math.sqrt(math.comb(2 * k, k) * (POINTS - k))
                    for k in ORDERS)
    return least if math.isfinite(least) else 0


def zigzag(values: np.ndarray, closeness: float) -> float:
    """The deviation, if it is surely noise: the third differences change sign, and it is small, but
    above the rounding of the rise in f. `closeness` is the size of x over the spacing."""
    with np.errstate(all="ignore"):
        signs = np.sign(np.diff(values, 3))
        least = 10 * DOUBLE * abs(values[-1] - values[0]) * closeness
    found, changes = deviation(values), (signs[1:] * signs[:-1] < 0).sum()
    return found if changes >= 2 and least < found < OFFSET_NOISE * abs(values[0]) else 0


def measure_noise(function: UserFunction, box: Box, x: np.ndarray, f: float,
                  steps: np.ndarray) -> float:
    """The points are as close as lets each be rounded afresh, and never further apart than `steps`.
    Returns 0 if f is the same at all of them."""
    above, below = box.upper - x, x - box.lower
    uneven = np.where(above >= below, 1, -1) * (1 + GOLDEN * np.arange(1, x.size + 1) % 1) / 2
    widest = np.minimum(steps, np.maximum(above, below) / POINTS)
    closest = np.minimum(CLOSEST_OF_X * abs(x), widest)

    def values_at(spacing: np.ndarray) -> np.ndarray:
        points = (np.clip(x + k * uneven * spacing, *box) for k in range(1, POINTS))
        return np.append(f, function.values(points))

    spacing = np.clip(CLOSEST_OF_STEP * steps, closest, widest)
    values = values_at(spacing)
    # Large noise may be the shape of f, along a variable whose scale is not yet known.
    while deviation(values) > LARGE_NOISE * abs(f) and (spacing > closest).any():
        narrow = np.maximum(CLOSEST_OF_STEP * spacing, closest)
        closer = values_at(narrow)
        if not (np.diff(closer).all() and deviation(closer) < deviation(values) / WIDENING):
            break
        spacing, values = narrow, closer
    while not np.diff(values).all() and (spacing < widest).any():
        spacing = np.minimum(WIDENING**(1 if np.diff(values).any() else 2) * spacing, widest)
        values = values_at(spacing)
    gaps = abs(np.diff(values))
    noise = max(deviation(values), 0 if gaps.all() else float(np.nanmax([0, *gaps])) / 4)
    # A term that is added to a large offset rounds in steps that close points miss.
    wide = np.minimum(OFFSET_SPACING * steps, widest)
    if not (wide > WIDENING * spacing).any():
        return noise
    return max(noise, zigzag(values_at(wide), np.max(abs(x[wide > 0]) / wide[wide > 0])))
