"""One solve, in the form that scipy.optimize.minimize asks of a custom method."""
import math
from functools import partial
from numbers import Real
from typing import Any, Callable, Optional, Union

from numpy.ctypeslib import as_array

from ._adaptive import AdaptiveDifferences
from ._bounds import Box
from ._differences import Differences
from ._function import without_scipys_cache
from ._inspection import Inspection
from ._keywords import own_settings, settings_from, warn_of_ignored, with_options
from ._library import MAX_EVALUATIONS, Objective
from ._objective import UserObjective, gives_gradient
from ._products import user_hessian
from ._progress import Progress, print_ending
from ._ranks import Ranks
from ._result import Result, result_of
from ._solve import Solve
from ._state import as_state
from ._tree_bounds import box_for
from ._tree_functions import flat_settings, user_function
from ._trees import read_start

# `hess_inv` has as many pairs as L-BFGS-B's, and more while copying them costs next to nothing.
LEAST_PAIRS, MOST_ENTRIES = 10, 10**6


class PlainSolve(Solve):
    """Adds what the library cannot do: a limit on the calls that differences make, and the call at
    the answer after that limit or the callback has ended the run."""
    maxfun, is_cut_off = math.inf, False
    rows = calls_at_row = call_at_iterate = 0
    inspection: Inspection

    def observer(self, rows: Any, user: Any) -> bool:
        row, objective = rows.contents, self.objective
        self.inspection.see(row)
        calls = objective.function.calls
        if row.accepted and calls == self.calls_at_row + 1:
            self.call_at_iterate = calls
        if isinstance(objective.jac, Differences):
            objective.jac.keep_only(as_array(row.x, self.x.shape))
        self.rows, self.calls_at_row = self.rows + 1, calls
        return super().observer(rows, user)

    def limit_calls(self, maxfun: float) -> None:
        """As under max_evaluations, a resumed run always gets to its next row."""
        def within_limit(*arguments: Any) -> float:
            may_end = self.rows > bool(self.task.resume)
            if may_end and self.objective.function.calls >= maxfun:
                self.is_cut_off, self.guard.cancel.value = True, 1
                return math.nan
            return self.objective.from_library(*arguments)
        self.maxfun = maxfun
        self.task.objective = Objective(partial(self.guard.call, math.nan, within_limit))

    def conclude(self) -> None:
        function, result = self.objective.function, self.result
        self.task.objective = Objective(0)  # or a cycle would keep the state's memory for long
        if self.status_name == "cancelled" and function.calls != self.call_at_iterate:
            function(self.x)
        if self.is_cut_off:
            result.status, result.evaluations = MAX_EVALUATIONS, result.evaluations - 1
            result.values, result.gradients = result.values - 1, result.gradients - 1
            result.message = f"reached maxfun = {self.maxfun:.0f}".encode()


def differences_for(scheme: Any, box: Box, eps: Any, relative: Any) -> Differences:
    if (scheme or "3-point") == "3-point" and eps is None and relative is None:
        return AdaptiveDifferences(box)
    return Differences(scheme or "3-point", box, eps, relative)


@with_options
def minimize(fun: Callable[..., Any], x0: Any, args: Any = (), *, jac: Any = None,
             hess: Any = None, hessp: Any = None, bounds: Any = None, constraints: Any = (),
             tol: Optional[float] = None, ftol: Union[float, str, None] = None,
             callback: Optional[Callable[..., Any]] = None,
             method: str = "best", plugin_path: Any = (), seed: int = 0, disp: bool = False,
             eps: Any = None, finite_diff_rel_step: Any = None, keep_state: bool = False,
             resume: Any = None, warm_start: Any = None, comm: Any = None, workers: Any = None,
             keep_iterations: Any = None, progress: Union[bool, float, None] = None,
             **options: Any) -> Result:
    """Minimises `fun(x, *args)` from `x0`. Call it directly, or give it to SciPy as `method`.

    x0           a vector; or a shaped or complex array, or dicts, lists and tuples of arrays, whose
                 form and types x, the gradient and the result then have. For a complex entry the
                 gradient is ∂f/∂Re + i·∂f/∂Im
    jac          True if `fun` returns (f, gradient), or a function that returns the gradient.
                 Otherwise finite differences: "3-point", the default, "2-point" or "cs", with the
                 absolute step `eps` or the relative one `finite_diff_rel_step`
    workers      for those differences: a count of processes, or a map-like callable
    hessp, hess  `hessp(x, v, *args)` or `hess(x, *args)`, as in SciPy, for `diagnose` and for
                 plugins that ask for products; without them, those take differences of g
    bounds       a scipy.optimize.Bounds, or a pair (lower, upper) for each variable; None is none.
                 For any other x, a pair (lower, upper) of its form, or such a pair for each array
    tol          the default for `gtol`; success also needs the signs of `stop_rule`
    ftol         succeed once the decrease that is left is estimated below ftol·max(|f|, 1); SciPy's
                 bounds only the last step's. With 0 the run goes on until g is small and f has
                 settled. The default leaves about 1e-6 of f, and of its fall so far
    callback     `callback(x)` or `callback(intermediate_result)`, after each iteration;
                 it may raise StopIteration to end the run
    method       a named method, such as "best" or "paper"
    plugin_path  folders or files of your own compiled plugins
    seed         for plugins that draw random numbers
    disp         print the progress, and how the run ended
    progress     print f and the gradient's norm every so many seconds; True is 1
    keep_state   add the run's `state` to the result
    resume       a state, or its file, to go on from; `x0` is not used, and may be None
    warm_start   a state, or its file, whose curvature the run starts with
    diagnose     add `diagnosis` to the result: the true curvature beside each row's ζ and ζᶜ
    keep_iterations  rows, or "all", whose B the result's `models` holds
    preconditioner  a sparse or dense matrix M that stands for the Hessian, or a function of x that
                 returns one; a function `(x, v)` that returns M⁻¹v; a LinearOperator, which as in
                 SciPy's solvers multiplies by M⁻¹; an object with `solve(v)`; a dict, for a factor
                 or M·v; or the name of a plugin, such as "probed" or "none"
    jacobian     for f = ½‖r‖², a function of x that returns r's sparse or dense J; M is then JᵀJ
    comm         an mpi4py communicator, whose ranks all make this call. Each gives its slice of x0
                 and the bounds, and its `fun` returns its share of f and its slice of the gradient
    options      the method's settings, such as `memory=7`, `init="mine.lua"` or `maxiter=100`.
                 `pairs` may be a list of rules. `scaling` may be your own estimate of the
                 Hessian's diagonal: an array, or a function `scaling(x, *args)` that returns one.
                 `init` may be a function `init(pairs)` or `init(pairs, run)` that returns ζ and ζᶜ.
                 Any keyword may also stand in a dict `options={...}`, as in a call through SciPy
    """
    ranks = Ranks(comm)
    with ranks.together():
        if constraints:
            raise ValueError("Secant takes bounds, but no other constraints")
        own = own_settings(options)
        resumed, warm = as_state(resume), as_state(warm_start)
        x, tree = read_start(resumed.x if resumed and x0 is None else x0, comm is not None)
        box = box_for(bounds, x.size, tree)
        if not gives_gradient(jac):
            if comm is not None:
                raise ValueError("comm needs the gradient: pass jac=True, or a function as jac")
            jac = differences_for(jac, box or Box.whole_space(x.size), eps, finite_diff_rel_step)

        if comm is not None:
            fun, jac = without_scipys_cache(fun, jac)
        function = user_function(fun, args, tree)
        solve = PlainSolve(UserObjective(function, jac, box), x, callback, seed, ranks)
        solve.use_states(keep_state, resumed, warm)
        if comm is None:
            solve.keep_curvature(max(LEAST_PAIRS, MOST_ENTRIES // x.size))
        solve.progress = Progress(disp, progress, solve.task.rank == 0)
        solve.inspection = Inspection(solve, keep_iterations, own)
        hessian = user_hessian(hess, hessp, function.args, comm is not None, tree)
        if hessian is not None:
            solve.use_hessian(hessian)
        elif solve.inspection.rows is not None and isinstance(jac, Differences):
            raise ValueError("diagnose needs jac, hess or hessp, since differences of a gradient "
                             "that is itself from differences are mostly noise")
        if isinstance(jac, Differences) and isinstance(own.get("maxfun"), Real):
            solve.limit_calls(own["maxfun"])
        with function.using(workers if isinstance(jac, Differences) else None):
            settings = settings_from({**own, "ftol": ftol}, tol)
            solve.run(method, flat_settings(settings, tree, function.args), plugin_path)
    if hessian is None or not (hessian.is_used or solve.inspection.rows):
        warn_of_ignored(hess, hessp)
    solve.inspection.uncount_calls()
    if comm is None:
        solve.conclude()
    result = result_of(solve, function.calls + (resumed.njev if resumed else 0))
    solve.inspection.add_to(result, comm)
    if disp:
        print_ending(result)
    return result
