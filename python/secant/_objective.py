"""The user's function, as the library takes them."""
import math
import operator
from ctypes import pointer, sizeof
from functools import partial
from typing import Any, Optional, Tuple

import numpy as np
from numpy.ctypeslib import as_array

from ._bounds import Box
from ._differences import Differences
from ._function import UserFunction
from ._guard import Guard
from ._library import Objective, Task
from ._plugin import Vector


def gives_gradient(jac: Any) -> bool:
    return callable(jac) or (isinstance(jac, (bool, np.bool_, int)) and bool(jac))


class UserObjective:
    """`fun` and `jac`, with SciPy's meanings."""

    def __init__(self, function: UserFunction, jac: Any, box: Optional[Box]) -> None:
        self.function, self.jac, self.box = function, jac, box

    def by_differences(self, x: np.ndarray, returned: Any) -> Tuple[float, np.ndarray]:
        if isinstance(returned, tuple) and len(returned) == 2:
            raise ValueError("the objective returned a pair; if it is (f, gradient), pass jac=True")
        f = self.function.scalar(returned)
        if not math.isfinite(f):
            return f, x * math.nan
        return f, self.jac.gradient(self.function, self.function.rounded(x), f)

    def value_and_gradient(self, x: np.ndarray) -> Tuple[float, np.ndarray]:
        function = self.function
        returned = function(x)
        if isinstance(self.jac, Differences):
            return self.by_differences(x, returned)
        if callable(self.jac):
            returned = (returned, self.jac(function.argument(x), *function.args))
        elif not isinstance(returned, (tuple, list)) or len(returned) < 2:
            raise TypeError("with jac=True, the objective must return (f, gradient)")
        f, g = function.scalar(returned[0]), function.read_gradient(returned[1])
        if g.size != x.size:
            raise ValueError(f"the gradient has {g.size} entries, but x has {x.size}")
        return f, g

    def from_library(self, n: int, x: Any, g: Any, _user: Any) -> float:
        f, as_array(g, (n,))[:] = self.value_and_gradient(as_array(x, (n,)))
        return f

    def task(self, x: np.ndarray, seed: int, guard: Guard) -> Task:
        if not 0 <= operator.index(seed) < 2**64:
            raise ValueError("seed must be from 0 to 2**64 - 1")
        task = Task(size=sizeof(Task), n=x.size, x=x.ctypes.data_as(Vector), seed=seed,
                    objective=Objective(partial(guard.call, math.nan, self.from_library)),
                    cancel=pointer(guard.cancel), differenced=isinstance(self.jac, Differences))
        if self.box is not None:
            task.lower, task.upper = (side.ctypes.data_as(Vector) for side in self.box)
        return task
