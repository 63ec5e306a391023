"""Secant's limited-memory quasi-Newton methods, for objectives written with NumPy.

    scipy.optimize.minimize(fun, x0, jac=True, method=secant.minimize)
"""
from ._check import GradientCheck, check_gradient
from ._library import library as _loaded
from ._minimize import minimize

__all__ = ["GradientCheck", "check_gradient", "minimize"]
__version__: str = _loaded.secant_version().decode()
