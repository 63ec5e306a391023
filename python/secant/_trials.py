"""An objective that remembers its trial points, and what they show of the noise in f."""
import math
from typing import Any, List, NamedTuple, Optional, Tuple

import numpy as np

from ._bounds import Box
from ._function import UserFunction
from ._objective import UserObjective

SHORT_TRIAL = 1e-3  # of the promised fall
NOISE_MARGIN = 30


class Point(NamedTuple):
    x: np.ndarray
    f: float
    g: np.ndarray


class Trial(NamedTuple):
    f: float
    slope: float  # gᵀs, at the iterate
    end_slope: float


NOWHERE = Point(np.empty(0), math.nan, np.empty(0))


def scatter(trials: List[Trial]) -> float:
    values = [trial.f for trial in trials if math.isfinite(trial.f)]
    return max(values, default=0) - min(values, default=0)


class RememberingObjective(UserObjective):
    """As SciPy's, it is not evaluated twice in a row at one point."""

    def __init__(self, function: UserFunction, jac: Any, box: Optional[Box]) -> None:
        super().__init__(function, jac, box)
        self.gradients, self.last_call = 0, 0  # the number of the call at last.x
        self.forget()

    def forget(self) -> None:
        self.last = NOWHERE
        self.accept()

    def accept(self) -> None:
        """Makes the last point the iterate."""
        self.iterate, self.is_measured = self.last, True
        self.measured: List[Trial] = []

    def measure_last(self) -> None:
        if not self.is_measured and self.iterate is not NOWHERE:
            with np.errstate(all="ignore"):
                step = self.last.x - self.iterate.x
                slopes = float(self.iterate.g @ step), float(self.last.g @ step)
            self.measured.append(Trial(self.last.f, *slopes))
        self.is_measured = True

    @property
    def trials(self) -> List[Trial]:
        """Those from the iterate. Most steps are accepted before anything asks for their slopes."""
        self.measure_last()
        return self.measured

    def value_and_gradient(self, x: np.ndarray) -> Tuple[float, np.ndarray]:
        self.measure_last()
        x, self.is_measured = self.function.rounded(x), False
        if self.last is NOWHERE or not np.array_equal(x, self.last.x):
            self.gradients, self.last_call = self.gradients + 1, self.function.calls + 1
            self.last = Point(x.copy(), *super().value_and_gradient(x))
        return self.last.f, self.last.g

    def promise(self) -> float:
        """The most that the trials could gain, by the slopes: one that ends uphill bounds it."""
        return min(abs(trial.slope) for trial in self.trials
                   if trial is self.trials[0] or trial.end_slope >= 0)

    def steepest_fall(self, curvature: float) -> float:
        """What a step along −g would gain within the box, if f had that curvature everywhere."""
        x, _, g = self.iterate
        step = -g / curvature
        if self.box is not None:
            step = np.clip(x + step, *self.box) - x
        return float(-(g + curvature * step / 2) @ step)

    def is_in_noise(self, has_collapsed: bool) -> bool:
        """Whether noise hides that. It shows in the scatter of far shorter trials, or of the last
        ones that x can resolve, and in a fall that rounds to 0."""
        promise = self.promise()
        short = [trial for trial in self.trials
                 if abs(trial.slope) + abs(trial.end_slope) <= SHORT_TRIAL * promise]
        lost = [abs(trial.slope) for trial in self.trials[1:] if trial.f == self.iterate.f]
        last = list(dict.fromkeys(self.trials))[-3:] if has_collapsed else []
        return promise < NOISE_MARGIN * max(scatter(short), scatter(last), *lost)

    def return_to(self, x: np.ndarray) -> None:
        """An objective that moves atoms or weights is left where it was last called."""
        if self.function.calls > self.last_call or not np.array_equal(x, self.last.x, True):
            self.function(x)
