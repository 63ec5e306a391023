"""Secant's problems, for use from Python."""
import os
import threading
import weakref
from contextlib import ExitStack
from ctypes import sizeof
from functools import partial
from pathlib import Path
from typing import Any, Callable, Dict, Mapping, Optional, Tuple

import numpy as np
from scipy.sparse import coo_matrix

from ._arrays import real_array
from ._bounds import Box
from ._given import OPERATIONS
from ._hessian import dense_hessian, sparse_hessian
from ._library import Error, checked, exception, library
from ._method import as_text, lend_interpreter, open_registry
from ._plugin import PROBLEM, Preconditioner, Request, Setting, Vector
from ._preconditioner import copy_of_matrix


class Problem:
    """`problem(x)` and `problem.fg(x)` give (f, g). `obj`, `grad`, `hess`, `sphess` and `hprod` are
    as in PyCUTEst. `exact_hessian` is false if `hessp` and those take differences of g.

    `lower` and `upper` may be infinite. `bounds` has them as `minimize` takes them, or is None.
    So has `preconditioner` the problem's own M or Jacobian, as a dict.
    """

    def __init__(self, name: Any, params: Dict[str, Any], plugin_path: Any = ()) -> None:
        self._recipe, self.params = (name, params, plugin_path), params
        self._lock = threading.Lock()  # a problem has one workspace
        owned = ExitStack()
        self._release = weakref.finalize(self, owned.close)
        lend_interpreter(name)
        registry, error = owned.enter_context(open_registry(plugin_path)), Error()
        settings = (Setting * len(params))(*(Setting(as_text(key), as_text(value))
                                             for key, value in params.items()))
        request = Request(sizeof(Request), as_text(name), PROBLEM, settings, len(params))
        self._context = checked(library.secant_context_create(registry, request, error), error)
        owned.callback(library.secant_context_destroy, self._context)

        context = self._context.contents
        self._plugin = context.plugin.contents
        self.n: int = context.n
        self.name = (Path(os.fsdecode(context.source)).stem if context.source
                     else os.fsdecode(self._plugin.name))
        self.family = os.fsdecode(context.family or self._plugin.family or self.name)
        self.exact_hessian: bool = context.has_hessp
        self._hessian_point: Optional[np.ndarray] = None
        self.x0 = np.zeros(self.n)
        self._plugin.start(self._context, self.x0.ctypes.data)
        self._check()
        self.lower, self.upper = box = Box.whole_space(self.n)
        for side, given in zip(box, (context.lower, context.upper)):
            if given:
                side[:] = np.ctypeslib.as_array(given, (self.n,))
        self.bounds = np.column_stack(box) if context.lower or context.upper else None
        np.clip(self.x0, *box, out=self.x0)

    @property
    def preconditioner(self) -> Optional[Dict[str, Any]]:
        if not self._context.contents.preconditioner:
            return None
        own = self._context.contents.preconditioner.contents
        if own.apply:
            parts = {key: partial(self._apply, own, code) for key, code in OPERATIONS.items()
                     if code & (own.operations or OPERATIONS["solve"])}
        else:
            parts = {"hessian" if own.matrix else "jacobian": partial(self._matrix, own)}
        return {**parts, "fixed": own.is_fixed}

    def _apply(self, own: Preconditioner, operation: int, x: Any, v: Any) -> np.ndarray:
        vectors = self._vector(x, "x"), self._vector(v, "v"), np.zeros(self.n)
        point, given, out = (each.ctypes.data_as(Vector) for each in vectors)
        self._call(lambda _: own.apply(self.n, point, operation, given, out, own.user))
        return vectors[2]

    def _matrix(self, own: Preconditioner, x: Any) -> Any:
        function, point = own.matrix or own.jacobian, self._vector(x, "x").ctypes.data_as(Vector)
        return self._call(lambda _: copy_of_matrix(function(self.n, point, own.user)))

    def _check(self) -> None:
        failure = library.secant_context_failure(self._context)
        if failure:
            raise RuntimeError(failure.decode(errors="replace"))

    def _vector(self, given: Any, name: str) -> np.ndarray:
        vector = np.ascontiguousarray(real_array(given, name))
        if vector.shape != (self.n,):
            raise ValueError(f"{name} has shape {vector.shape}, but {self.name} has n = {self.n}")
        return vector

    def _call(self, function: Any, *arguments: Any) -> Any:
        with self._lock:
            if not self._release.alive:
                raise RuntimeError("the interpreter is exiting")
            returned = function(self._context, *arguments)
            self._check()
        return returned

    def fg(self, x: Any) -> Tuple[float, np.ndarray]:
        point, g = self._vector(x, "x"), np.zeros(self.n)
        return self._call(self._plugin.evaluate, point.ctypes.data, g.ctypes.data), g

    __call__ = fg

    def obj(self, x: Any, gradient: bool = False) -> Any:
        return self.fg(x) if gradient else self.fg(x)[0]

    def grad(self, x: Any) -> np.ndarray:
        return self.fg(x)[1]

    def _multiply(self, x: np.ndarray, v: np.ndarray) -> np.ndarray:
        hv, error = np.zeros(self.n), Error()
        if self._call(library.secant_problem_hessp, x.ctypes.data, v.ctypes.data, hv.ctypes.data,
                      error):
            raise exception(error.code, error.message)
        return hv

    def hessp(self, x: Any, v: Any) -> np.ndarray:
        """The Hessian at x times v."""
        return self._multiply(self._vector(x, "x"), self._vector(v, "v"))

    def _hessian_at(self, x: Any, multipliers: Any) -> Callable[[np.ndarray], np.ndarray]:
        if multipliers is not None:
            raise ValueError(f"v must be None, since {self.name} has no constraints but bounds")
        self._hessian_point = self._vector(x, "x")
        return partial(self._multiply, self._hessian_point)

    def _columns_at(self, x: Any, multipliers: Any) -> Callable[[np.ndarray], np.ndarray]:
        """For the mean of a matrix and its transpose. Differences give no column of a fixed
        variable, so its row counts twice."""
        multiply = self._hessian_at(x, multipliers)
        weights = 1.0 + (self.lower == self.upper) * (not self.exact_hessian)
        return lambda v: weights * multiply(v)

    def hprod(self, p: Any, x: Any = None, v: Any = None) -> np.ndarray:
        """The Hessian times p: at x, or else where `hess`, `sphess` or `hprod` last took it."""
        if x is None and self._hessian_point is None:
            raise ValueError("hprod needs x, since no Hessian has been taken yet")
        return self._hessian_at(self._hessian_point if x is None else x, v)(self._vector(p, "p"))

    def hess(self, x: Any, v: Any = None) -> np.ndarray:
        """The Hessian at x, from n products."""
        return dense_hessian(self._columns_at(x, v), self.n)

    def sphess(self, x: Any, v: Any = None) -> coo_matrix:
        """The entries of the Hessian at x that are not 0, in both triangles."""
        return sparse_hessian(self._columns_at(x, v), self.n)

    def __reduce__(self) -> Tuple[Any, ...]:
        return Problem, self._recipe

    def __repr__(self) -> str:
        return f"<secant problem {self.name}, n = {self.n}>"


def problem(name: Any, params: Optional[Mapping[str, Any]] = None, /, *, plugin_path: Any = (),
            **more: Any) -> Problem:
    """A built-in problem, one in $MASTSIF, or that of a SIF, Lua, Python or data file.

    Parameters are keywords, as in `problem("COSINE", N=1000)`. A dict takes odd names, as in
    `problem("BROYDN7D", {"N/2": 50})`.
    """
    return Problem(name, {**(params or {}), **more}, plugin_path)
