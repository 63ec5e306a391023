"""secant.drop_in, for code that asks SciPy for L-BFGS-B by name."""
import importlib
from contextlib import contextmanager
from typing import Any, Iterator

from scipy.optimize import OptimizeResult

from ._drop_in import drop_in

# SciPy has no public way to replace a method. These serve `minimize` and `fmin_l_bfgs_b`.
MODULES, NAME = ("scipy.optimize._minimize", "scipy.optimize._lbfgsb_py"), "_minimize_lbfgsb"


def unwrapped(callback: Any) -> Any:
    """From version 1.11, SciPy's methods get a wrapper that takes a result, and notes a stop."""
    if not hasattr(callback, "stop_iteration"):
        return callback

    def call(intermediate_result: OptimizeResult) -> None:
        try:
            callback(intermediate_result)
        except StopIteration:
            callback.stop_iteration = True
            raise
    return call


@contextmanager
def replace_lbfgsb(**settings: Any) -> Iterator[None]:
    """Within it, `drop_in` answers every call for L-BFGS-B in this process, such as scikit-learn's.

    `settings` are Secant's. `scaling` is "none" unless it is given, since such code may count on
    getting the minimiser that is nearest the start, where there are many.
    """
    def stand_in(*arguments: Any, callback: Any = None, **options: Any) -> OptimizeResult:
        # fmin_l_bfgs_b may pass placeholders for those of its parameters that are deprecated.
        given = {name: value for name, value in options.items()
                 if name not in ("disp", "iprint") or hasattr(value, "__int__")}
        given.update(callback=unwrapped(callback), **{"scaling": "none", **settings})
        return drop_in(*arguments, **given)

    modules = [importlib.import_module(name) for name in MODULES]
    originals = [getattr(module, NAME) for module in modules]
    try:
        for module in modules:
            setattr(module, NAME, stand_in)
        yield
    finally:
        for module, original in zip(modules, originals):
            setattr(module, NAME, original)
