"""Serves a problem's f and g."""
from typing import Any, Dict, Mapping, Tuple

import numpy as np

from .arrays import real_array, vector_like
from .failure import Mistake
from .link import GO_ON, READY, VALUE, Link
from .script import Script
from .settings import keywords_for, refuse

KEYS = "x0", "fg", "lower", "upper", "family"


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


def bounds_like(given: Any, key: str, none: float, x0: np.ndarray) -> Any:
    """A number bounds every variable, and None is no bound."""
    bounds = real_array(given, key, none)
    return bounds.ravel() if bounds.size == 1 else vector_like(bounds, key, x0)


def value_and_gradient(returned: Any, x0: np.ndarray) -> Tuple[Any, Any]:
    if not isinstance(returned, (tuple, list)) or len(returned) != 2:
        raise Mistake(f"fg must return (f, g), not this {type(returned).__name__}")
    f, g = returned
    if not isinstance(f, float):
        f = real_array(f, "f")
        if f.size != 1:
            raise Mistake(f"f must be a scalar, but has shape {f.shape}")
        f = f.item()
    if g is None and not np.isfinite(f):
        return f, np.nan
    return f, vector_like(g, "the gradient", x0)


def serve_problem(link: Link, script: Script, settings: Dict[str, str]) -> bytes:
    """Returns the message that ended it."""
    define = script.function("problem", "**params")
    found = define(**keywords_for(define, 0, settings, {}))
    check_definition(found)
    x0, fg = np.atleast_1d(real_array(found["x0"], "x0")), found["fg"]
    if x0.size == 0:
        raise Mistake("x0 is empty")
    f, x, g, has_bounds, bounds = link.share(x0.size)
    if found.get("lower") is not None or found.get("upper") is not None:
        has_bounds[0] = 1
        bounds[0] = bounds_like(found.get("lower"), "lower", -np.inf, x0)
        bounds[1] = bounds_like(found.get("upper"), "upper", np.inf, x0)
    x[:], shaped = x0.reshape(-1), x.reshape(x0.shape)
    script.blame(fg)
    link.send(READY, x0.size, found.get("family") or "")
    order = link.receive()
    while order == GO_ON:
        f[0], g[:] = value_and_gradient(fg(shaped.copy()), x0)  # it may keep x, or write to it
        order = link.ask(VALUE)
    return order
