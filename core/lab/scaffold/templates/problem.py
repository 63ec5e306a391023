"""Rosenbrock's function, on each of N/2 pairs of variables."""
from typing import Any, Dict, Tuple

import numpy as np


def problem(N: int = 10) -> Dict[str, Any]:  # change a parameter with: --param N=100
    def fg(x: np.ndarray) -> Tuple[float, np.ndarray]:
        bend, shift = x[1::2] - x[::2] ** 2, 1 - x[::2]
        g = np.empty_like(x)
        g[::2] = -400 * bend * x[::2] - 2 * shift
        g[1::2] = 200 * bend
        return float(100 * bend @ bend + shift @ shift), g

    # Optional keys: "hessp", for the Hessian at x times v; "true_f", for f at x without its noise.
    return {"x0": np.tile([-1.2, 1], N // 2), "fg": fg}
