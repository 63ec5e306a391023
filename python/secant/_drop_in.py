"""`best`, behind the options, stopping tests and result of SciPy's L-BFGS-B."""
import math
from typing import Any, Callable, Dict, Optional

import numpy as np
from scipy.optimize import OptimizeResult

from ._arrays import DOUBLE, real_part
from ._bounds import Box, read_bounds
from ._differences import Differences
from ._endings import NEGATIVE_FTOL, NO_MEMORY, NO_VARIABLES, Ending, abnormal
from ._function import UserFunction
from ._inverse_hessian import InverseHessian, InverseOfM
from ._iterations import LbfgsbSolve, Rules
from ._keywords import (MOST_MEMORY, NO_LIMIT, is_setting, settings_from, warn_of_ignored,
                        warn_of_unused, with_options)
from ._objective import gives_gradient
from ._trials import Point, RememberingObjective

FTOL, GTOL, EPS = 1e7 * DOUBLE, 1e-5, 1e-8
MOST_GTOL = 1e300
SHORTEST_FIRST_STEP, LONGEST_FIRST_STEP = 1e-4, 3  # times min(‖x‖, 1), and times √n
MOST_ROUNDING = 1e-4  # of a first step of length 1, in x and in f


def first_given(*values: Any) -> Any:
    return next(value for value in values if value is not None)


def box_from(bounds: Any, n: int) -> Optional[Box]:
    """To SciPy, NaN is no bound."""
    given = read_bounds(bounds, n)
    if given is None:
        return None
    box = Box(np.fmax(given.lower, -np.inf), np.fmin(given.upper, np.inf))
    crossed = np.flatnonzero(box.lower > box.upper)
    if crossed.size > 0:
        raise ValueError(f"the bounds of x[{crossed[0]}] leave it no value: the lower bound is "
                         "greater than the upper bound")
    return box


def type_for(x0: np.ndarray, box: Optional[Box]) -> Any:
    """That in which f is called. SciPy clips x0 to its bounds, which are doubles."""
    return x0.dtype if x0.dtype.kind == "f" and box is None else np.float64


def refusal(x: np.ndarray, rules: Rules, maxcor: int) -> Optional[Ending]:
    """L-BFGS-B answers these inputs with a status, and not with an exception."""
    faults = [(rules.ftol < 0, NEGATIVE_FTOL), (maxcor <= 0, NO_MEMORY),
              (x.size == 0, NO_VARIABLES),
              (not np.isfinite(x).all(), abnormal("the start point is not finite"))]
    return next((ending for holds, ending in faults if holds), None)


def first_step_from(start: Point, epsilon: float) -> Dict[str, Any]:
    """`best` takes its first step's length from f and x, so a constant in f can make it too short
    to show in f, and one in x so long that it leaves the basin. L-BFGS-B's length is 1."""
    with np.errstate(all="ignore"):
        size = float(np.linalg.norm(start.x))
        estimate = float(2 * abs(start.f) / np.linalg.norm(start.g))
    is_doubtful = (estimate < SHORTEST_FIRST_STEP * min(size or 1, 1)
                   or min(estimate, size) > LONGEST_FIRST_STEP * math.sqrt(start.x.size))
    if is_doubtful and max(estimate, size) * epsilon < MOST_ROUNDING:
        return {"first_step": "unit", "first_step.shrink": 0.25}
    return {"first_step.restart_least": max(1 / max(size, 1), math.sqrt(epsilon))}


def settings_for(objective: RememberingObjective, gtol: float, maxcor: int,
                 own: Dict[str, Any]) -> Dict[str, Any]:
    settings = {"stop_rule": "absolute", "gtol": min(gtol, MOST_GTOL) if gtol > 0 else 0,
                "memory": min(maxcor, MOST_MEMORY), "max_iterations": NO_LIMIT,
                "max_evaluations": NO_LIMIT}
    # A file of the key `use` may have a first step of its own.
    if not any(name.lower().startswith(("first_step", "use")) for name in own):
        settings.update(first_step_from(objective.last, objective.function.epsilon))
    if not {"pairs", "pair_correction"} & set(own):
        # L-BFGS-B forgives a gradient that is off by a factor, so programs have such gradients.
        settings["pairs.correct.clip"] = False
    return {**settings, **settings_from(own, None)}


def result_of(solve: LbfgsbSolve, ending: Ending) -> OptimizeResult:
    objective = solve.objective
    x = objective.function.rounded(solve.x)
    objective.return_to(x)
    if solve.rules.iprint >= 0:
        print(f"{ending.message}\nf = {solve.f:.9g}, projected gradient {solve.result.gnorm:.3g}, "
              f"after {solve.iterations} iterations and {objective.function.calls} evaluations")
    inverse = InverseOfM(solve.given, x) if solve.given and solve.status_name != "error" else None
    return OptimizeResult(fun=np.float64(solve.f), jac=solve.gradient, x=x, nit=solve.iterations,
                          nfev=objective.function.calls, njev=objective.gradients,
                          status=ending.status, message=ending.message, success=ending.status == 0,
                          hess_inv=InverseHessian(x.size, solve.state, inverse))


@with_options
def drop_in(fun: Callable[..., Any], x0: Any, args: Any = (), jac: Any = None, bounds: Any = None,
            *, hess: Any = None, hessp: Any = None, constraints: Any = (),
            callback: Optional[Callable[..., Any]] = None, tol: Optional[float] = None,
            maxcor: int = 10, ftol: Optional[float] = None, gtol: Optional[float] = None,
            eps: Any = EPS, maxfun: float = 15000, maxiter: float = 15000, maxls: int = 20,
            finite_diff_rel_step: Any = None, workers: Any = None, disp: Any = None,
            iprint: int = -1, **options: Any) -> OptimizeResult:
    """Give it to scipy.optimize.minimize as `method`, in place of "L-BFGS-B".

    The options, their defaults, the status codes and the result's fields are those of L-BFGS-B.
    Secant's own settings, such as `threads` or `scaling`, may stand beside them.
    """
    warn_of_ignored(hess, hessp, constraints)
    own = {name: value for name, value in options.items()
           if is_setting(name) and name.lower() != "diagnose"}  # the result has no place for it
    warn_of_unused({name: value for name, value in options.items() if name not in own})
    if not maxls > 0:
        raise ValueError("maxls must be positive")
    x = real_part(x0, "x0").ravel()
    box = box_from(bounds, x.size)
    x = x if box is None else np.clip(x, *box)
    if not gives_gradient(jac):
        jac = Differences(jac or "2-point", box or Box.whole_space(x.size), None if jac else eps,
                          finite_diff_rel_step)
    rules = Rules(first_given(ftol, tol, FTOL), first_given(gtol, tol, GTOL),
                  first_given(maxiter, math.inf), first_given(maxfun, math.inf), maxls,
                  int(iprint if disp is None else disp or -1))

    function = UserFunction(fun, args, type_for(np.asarray(x0), box), real_part)
    objective = RememberingObjective(function, jac, box)
    solve = LbfgsbSolve(objective, x, callback, rules)
    with function.using(workers if isinstance(jac, Differences) else None):
        solve.f, solve.gradient[:] = objective.value_and_gradient(x)
        ending = (refusal(x, rules, maxcor)
                  or solve.run_to_ending(settings_for(objective, rules.gtol, maxcor, own)))
    return result_of(solve, ending)
