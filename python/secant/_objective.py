"""The user's function, as the library takes them."""
import math
import operator
from ctypes import pointer, sizeof
from functools import partial
from typing import Any, Callable, Optional, Tuple

import numpy as np
from numpy.ctypeslib import as_array

from ._arrays import real_array
from ._bounds import Box
from ._differences import Differences
from ._guard import Guard
from ._library import Objective, Task
from ._plugin import Vector


def scalar(value: Any) -> float:
    f = real_array(value, "f")
    if f.size != 1:
        raise ValueError(f"f must be a scalar, but has shape {f.shape}")
    return float(f.item())


def gives_gradient(jac: Any) -> bool:
    return callable(jac) or (isinstance(jac, (bool, np.bool_, int)) and bool(jac))


class UserObjective:
    """`fun`, `jac` and `args`, with SciPy's meanings. `calls` counts those of `fun`."""

    def __init__(self, fun: Callable[..., Any], jac: Any, args: Any, box: Optional[Box]) -> None:
        self.fun, self.jac, self.box, self.calls = fun, jac, box, 0
        self.args = args if isinstance(args, tuple) else (args,)

    def call(self, x: np.ndarray) -> Any:
        self.calls += 1
        return self.fun(x, *self.args)

    def value(self, x: np.ndarray) -> Any:
        returned = self.call(x)
        return np.asarray(returned).item() if np.iscomplexobj(x) else scalar(returned)

    def value_and_gradient(self, x: np.ndarray) -> Tuple[float, np.ndarray]:
        returned = self.call(x.copy())  # since the user may keep x or write to it
        if isinstance(self.jac, Differences):
            if isinstance(returned, tuple) and len(returned) == 2:
                raise ValueError("the objective returned a pair; if it is (f, gradient), pass "
                                 "jac=True")
            f = scalar(returned)
            return f, self.jac.gradient(self.value, x, f) if math.isfinite(f) else x * math.nan
        if callable(self.jac):
            returned = (returned, self.jac(x.copy(), *self.args))
        elif not isinstance(returned, (tuple, list)) or len(returned) != 2:
            raise TypeError("with jac=True, the objective must return (f, gradient)")
        f, g = scalar(returned[0]), real_array(returned[1], "the gradient").ravel()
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
                    cancel=pointer(guard.cancel))
        if self.box is not None:
            task.lower, task.upper = (side.ctypes.data_as(Vector) for side in self.box)
        return task
