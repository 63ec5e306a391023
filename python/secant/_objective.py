"""The user's function and point, as the library takes them."""
import math
import operator
from ctypes import pointer, sizeof
from functools import partial
from typing import Any, Callable, Tuple

import numpy as np
from numpy.ctypeslib import as_array

from ._guard import Guard
from ._library import Objective, Task
from ._plugin import Vector


def real_array(value: Any, name: str) -> np.ndarray:
    """A copy, as float64. NumPy alone would turn None into NaN, and drop imaginary parts."""
    if value is None or np.iscomplexobj(value):
        raise TypeError(f"{name} must be real, not {'None' if value is None else 'complex'}")
    return np.array(value, dtype=np.float64)


def start_point(x0: Any) -> np.ndarray:
    x = np.atleast_1d(real_array(x0, "x0"))
    if x.ndim != 1 or x.size == 0:
        raise ValueError(f"x0 must be a vector with at least one entry, but has shape {x.shape}")
    return x


class UserObjective:
    """`fun`, `jac` and `args`, with SciPy's meanings."""

    def __init__(self, fun: Callable[..., Any], jac: Any, args: Any) -> None:
        if not callable(jac) and not (isinstance(jac, (bool, np.bool_, int)) and jac):
            raise ValueError("Secant needs the gradient: pass jac=True, or a function as jac")
        self.fun, self.jac = fun, jac
        self.args = args if isinstance(args, tuple) else (args,)

    def value_and_gradient(self, x: np.ndarray) -> Tuple[float, np.ndarray]:
        # Copies, since the user may keep x or write to it.
        returned = self.fun(x.copy(), *self.args)
        if callable(self.jac):
            returned = (returned, self.jac(x.copy(), *self.args))
        elif not isinstance(returned, (tuple, list)) or len(returned) != 2:
            raise TypeError("with jac=True, the objective must return (f, gradient)")
        f, g = real_array(returned[0], "f"), real_array(returned[1], "the gradient").ravel()
        if f.size != 1:
            raise ValueError(f"f must be a scalar, but has shape {f.shape}")
        if g.size != x.size:
            raise ValueError(f"the gradient has {g.size} entries, but x has {x.size}")
        return f.item(), g

    def from_library(self, n: int, x: Any, g: Any, _user: Any) -> float:
        f, as_array(g, (n,))[:] = self.value_and_gradient(as_array(x, (n,)))
        return f

    def task(self, x: np.ndarray, seed: int, guard: Guard) -> Task:
        if not 0 <= operator.index(seed) < 2**64:
            raise ValueError("seed must be from 0 to 2**64 - 1")
        return Task(size=sizeof(Task), n=x.size, x=x.ctypes.data_as(Vector), seed=seed,
                    objective=Objective(partial(guard.call, math.nan, self.from_library)),
                    cancel=pointer(guard.cancel))
