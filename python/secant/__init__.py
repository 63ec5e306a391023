"""Secant's limited-memory quasi-Newton methods, for objectives written with NumPy.

    scipy.optimize.minimize(fun, x0, jac=True, method=secant.minimize)
    scipy.optimize.minimize(fun, x0, bounds=bounds, method=secant.drop_in)  # for "L-BFGS-B"

The optimizers for PyTorch and ASE are `secant.torch.Secant` and `secant.ase.Secant`.
"""
import importlib
from typing import TYPE_CHECKING

from ._check import GradientCheck, check_gradient
from ._drop_in import drop_in
from ._least_squares import least_squares
from ._library import library as _loaded
from ._minimize import minimize
from ._model import Model
from ._problem import Problem, problem
from ._replace import replace_lbfgsb
from ._result import Result
from ._results import Results, load
from ._state import State
from ._stepper import Stepper
from ._tree_bounds import Bounds

__all__ = ["Bounds", "GradientCheck", "Model", "Problem", "Result", "Results", "State", "Stepper",
           "check_gradient", "drop_in", "least_squares", "load", "minimize", "problem",
           "replace_lbfgsb"]
__version__: str = _loaded.secant_version().decode()

if TYPE_CHECKING:
    from . import ase, torch  # noqa: F401
else:
    def __getattr__(name: str) -> object:
        """An adapter imports its framework, so it is itself imported only when it is used."""
        if name not in ("ase", "torch"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f".{name}", __name__)
