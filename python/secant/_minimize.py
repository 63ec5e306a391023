"""One solve, in the form that scipy.optimize.minimize asks of a custom method."""
import inspect
import math
import operator
import warnings
from ctypes import pointer, sizeof
from functools import partial
from typing import Any, Callable, Optional, Tuple

import numpy as np
from numpy.ctypeslib import as_array
from scipy.optimize import OptimizeResult

from ._guard import Guard
from ._library import Iteration, Objective, Observer, Result, Task, Vector, exception, library
from ._method import open_method, settings_from

TRACE_COLUMNS = ("gnorm", "radius", "rho", "step_norm", "accepted", "zeta", "zeta_c", "sigma",
                 "lambda_min", "lambda_max", "pairs", "rank", "seconds")


def real_array(value: Any, name: str) -> np.ndarray:
    """A copy, as float64. NumPy alone would turn None into NaN, and drop imaginary parts."""
    if value is None or np.iscomplexobj(value):
        raise TypeError(f"{name} must be real, not {'None' if value is None else 'complex'}")
    return np.array(value, dtype=np.float64)


def wants_result(callback: Callable[..., Any]) -> bool:
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        return False


class Run:
    """The user's functions, as the library calls them."""

    def __init__(self, n: int, fun: Callable[..., Any], jac: Any, args: tuple,
                 callback: Optional[Callable[..., Any]]) -> None:
        self.n, self.fun, self.jac, self.args, self.callback = n, fun, jac, args, callback
        self.callback_wants_result = callback is not None and wants_result(callback)
        self.evaluations = 0
        self.gradient = np.full(n, math.nan)  # at the iterate

    def value_and_gradient(self, x: np.ndarray) -> Tuple[float, np.ndarray]:
        # Copies, since the user may keep x or write to it.
        self.evaluations += 1
        returned = self.fun(x.copy(), *self.args)
        if callable(self.jac):
            returned = (returned, self.jac(x.copy(), *self.args))
        elif not isinstance(returned, (tuple, list)) or len(returned) != 2:
            raise TypeError("with jac=True, the objective must return (f, gradient)")
        f, g = real_array(returned[0], "f"), real_array(returned[1], "the gradient").ravel()
        if f.size != 1:
            raise ValueError(f"f must be a scalar, but has shape {f.shape}")
        if g.size != self.n:
            raise ValueError(f"the gradient has {g.size} entries, but x has {self.n}")
        return f.item(), g

    def objective(self, n: int, x: Any, g: Any, _user: Any) -> float:
        f, as_array(g, (n,))[:] = self.value_and_gradient(as_array(x, (n,)))
        return f

    def observer(self, rows: Any, _user: Any) -> bool:
        row = rows.contents
        if row.accepted and row.g:
            self.gradient[:] = as_array(row.g, (self.n,))
        if row.iteration == 0 or self.callback is None:
            return True
        x = as_array(row.x, (self.n,)).copy()
        try:
            if self.callback_wants_result:
                self.callback(intermediate_result=intermediate_result(row, x))
            else:
                self.callback(x)
        except StopIteration:
            return False
        return True

    def solve(self, method: int, x: np.ndarray, seed: int) -> Result:
        guard, result = Guard(), Result()
        task = Task(size=sizeof(Task), n=self.n, x=x.ctypes.data_as(Vector), seed=seed,
                    objective=Objective(partial(guard.call, math.nan, self.objective)),
                    observer=Observer(partial(guard.call, False, self.observer)),
                    cancel=pointer(guard.cancel))
        with guard.reraising():
            code = library.secant_solve(method, task, result)
        if code != 0:
            raise exception(code, result.message)
        return result


def intermediate_result(row: Iteration, x: np.ndarray) -> OptimizeResult:
    values = {row.value_names[i].decode(errors="replace"): row.values[i]
              for i in range(row.value_count)}
    values.update({name: getattr(row, name) for name in TRACE_COLUMNS})
    return OptimizeResult(values, x=x, fun=row.f, nit=row.iteration, nfev=row.evaluations)


def start_point(x0: Any) -> np.ndarray:
    x = np.atleast_1d(real_array(x0, "x0"))
    if x.ndim != 1 or x.size == 0:
        raise ValueError(f"x0 must be a vector with at least one entry, but has shape {x.shape}")
    return x


def minimize(fun: Callable[..., Any], x0: Any, args: Any = (), *, jac: Any = None,
             hess: Any = None, hessp: Any = None, bounds: Any = None, constraints: Any = (),
             tol: Optional[float] = None, callback: Optional[Callable[..., Any]] = None,
             method: str = "best", plugin_path: Any = (), seed: int = 0, disp: bool = False,
             **options: Any) -> OptimizeResult:
    """Minimises `fun(x, *args)` from `x0`. Call it directly, or give it to SciPy as `method`.

    jac          True if `fun` returns (f, gradient), or a function that returns the gradient
    tol          the default for `gtol`
    callback     `callback(x)` or `callback(intermediate_result)`, after each iteration;
                 it may raise StopIteration to end the run
    method       a named method, such as "best" or "paper"
    plugin_path  folders or files of your own compiled plugins
    seed         for plugins that draw random numbers
    disp         print how the run ended
    options      the method's settings, such as `memory=7`, `init="option4"` or `maxiter=100`
    """
    if bounds is not None or constraints:
        raise ValueError("Secant's methods are unconstrained: they take no bounds or constraints")
    if not callable(jac) and not (isinstance(jac, (bool, np.bool_, int)) and jac):
        raise ValueError("Secant needs the gradient: pass jac=True, or a function as jac")
    if hess is not None or hessp is not None:
        warnings.warn("Secant does not use the Hessian", RuntimeWarning, stacklevel=2)
    if not 0 <= operator.index(seed) < 2**64:
        raise ValueError("seed must be from 0 to 2**64 - 1")

    x = start_point(x0)
    run = Run(x.size, fun, jac, args if isinstance(args, tuple) else (args,), callback)
    with open_method(method, settings_from(options, tol), plugin_path) as handle:
        result = run.solve(handle, x, seed)

    status = library.secant_status_name(result.status).decode()
    message = result.message.decode(errors="replace").replace("secant_check_", "secant.check_")
    if disp:
        print(f"{status}: {message}\nf = {result.f:.9g}, gradient norm {result.gnorm:.3g}, after "
              f"{result.iterations} iterations and {run.evaluations} evaluations")
    return OptimizeResult(x=x, fun=result.f, jac=run.gradient,
                          success=library.secant_status_is_success(result.status),
                          status=result.status, status_name=status, message=message,
                          nit=result.iterations, nfev=run.evaluations, njev=run.evaluations,
                          gnorm=result.gnorm, seconds=result.seconds,
                          solver_seconds=result.solver_seconds)
