"""SciPy's truncated Newton method, whose products with the Hessian cost an evaluation each."""
from typing import Any

from scipy.optimize import minimize


def solve(fg: Any, x0: Any, report: Any, bounds: Any = None) -> Any:
    """SciPy's own tests are off, since Secant decides when to stop."""
    return minimize(fg, x0, jac=True, method="TNC", bounds=bounds, callback=report,
                    options={"gtol": 0, "ftol": 0, "xtol": 0, "maxfun": 2**31 - 1})
