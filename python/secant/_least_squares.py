"""f = ½‖r‖² from residuals and their Jacobian, called as SciPy's least_squares is."""
from typing import Any, Callable, NamedTuple, Optional, Tuple

import numpy as np
from scipy.optimize import Bounds, OptimizeResult

from ._arrays import real_array, start_point
from ._minimize import minimize


class Point(NamedTuple):
    x: np.ndarray
    f: float
    residuals: np.ndarray
    jacobian: Any


class SumOfSquares:
    """The gradient is Jᵀr, so M needs no Jacobian of its own at the last point or the lowest."""

    def __init__(self, fun: Callable[..., Any], jac: Callable[..., Any], args: Any) -> None:
        self.fun, self.jac, self.args = fun, jac, args if isinstance(args, tuple) else (args,)
        self.last: Optional[Point] = None
        self.lowest: Optional[Point] = None
        self.calls = self.jacobians = 0

    def jacobian_for(self, x: np.ndarray, rows: int) -> Any:
        self.jacobians += 1
        given = self.jac(x.copy(), *self.args)
        if hasattr(given, "matvec"):
            raise TypeError("jac must return a sparse or dense matrix, not a LinearOperator")
        jacobian = (given.tocsr(copy=True) if hasattr(given, "tocsr")
                    else np.atleast_2d(real_array(given, "the jacobian")))
        if jacobian.shape != (rows, x.size):
            raise ValueError(f"the jacobian has shape {jacobian.shape}, but there are {rows} "
                             f"residuals and {x.size} variables")
        return jacobian

    def at(self, x: np.ndarray) -> Point:
        for known in self.last, self.lowest:
            if known and np.array_equal(known.x, x):
                return known
        self.calls += 1
        r = real_array(self.fun(x.copy(), *self.args), "the residuals").ravel()
        with np.errstate(over="ignore"):
            f = float(r @ r / 2)
        self.last = Point(x.copy(), f, r, self.jacobian_for(x, r.size) if np.isfinite(f) else None)
        if np.isfinite(f) and not (self.lowest and self.lowest.f < f):
            self.lowest = self.last
        return self.last

    def fg(self, x: np.ndarray) -> Tuple[float, np.ndarray]:
        _, f, r, jacobian = self.at(x)
        return f, x * np.nan if jacobian is None else jacobian.T @ r


def least_squares(fun: Callable[..., Any], x0: Any, jac: Callable[..., Any], bounds: Any = None, *,
                  args: Any = (), **options: Any) -> OptimizeResult:
    """Minimises ½‖fun(x, *args)‖², with JᵀJ as M. `jac(x, *args)` returns the sparse or dense J.

    As in SciPy's least_squares, `bounds` is (lower, upper) or a Bounds, and the result has `cost`,
    `grad`, the residuals as `fun` and J as `jac`; `nfev` and `njev` count the calls of the two
    functions. The other options and fields are those of `minimize`.
    """
    if not callable(jac):
        raise TypeError(f"jac must be a function of x that returns the Jacobian, not {jac!r}")
    if options.get("comm") is not None:
        raise ValueError("least_squares takes no comm, since residuals belong to no one rank")
    if bounds is not None and not hasattr(bounds, "lb"):
        if len(bounds) != 2:
            raise ValueError("bounds must be a pair (lower, upper), as in SciPy's least_squares")
        bounds = Bounds(*bounds)
    squares = SumOfSquares(fun, jac, args)
    result = minimize(squares.fg, x0 if x0 is None else start_point(x0), jac=True,
                      bounds=bounds, jacobian=lambda x: squares.at(x).jacobian, **options)
    end = squares.at(result.x)
    result.update(cost=result.fun, grad=result.jac, fun=end.residuals, jac=end.jacobian,
                  nfev=squares.calls, njev=squares.jacobians)
    return result
