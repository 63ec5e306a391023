"""One call of secant_solve, and the user's callback within it."""
import inspect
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
from ._ranks import Ranks
from ._state import State

TRACE_COLUMNS = ("gnorm", "radius", "rho", "step_norm", "accepted", "zeta", "zeta_c", "sigma",
                 "lambda_min", "lambda_max", "pairs", "rank", "seconds")


def wants_result(callback: Callable[..., Any]) -> bool:
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        return False


def intermediate_result(row: Iteration, x: np.ndarray) -> OptimizeResult:
    values = {row.value_names[i].decode(errors="replace"): row.values[i]
              for i in range(row.value_count)}
    values.update({name: getattr(row, name) for name in TRACE_COLUMNS})
    return OptimizeResult(values, x=x, fun=row.f, nit=row.iteration, nfev=row.evaluations)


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
        self.state: Optional[State] = None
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

    def use_hessian(self, hessian: UserHessian) -> None:
        self.task.hessp = Hessp(partial(self.guard.call, None, hessian.from_library))

    def begin(self, row: Iteration) -> None:
        """Sees the first row: the start, or where a resumed run had stopped."""

    def follow(self, row: Iteration) -> bool:
        """Gives each later row to the callback. Returns whether the run goes on."""
        if self.callback is None:
            return True
        x = self.objective.function.argument(as_array(row.x, self.x.shape))
        try:
            if self.callback_wants_result:
                self.callback(intermediate_result=intermediate_result(row, x))
            else:
                self.callback(x)
        except StopIteration:
            return False
        return True

    def observer(self, rows: Any, _user: Any) -> bool:
        row, is_first = rows.contents, not self.has_begun
        if (row.accepted or is_first) and row.g:
            self.gradient[:] = as_array(row.g, self.x.shape)
        if is_first:
            self.has_begun = True
            self.begin(row)
        return is_first or self.follow(row)

    def call_library(self, method: int) -> None:
        self.task.observer = Observer(partial(self.guard.call, False, self.observer))
        try:
            code = self.guard.run(library.secant_solve, method, self.task, self.result)
        finally:
            # A pointer of its own, since a later run overwrites `saved`.
            self.state = State(pointer(self.saved.contents)) if self.saved else None
        self.task.observer = Observer(0)  # or a cycle would keep the state's memory for long
        if code != 0:
            raise exception(code, self.result.message)

    def run(self, method: str, settings: Dict[str, Any], plugin_path: Any = ()) -> None:
        diagonal = take_diagonal(settings, self.objective.function.args)
        if diagonal is not None:
            self.task.diagonal = Diagonal(partial(self.guard.call, None, diagonal.from_library))
        self.given = given = take_given(settings, self.x.size, self.objective.function.args)
        self.task.preconditioner = given and pointer(declaration_of(given, self.guard))
        init = take_init(settings, self.guard)
        with open_registry(plugin_path) as registry:
            if init is not None:
                init.join(registry)
            if given and not has_plugin(registry, method, settings):
                settings["preconditioner"] = "given"
            with open_method(registry, method, settings) as handle:
                self.call_library(handle)

    @property
    def status_name(self) -> str:
        return str(library.secant_status_name(self.result.status).decode())

    @property
    def message(self) -> str:
        text: str = self.result.message.decode(errors="replace")
        return text.replace("secant_check_", "secant.check_")
