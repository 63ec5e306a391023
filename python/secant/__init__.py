"""Secant's limited-memory quasi-Newton methods, for objectives written with NumPy.

    scipy.optimize.minimize(fun, x0, jac=True, method=secant.minimize)
"""
from ._check import GradientCheck, check_gradient
from ._library import library as _loaded
from ._minimize import minimize
from ._problem import Problem, problem
from ._results import Results, load

__all__ = ["GradientCheck", "Problem", "Results", "check_gradient", "load", "minimize", "problem"]
__version__: str = _loaded.secant_version().decode()
