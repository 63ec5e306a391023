"""Central differences whose steps follow each variable's scale and the noise in f.

With noise ε, and an f that is near a quadratic up to a height H, the error of a central difference
is least where its second difference is about (ε²H)^⅓ (as in Gill, Murray and Wright's Practical
Optimization). Each gradient shows the second differences, and so corrects the steps of the
next. It is taken again only where a step was far out.
"""
import math
from typing import Dict, Optional

import numpy as np

from ._arrays import DOUBLE, SINGLE
from ._bounds import Box
from ._differences import (LEAST_ROUNDINGS, WIDEST_STEP, Differences, Estimate, are_single, moved,
                           same_sign, three_point)
from ._function import UserFunction
from ._noise import measure_noise

MOST_ROUNDS = 8  # of one gradient
LOST = 30  # a change of f below this many times its noise shows nothing
LEAST_HEIGHT = 1e6  # times the noise
SLACK = 30  # a step is kept while its differences are within this factor of the best
MOST_GROWTH, MOST_SHRINKAGE = 1e3, 1e-6  # in one round
NOISE_LASTS = 100  # until |f| has changed by this factor
PATIENCE, FAR_TRIES = 3, 7  # gradients before a variable that has no effect is moved far; how often


class AdaptiveDifferences(Differences):
    def __init__(self, box: Box) -> None:
        super().__init__("3-point", box)
        n = box.lower.size
        self.lengths: Optional[np.ndarray] = None
        self.allowed = np.zeros(n)  # steps that have proved harmless, though long beside x
        self.idle = np.zeros(n, dtype=int)  # gradients in a row in which each had no effect
        self.noise, self.f_of_noise, self.is_single = 0.0, math.nan, False
        self.first_f = self.least_f = math.inf
        self.known: Dict[bytes, np.ndarray] = {}

    def keep_only(self, x: np.ndarray) -> None:
        """The gradients of the iterate and of the last point serve the call at the answer."""
        self.known = {key: self.known[key] for key in (x.tobytes(), *list(self.known)[-1:])
                      if key in self.known}

    def epsilon(self, function: UserFunction) -> float:
        return max(function.epsilon, SINGLE if self.is_single else DOUBLE)

    def error(self, function: UserFunction, f: float) -> float:
        return max(self.noise, self.epsilon(function) * abs(f) / 2, DOUBLE**4 * self.fall, 1e-300)

    @property
    def fall(self) -> float:
        return self.first_f - self.least_f

    def estimate(self, function: UserFunction, x: np.ndarray, f: float,
                 steps: np.ndarray) -> Estimate:
        """Only a variable that is 0, and takes a short step, is moved to both signs."""
        crosses = (x == 0) & (steps <= DOUBLE**(1 / 3))
        box = Box(*np.where(crosses, self.box, same_sign(self.box, x)))
        return three_point(function, box, x, f, steps)

    def corrected(self, x: np.ndarray, f: float, error: float, steps: np.ndarray,
                  found: Estimate) -> np.ndarray:
        """The steps that those differences ask for. H is taken from the run's fall, and from what
        a change of the variable by its own size does to f; |f| may be mostly a constant. A step
        that f has not felt at all grows to ε at once, however small its variable."""
        first, second = abs(found.g) * steps, abs(found.second)
        height = np.clip(second * (x / steps)**2 / 100, min(abs(f), self.fall), self.fall)
        least = error * np.cbrt(np.maximum(height / error, LEAST_HEIGHT))
        ratio = np.cbrt(np.maximum(np.maximum(height, abs(f)) / error, LEAST_HEIGHT))
        to_least = np.minimum(least / first, np.sqrt(least / second))
        to_most = np.minimum(SLACK * ratio**2 * error / first,
                             np.sqrt(SLACK * ratio * error / second))
        factor = np.where(to_most < 1, to_most / 2, np.where(to_least > 1, 2 * to_least, 1))
        factor = np.where(np.isfinite(first + second), factor, 1 / MOST_GROWTH)
        widest = np.maximum(WIDEST_STEP * np.maximum(abs(x), 1), self.allowed)
        wanted = steps * np.clip(factor, MOST_SHRINKAGE, MOST_GROWTH)
        return np.asarray(np.clip(wanted, np.where(first + second == 0, DOUBLE, 0), widest))

    def within_reason(self, function: UserFunction, x: np.ndarray, steps: np.ndarray) -> np.ndarray:
        least = LEAST_ROUNDINGS * self.epsilon(function) * abs(x) + 1e-300
        return np.asarray(np.minimum(np.maximum(steps, least), self.box.upper - self.box.lower))

    def far_step(self, function: UserFunction, x: np.ndarray, f: float, index: int,
                 step: float) -> float:
        """One at which a variable that seems to have no effect has one, or 0."""
        box = same_sign(self.box, x)
        way = 1 if box.upper[index] - x[index] >= x[index] - box.lower[index] else -1
        for length in step * MOST_GROWTH**np.arange(1, FAR_TRIES + 1):
            end = x[index] + 2 * way * length
            try:
                is_inside = box.lower[index] <= end <= box.upper[index]
                change = function.values([moved(x, index, end)])[0] - f if is_inside else math.nan
            except ArithmeticError:
                return 0
            if not abs(change) <= LOST * self.error(function, f):
                return float(length) if math.isfinite(change) else 0
        return 0

    def renew_noise(self, function: UserFunction, x: np.ndarray, f: float,
                    steps: np.ndarray) -> None:
        self.noise, self.f_of_noise = measure_noise(function, self.box, x, f, steps), abs(f)

    def noise_is_stale(self, f: float) -> bool:
        there, here = (size + LOST * self.noise for size in (self.f_of_noise, abs(f)))
        return not there / NOISE_LASTS <= here <= there * NOISE_LASTS

    def look_far(self, function: UserFunction, x: np.ndarray, f: float, steps: np.ndarray,
                 lost: np.ndarray) -> np.ndarray:
        """Such a variable may be in units that are far from 1. At the start it more often waits
        for another to leave 0."""
        moves = steps > 0
        self.idle = np.where(lost, self.idle + (PATIENCE if lost[moves].all() else 1), 0)
        due = lost & (self.idle >= PATIENCE) & (self.allowed == 0)
        for index in np.flatnonzero(due):
            far = self.far_step(function, x, f, int(index), steps[index])
            self.allowed[index] = MOST_GROWTH * far or steps[index]
            due[index] = far > 0
        return due

    def tuned(self, function: UserFunction, x: np.ndarray, f: float,
              steps: np.ndarray) -> np.ndarray:
        """The gradient, having taken again the differences that were lost or far too long."""
        found, has_looked = self.estimate(function, x, f, steps), False
        for _ in range(MOST_ROUNDS):
            if (found.values != f).any():
                self.is_single = are_single(np.append(found.values, f))
            error = self.error(function, f)
            lost = (abs(found.values - f).max(axis=0) <= LOST * error) & (steps > 0)
            with np.errstate(all="ignore"):
                self.lengths = self.within_reason(function, x, np.where(
                    steps > 0, self.corrected(x, f, error, steps, found), 0))
            again = (lost & (self.lengths > 2 * steps)) | (self.lengths < steps / SLACK)
            if not again.any() and not has_looked:
                again, has_looked = self.look_far(function, x, f, steps, lost), True
                self.lengths = np.where(again, self.allowed / MOST_GROWTH, self.lengths)
            if not again.any():
                break
            was_long = (self.lengths < steps / SLACK).any()
            steps = np.where(again, self.lengths, steps)
            was_flat = (found.values == f).all(axis=0) & again
            taken = self.estimate(function, x, f, steps * again)
            found = Estimate(*(np.where(again, new, old) for new, old in zip(taken, found)))
            if was_long or (was_flat & (found.values != f).any(axis=0)).any():
                self.renew_noise(function, x, f, steps)  # as it was measured on another scale
        return found.g

    def gradient(self, function: UserFunction, x: np.ndarray, f: float) -> np.ndarray:
        if x.tobytes() in self.known:
            return self.known[x.tobytes()]
        if self.lengths is None:
            self.first_f = f
            self.lengths = function.epsilon**(1 / 3) * np.where(x != 0, abs(x), 1)
        self.least_f = min(self.least_f, f)
        steps = self.within_reason(function, x, self.lengths)
        # A trial that has gone far uphill says nothing of the steps that the next point needs.
        if f - self.least_f > max(LOST * self.error(function, f), self.fall / MOST_GROWTH):
            g = self.estimate(function, x, f, steps).g
        else:
            if self.noise_is_stale(f):
                self.renew_noise(function, x, f, steps)
            g = self.tuned(function, x, f, steps)
        self.known[x.tobytes()] = g
        return g
