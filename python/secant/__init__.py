"""Secant's limited-memory quasi-Newton methods, for objectives written with NumPy.

    scipy.optimize.minimize(fun, x0, jac=True, method=secant.minimize)
    scipy.optimize.minimize(fun, x0, bounds=bounds, method=secant.drop_in)  # for "L-BFGS-B"
"""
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
