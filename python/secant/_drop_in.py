"""`best`, behind the options, stopping tests and result of SciPy's L-BFGS-B."""
import math
from typing import Any, Callable, Dict, NamedTuple, Optional

import numpy as np
from scipy.optimize import OptimizeResult

from ._arrays import start_point
from ._bounds import Box, read_bounds
from ._differences import Differences
from ._endings import (EVALUATION_LIMIT, ITERATION_LIMIT, SMALL_FALL, SMALL_GRADIENT, STOPPED,
                       Ending, abnormal)
from ._inverse_hessian import InverseHessian
from ._keywords import is_setting, refuse_constraints, settings_from, warn_of_unused
from ._library import Iteration
from ._objective import UserObjective, gives_gradient
from ._solve import Solve

FTOL, GTOL, EPS = 1e7 * float(np.finfo(float).eps), 1e-5, 1e-8
MOST_MEMORY, NO_LIMIT = 128, 10**15
STEPS_TO_SETTLE = 2


class Rules(NamedTuple):
    ftol: float
    maxiter: float
    maxfun: float
    maxls: float
    iprint: int


class LbfgsbSolve(Solve):
    """An iteration ends with an accepted step, and the rejected ones before it are its line search.

    A step has no line search behind it, so one small fall shows less than in L-BFGS-B. An iteration
    that would meet `ftol` therefore goes on for another step.
    """

    def __init__(self, objective: UserObjective, x: np.ndarray,
                 callback: Optional[Callable[..., Any]], rules: Rules) -> None:
        super().__init__(objective, x, callback)
        self.rules, self.iterations, self.f = rules, 0, math.nan
        self.steps, self.rejections = 0, 0  # of this iteration; in a row
        self.ending: Optional[Ending] = None

    def begin(self, row: Iteration) -> None:
        self.f = row.f

    def has_settled(self, f: float) -> bool:
        return self.f - f <= self.rules.ftol * max(abs(self.f), abs(f), 1)

    def end_iteration(self, row: Iteration) -> Optional[Ending]:
        settled = self.has_settled(row.f)
        self.iterations, self.steps, self.f = self.iterations + 1, 0, row.f
        period = self.rules.iprint if self.rules.iprint < 99 else 1
        if period > 0 and self.iterations % period == 0:
            print(f"iteration {self.iterations}: f = {row.f:.9g}, "
                  f"projected gradient {row.gnorm:.3g}")
        if not super().follow(row):
            return STOPPED
        if self.iterations >= self.rules.maxiter:
            return ITERATION_LIMIT
        if self.objective.calls > self.rules.maxfun:
            return EVALUATION_LIMIT
        return SMALL_FALL if settled else None

    def follow(self, row: Iteration) -> bool:
        self.steps += row.accepted
        self.rejections = 0 if row.accepted else self.rejections + 1
        if row.accepted and (self.steps >= STEPS_TO_SETTLE or not self.has_settled(row.f)):
            self.ending = self.end_iteration(row)
        elif self.rejections >= self.rules.maxls:
            self.ending = abnormal(f"{self.rejections} steps in a row failed")
        return self.ending is None

    def conclusion(self) -> Ending:
        """Ends the last iteration, if the run has ended within it."""
        if self.steps > 0:
            result = self.result
            self.ending = self.end_iteration(Iteration(
                iteration=result.iterations, evaluations=result.evaluations, f=result.f,
                gnorm=result.gnorm, accepted=True, x=self.task.x))
        if self.status_name == "converged" and self.ending in (None, SMALL_FALL):
            return SMALL_GRADIENT
        return self.ending or abnormal(self.message)


def first_given(*values: Any) -> Any:
    return next(value for value in values if value is not None)


def settings_for(gtol: float, maxcor: int, own: Dict[str, Any]) -> Dict[str, Any]:
    settings = {"stop_rule": "absolute", "gtol": gtol, "memory": min(maxcor, MOST_MEMORY),
                "max_iterations": NO_LIMIT, "max_evaluations": NO_LIMIT}
    if not {"pairs", "pair_correction"} & set(own):
        # L-BFGS-B forgives a gradient that is off by a factor, so programs have such gradients.
        settings["pairs.correct.clip"] = False
    return {**settings, **settings_from(own, None)}


def drop_in(fun: Callable[..., Any], x0: Any, args: Any = (), jac: Any = None, bounds: Any = None,
            *, hess: Any = None, hessp: Any = None, constraints: Any = (),
            callback: Optional[Callable[..., Any]] = None, tol: Optional[float] = None,
            maxcor: int = 10, ftol: Optional[float] = None, gtol: Optional[float] = None,
            eps: Any = EPS, maxfun: float = 15000, maxiter: float = 15000, maxls: int = 20,
            finite_diff_rel_step: Any = None, disp: Any = None, iprint: int = -1,
            **options: Any) -> OptimizeResult:
    """Give it to scipy.optimize.minimize as `method`, in place of "L-BFGS-B".

    The options, their defaults, the status codes and the result's fields are those of L-BFGS-B.
    Secant's own settings, such as `threads` or `scaling`, may stand beside them.
    """
    refuse_constraints(constraints, hess, hessp)
    own = {name: value for name, value in options.items() if is_setting(name)}
    warn_of_unused({name: value for name, value in options.items() if name not in own})
    if not maxls > 0:
        raise ValueError("maxls must be positive")
    x = start_point(np.ravel(x0))
    box = read_bounds(bounds, x.size)
    if not gives_gradient(jac):
        # SciPy hides "2-point" from a custom method, but a relative step shows that it was meant.
        is_absolute = not jac and finite_diff_rel_step is None
        jac = Differences(jac or "2-point", box or Box.whole_space(x.size),
                          eps if is_absolute else None, finite_diff_rel_step)
    iprint = int(iprint if disp is None else disp or -1)
    rules = Rules(first_given(ftol, tol, FTOL), first_given(maxiter, math.inf),
                  first_given(maxfun, math.inf), maxls, iprint)

    solve = LbfgsbSolve(UserObjective(fun, jac, args, box), x, callback, rules)
    solve.use_states(True, None, None)
    solve.run("best", settings_for(first_given(gtol, tol, GTOL), maxcor, own))
    status, message = solve.conclusion()
    if iprint >= 0:
        print(f"{message}\nf = {solve.result.f:.9g}, projected gradient {solve.result.gnorm:.3g}, "
              f"after {solve.iterations} iterations and {solve.objective.calls} evaluations")
    return OptimizeResult(fun=solve.result.f, jac=solve.gradient, nfev=solve.objective.calls,
                          njev=solve.result.evaluations, nit=solve.iterations, status=status,
                          message=message, x=x, success=status == 0,
                          hess_inv=InverseHessian(x.size, solve.state))
