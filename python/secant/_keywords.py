"""Sorts the keywords that SciPy hands to a custom method, whose set may grow."""
import difflib
import functools
import inspect
import itertools
import warnings
from typing import Any, Callable, Dict, List, TypeVar, cast

import scipy.optimize

from ._library import library

SCIPY_NAMES = {"maxiter": "max_iterations", "maxfun": "max_evaluations", "maxcor": "memory"}
SCIPY_PARAMETERS = inspect.signature(scipy.optimize.minimize).parameters
MOST_MEMORY, NO_LIMIT = 128, 10**15  # the greatest `memory`; a limit that no run reaches
USERS_FRAME = 4  # the stacklevel of a warning from a helper of a method

Method = TypeVar("Method", bound=Callable[..., Any])


def with_options(method: Method) -> Method:
    """Lets a direct call give `options={...}`, which SciPy would have spread into keywords."""
    @functools.wraps(method)
    def call(*arguments: Any, options: Any = None, **keywords: Any) -> Any:
        return method(*arguments, **keywords, **(options or {}))
    return cast(Method, call)


def method_keys() -> List[str]:
    keys = library.secant_method_keys()
    return [name.decode() for name in
            itertools.takewhile(bool, (keys[i].name for i in itertools.count()))]


def is_setting(name: str) -> bool:
    """`jacobian` is no key of a method, but is read with `preconditioner`, which is."""
    return name in (*SCIPY_NAMES, "jacobian") or name.lower().partition(".")[0] in method_keys()


def is_misspelt_setting(name: str) -> bool:
    valid = [*SCIPY_NAMES, *method_keys()]
    is_close = "." in name or bool(difflib.get_close_matches(name.lower(), valid, cutoff=0.75))
    return is_close and name not in SCIPY_PARAMETERS


def warn_of_unused(unused: Dict[str, Any], frame: int = USERS_FRAME) -> None:
    """SciPy passes its own parameters whether or not they were given, so those pass in silence."""
    names = [name for name, value in unused.items()
             if value is not None and name not in SCIPY_PARAMETERS]
    if names:
        warnings.warn(f"Unknown solver options: {', '.join(names)}",
                      scipy.optimize.OptimizeWarning, stacklevel=frame)


def own_settings(options: Dict[str, Any], frame: int = USERS_FRAME + 1) -> Dict[str, Any]:
    """Those that are meant for the method. The rest get a warning."""
    own = {name: value for name, value in options.items()
           if is_setting(name) or is_misspelt_setting(name)}
    warn_of_unused({name: value for name, value in options.items() if name not in own}, frame)
    return own


def warn_of_ignored(hess: Any, hessp: Any, constraints: Any = ()) -> None:
    if hess is not None or hessp is not None:
        warnings.warn("Secant does not use the Hessian in this run", RuntimeWarning,
                      stacklevel=USERS_FRAME)
    if constraints:
        warnings.warn("Secant cannot handle constraints other than bounds, and ignores them",
                      RuntimeWarning, stacklevel=USERS_FRAME)


def settings_from(options: Dict[str, Any], tol: Any) -> Dict[str, Any]:
    """As in SciPy, None leaves a setting at its default, and `gtol` overrides `tol`."""
    settings: Dict[str, Any] = {}
    for name, value in {"gtol": tol, **options}.items():
        key = SCIPY_NAMES.get(name, name)
        if value is None:
            continue
        if key in settings:
            raise ValueError(f"'{key}' is set twice, once under SciPy's name for it")
        settings[key] = value
    return settings
