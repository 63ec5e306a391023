"""Gradient descent with Barzilai and Borwein's step, and backtracking."""
from typing import Any

import numpy as np


def solve(fg: Any, x0: np.ndarray, report: Any, shrink: float = 0.5) -> str:
    """Secant counts the calls of fg, and ends the run by an exception from fg or report.
    fg.value(x), fg.gradient(x) and fg.hessp(x, v) are counted apart.
    Change an option with: --set solver.shrink=0.25"""
    x = x0
    f, g = fg(x)
    length = 1 / np.linalg.norm(g)
    while True:
        s = -length * g
        if np.array_equal(x + s, x):
            return "no step lowers f"
        f_new, g_new = fg(x + s)
        if f_new <= f + 1e-4 * (g @ s):
            curvature = s @ (g_new - g)
            length = s @ s / curvature if curvature > 0 else 2 * length
            x, f, g = x + s, f_new, g_new
            report(x)
        else:
            length *= shrink
