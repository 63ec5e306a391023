"""The noise in f, from high differences of close values, after Moré and Wild's ECnoise."""
import math

import numpy as np

from ._arrays import DOUBLE
from ._bounds import Box
from ._function import UserFunction

POINTS, ORDERS = 7, (3, 4)
CLOSEST_OF_X, CLOSEST_OF_STEP, WIDENING = 100 * DOUBLE, 1e-7, 30
GOLDEN = (math.sqrt(5) - 1) / 2


def deviation(values: np.ndarray) -> float:
    """Differences of order k multiply the variance by (2k)!/k!²."""
    with np.errstate(all="ignore"):
        least = min(math.hypot(*np.diff(values, k)) / math.sqrt(math.comb(2 * k, k) * (POINTS - k))
                    for k in ORDERS)
    return least if math.isfinite(least) else 0


def measure_noise(function: UserFunction, box: Box, x: np.ndarray, f: float,
                  steps: np.ndarray) -> float:
    """The points are as close as lets each be rounded afresh, and never further apart than `steps`.
    Returns 0 if f is the same at all of them."""
    above, below = box.upper - x, x - box.lower
    widest = np.minimum(steps, np.maximum(above, below) / POINTS)
    uneven = np.where(above >= below, 1, -1) * (1 + GOLDEN * np.arange(1, x.size + 1) % 1) / 2
    spacing = np.minimum(np.maximum(CLOSEST_OF_X * abs(x), CLOSEST_OF_STEP * steps), widest)
    while True:
        points = (np.clip(x + k * uneven * spacing, *box) for k in range(1, POINTS))
        values = np.append(f, function.values(points))
        gaps = abs(np.diff(values))
        if gaps.all() or (spacing == widest).all():
            return max(deviation(values), 0 if gaps.all() else float(np.nanmax([0, *gaps])) / 4)
        spacing = np.minimum(WIDENING * spacing * (WIDENING if not gaps.any() else 1), widest)
