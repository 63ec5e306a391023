"""One call of secant_solve, and the user's callback within it."""
import inspect
from contextlib import ExitStack
from ctypes import pointer
from functools import partial
from typing import Any, Callable, Dict, Optional

import numpy as np
from numpy.ctypeslib import as_array
from scipy.optimize import OptimizeResult

from ._diagonal import take_diagonal
from ._given import Given
from ._init import take_init
from ._library import (Diagonal, Hessp, Iteration, Observer, Result, StatePointer, Task, exception,
                       library)
from ._method import open_method, open_registry
from ._objective import UserObjective
from ._preconditioner import declaration_of, has_plugin, take_given
from ._products import UserHessian
from ._progress import Progress
from ._ranks import Ranks
from ._state import State

TRACE_COLUMNS = ("gnorm", "radius", "rho", "step_norm", "accepted", "zeta", "zeta_c", "sigma",
                 "lambda_min", "lambda_max", "pairs", "rank", "seconds")


def wants_result(callback: Callable[..., Any]) -> bool:
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        return False


def goes_on_after(callback: Callable[..., Any], *arguments: Any, **keywords: Any) -> bool:
    try:
        callback(*arguments, **keywords)
    except StopIteration:
        return False
    return True


def taken(state: Any) -> Optional[State]:
    """With a pointer of its own, since a later run overwrites this one."""
    return State(pointer(state.contents)) if state else None


class Solve:
    """Works in `x`, and keeps the iterate's gradient."""

    def __init__(self, objective: UserObjective, x: np.ndarray,
                 callback: Optional[Callable[..., Any]], seed: int = 0,
                 ranks: Optional[Ranks] = None) -> None:
        ranks = ranks or Ranks(None)
        self.objective, self.x, self.callback = objective, x, callback
        self.callback_wants_result = callback is not None and wants_result(callback)
        self.gradient = np.full(x.size, np.nan)
        self.has_begun = False
        self.guard, self.result, self.saved = ranks.guard, Result(), StatePointer()
        self.saved_curvature, self.progress = StatePointer(), Progress(False, None)
        self.state: Optional[State] = None
        self.curvature: Optional[State] = None
        self.given: Optional[Given] = None
        self.task: Task = ranks.share(objective.task(x, seed, self.guard))
        self.task.ignores_eigenvalues = not self.callback_wants_result

    def use_states(self, keep: bool, resume: Optional[State], warm_start: Optional[State]) -> None:
        """The caller keeps the two states alive."""
        if keep:
            self.task.save = pointer(self.saved)
        if resume is not None:
            self.task.resume = resume.pointer
        if warm_start is not None:
            self.task.warm_start = warm_start.pointer

    def keep_curvature(self, pairs: int) -> None:
        """At most so many pairs; 0 is all."""
        self.task.curvature, self.task.curvature_pairs = pointer(self.saved_curvature), pairs

    def use_hessian(self, hessian: UserHessian) -> None:
        self.task.hessp = Hessp(partial(self.guard.call, None, hessian.from_library))

    def begin(self, row: Iteration) -> None:
        """Sees the first row: the start, or where a resumed run had stopped."""

    def intermediate_result(self, row: Iteration) -> OptimizeResult:
        function = self.objective.function
        values = {row.value_names[i].decode(errors="replace"): row.values[i]
                  for i in range(row.value_count)}
        values.update({name: getattr(row, name) for name in TRACE_COLUMNS})
        return OptimizeResult(values, x=function.argument(as_array(row.x, self.x.shape)), fun=row.f,
                              jac=function.like_x(self.gradient.copy()), nit=row.iteration,
                              nfev=row.evaluations)

    def callback_for(self, row: Iteration) -> Callable[[], bool]:
        """The call for this row, which returns whether the run goes on."""
        assert self.callback is not None
        if self.callback_wants_result:
            return partial(goes_on_after, self.callback,
                           intermediate_result=self.intermediate_result(row))
        x = self.objective.function.argument(as_array(row.x, self.x.shape))
        return partial(goes_on_after, self.callback, x)

    def follow(self, row: Iteration) -> bool:
        """Gives each later row to the callback. Returns whether the run goes on."""
        return self.callback is None or self.callback_for(row)()

    def observer(self, rows: Any, _user: Any) -> bool:
        row, is_first = rows.contents, not self.has_begun
        if (row.accepted or is_first) and row.g:
            self.gradient[:] = as_array(row.g, self.x.shape)
        self.progress.see(row)
        if is_first:
            self.has_begun = True
            self.begin(row)
        return is_first or self.follow(row)

    def use_observer(self) -> None:
        self.task.observer = Observer(partial(self.guard.call, False, self.observer))

    def take_states(self) -> None:
        self.state, self.curvature = taken(self.saved), taken(self.saved_curvature)

    def call_library(self, method: int) -> None:
        self.use_observer()
        try:
            code = self.guard.run(library.secant_solve, method, self.task, self.result)
        finally:
            self.take_states()
        self.task.observer = Observer(0)  # or a cycle would keep the state's memory for long
        if code != 0:
            raise exception(code, self.result.message)

    def open_method(self, until: ExitStack, method: str, settings: Dict[str, Any],
                    plugin_path: Any) -> int:
        """The settings that are Python's objects go into the task, and the stack keeps none."""
        diagonal = take_diagonal(settings, self.objective.function.args)
        if diagonal is not None:
            self.task.diagonal = Diagonal(partial(self.guard.call, None, diagonal.from_library))
        self.given = given = take_given(settings, self.x.size, self.objective.function.args)
        self.task.preconditioner = given and pointer(declaration_of(given, self.guard))
        self.init = take_init(settings, self.guard)
        registry = until.enter_context(open_registry(plugin_path))
        if self.init is not None:
            self.init.join(registry)
        if given and not has_plugin(registry, method, settings):
            settings["preconditioner"] = "given"
        return until.enter_context(open_method(registry, method, settings))

    def run(self, method: str, settings: Dict[str, Any], plugin_path: Any = ()) -> None:
        with ExitStack() as stack:
            self.call_library(self.open_method(stack, method, settings, plugin_path))

    @property
    def status_name(self) -> str:
        return str(library.secant_status_name(self.result.status).decode())

    @property
    def message(self) -> str:
        text: str = self.result.message.decode(errors="replace")
        return text.replace("secant_check_", "secant.check_")
