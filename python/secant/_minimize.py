"""One solve, in the form that scipy.optimize.minimize asks of a custom method."""
import inspect
import warnings
from functools import partial
from typing import Any, Callable, Optional

import numpy as np
from numpy.ctypeslib import as_array
from scipy.optimize import OptimizeResult

from ._diagonal import UserDiagonal, take_diagonal
from ._guard import Guard
from ._init import take_init
from ._library import Diagonal, Iteration, Observer, Result, exception, library
from ._method import open_method, open_registry, settings_from
from ._objective import UserObjective, start_point

TRACE_COLUMNS = ("gnorm", "radius", "rho", "step_norm", "accepted", "zeta", "zeta_c", "sigma",
                 "lambda_min", "lambda_max", "pairs", "rank", "seconds")


def wants_result(callback: Callable[..., Any]) -> bool:
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        return False


class Run:
    """Follows the iterates, for the user's callback and for the gradient of the result."""

    def __init__(self, n: int, callback: Optional[Callable[..., Any]]) -> None:
        self.n, self.callback = n, callback
        self.callback_wants_result = callback is not None and wants_result(callback)
        self.gradient = np.full(n, np.nan)
        self.guard = Guard()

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

    def solve(self, method: int, objective: UserObjective, diagonal: Optional[UserDiagonal],
              x: np.ndarray, seed: int) -> Result:
        guard, result = self.guard, Result()
        task = objective.task(x, seed, guard)
        task.observer = Observer(partial(guard.call, False, self.observer))
        if diagonal is not None:
            task.diagonal = Diagonal(partial(guard.call, None, diagonal.from_library))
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


def minimize(fun: Callable[..., Any], x0: Any, args: Any = (), *, jac: Any = None,
             hess: Any = None, hessp: Any = None, bounds: Any = None, constraints: Any = (),
             tol: Optional[float] = None, callback: Optional[Callable[..., Any]] = None,
             method: str = "best", plugin_path: Any = (), seed: int = 0, disp: bool = False,
             **options: Any) -> OptimizeResult:
    """Minimises `fun(x, *args)` from `x0`. Call it directly, or give it to SciPy as `method`.

    jac          True if `fun` returns (f, gradient), or a function that returns the gradient
    tol          the default for `gtol`; success also needs the signs of `stop_rule`
    callback     `callback(x)` or `callback(intermediate_result)`, after each iteration;
                 it may raise StopIteration to end the run
    method       a named method, such as "best" or "paper"
    plugin_path  folders or files of your own compiled plugins
    seed         for plugins that draw random numbers
    disp         print how the run ended
    options      the method's settings, such as `memory=7`, `init="mine.lua"` or `maxiter=100`.
                 `pairs` may be a list of rules. `scaling` may be your own estimate of the
                 Hessian's diagonal: an array, or a function `scaling(x, *args)` that returns one.
                 `init` may be a function `init(pairs)` or `init(pairs, run)` that returns ζ and ζᶜ
    """
    if bounds is not None or constraints:
        raise ValueError("Secant's methods are unconstrained: they take no bounds or constraints")
    objective = UserObjective(fun, jac, args)
    if hess is not None or hessp is not None:
        warnings.warn("Secant does not use the Hessian", RuntimeWarning, stacklevel=2)

    x = start_point(x0)
    run = Run(x.size, callback)
    settings = settings_from(options, tol)
    diagonal = take_diagonal(settings, objective.args)
    init = take_init(settings, run.guard)
    with open_registry(plugin_path) as registry:
        if init is not None:
            init.join(registry)
        with open_method(registry, method, settings) as handle:
            result = run.solve(handle, objective, diagonal, x, seed)

    status = library.secant_status_name(result.status).decode()
    message = result.message.decode(errors="replace").replace("secant_check_", "secant.check_")
    if disp:
        print(f"{status}: {message}\nf = {result.f:.9g}, gradient norm {result.gnorm:.3g}, after "
              f"{result.iterations} iterations and {result.evaluations} evaluations")
    return OptimizeResult(x=x, fun=result.f, jac=run.gradient,
                          success=library.secant_status_is_success(result.status),
                          status=result.status, status_name=status, message=message,
                          nit=result.iterations, nfev=result.evaluations, njev=result.evaluations,
                          gnorm=result.gnorm, seconds=result.seconds,
                          solver_seconds=result.solver_seconds)
