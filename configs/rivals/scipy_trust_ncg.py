"""SciPy's trust-region Newton method, with Steihaug's conjugate gradients on Hessian products."""
import sys
from typing import Any

from scipy.optimize import minimize


def solve(fg: Any, x0: Any, report: Any) -> Any:
    """SciPy's own tests are off, since Secant decides when to stop."""
    return minimize(fg.value, x0, jac=fg.gradient, hessp=fg.hessp, method="trust-ncg",
                    callback=report, options={"gtol": 0, "maxiter": sys.maxsize})
