"""SciPy's nonlinear conjugate gradients, by Polak and Ribière."""
import sys
from typing import Any

from scipy.optimize import minimize


def solve(fg: Any, x0: Any, report: Any) -> Any:
    """SciPy's own tests are off, since Secant decides when to stop."""
    return minimize(fg, x0, jac=True, method="CG", callback=report,
                    options={"gtol": 0, "maxiter": sys.maxsize})
