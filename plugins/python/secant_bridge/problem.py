"""Serves a problem's f and g, its hessp and true_f, and its preconditioner."""
from typing import Any, Dict, Mapping, Tuple

import numpy as np

from .arrays import real_array, vector_like
from .failure import Mistake
from .link import (APPLY, F, GO_ON, HAS_BOUNDS, HAS_HESSP, HAS_TRUE_F, MATRIX, PRODUCT, READY,
                   TRUE_F, VALUE, Link)
from .preconditioner import PRECONDITIONER_KEYS, Preconditioner
from .script import Script
from .settings import keywords_for, refuse

KEYS = ("x0", "fg", "lower", "upper", "family", "hessp", "true_f", *PRECONDITIONER_KEYS)


def check_definition(found: Any) -> None:
    if not isinstance(found, Mapping):
        raise Mistake(f"problem must return a dict with 'x0' and 'fg', not {type(found).__name__}")
    for key in found:
        if key not in KEYS:
            raise refuse(str(key), "key", KEYS)
    if "x0" not in found or not callable(found.get("fg")):
        raise Mistake("problem must return a dict with 'x0' and a function 'fg'")
    if not isinstance(found.get("family") or "", str):
        raise Mistake("'family' must be text")
    for key, parameters in ("hessp", "x, v"), ("true_f", "x"):
        if found.get(key) is not None and not callable(found[key]):
            raise Mistake(f"'{key}' must be a function of ({parameters}), not "
                          f"{type(found[key]).__name__}")


def bounds_like(given: Any, key: str, none: float, x0: np.ndarray) -> Any:
    """A number bounds every variable, and None is no bound."""
    bounds = real_array(given, key, none)
    return bounds.ravel() if bounds.size == 1 else vector_like(bounds, key, x0)


def scalar(value: Any, name: str) -> Any:
    if isinstance(value, float):
        return value
    array = real_array(value, name)
    if array.size != 1:
        raise Mistake(f"{name} must be a scalar, but has shape {array.shape}")
    return array.item()


def value_and_gradient(returned: Any, x0: np.ndarray) -> Tuple[Any, Any]:
    if not isinstance(returned, (tuple, list)) or len(returned) != 2:
        raise Mistake(f"fg must return (f, g), not this {type(returned).__name__}")
    f, g = scalar(returned[0], "f"), returned[1]
    if g is None and not np.isfinite(f):
        return f, np.nan
    return f, vector_like(g, "the gradient", x0)


def serve_problem(link: Link, script: Script, settings: Dict[str, str]) -> bytes:
    """Returns the message that ended it."""
    define = script.function("problem", "**params")
    found = define(**keywords_for(define, 0, settings, {}))
    check_definition(found)
    x0 = np.atleast_1d(real_array(found["x0"], "x0"))
    fg, hessp, true_f = found["fg"], found.get("hessp"), found.get("true_f")
    if x0.size == 0:
        raise Mistake("x0 is empty")
    numbers, x, g, bounds = shared = link.share(x0.size)
    preconditioner = Preconditioner(link, shared, found, x0)
    if found.get("lower") is not None or found.get("upper") is not None:
        numbers[HAS_BOUNDS] = 1
        bounds[0] = bounds_like(found.get("lower"), "lower", -np.inf, x0)
        bounds[1] = bounds_like(found.get("upper"), "upper", np.inf, x0)
    x[:], shaped = x0.reshape(-1), x.reshape(x0.shape)
    numbers[HAS_HESSP], numbers[HAS_TRUE_F] = hessp is not None, true_f is not None
    script.blame(fg)
    link.send(READY, x0.size, found.get("family") or "")
    order = link.receive()
    while order in (GO_ON, PRODUCT, TRUE_F, APPLY, MATRIX):
        point = shaped.copy()  # the user may keep it, or write to it
        if order == GO_ON:
            numbers[F], g[:] = value_and_gradient(fg(point), x0)
        elif order == PRODUCT:
            with script.aside(hessp):
                product = hessp(point, g.reshape(x0.shape).copy())
                g[:] = vector_like(product, "the result of hessp", x0)
        elif order == TRUE_F:
            with script.aside(true_f):
                numbers[F] = scalar(true_f(point), "the result of true_f")
        else:
            with script.aside(preconditioner.entry):
                preconditioner.answer(order)
        order = link.ask(VALUE)
    return order
