"""Regression with an ℓ₁ penalty, where each coefficient is split into two non-negative parts."""
from typing import Any, Callable, Dict, Tuple

import numpy as np
from scipy.signal import lfilter
from scipy.special import expit

from workloads import Bounded, Box, define, rng


def design(rows: int, columns: int, correlation: float) -> Tuple[np.ndarray, np.ndarray]:
    """Features that are correlated with their neighbours, and a noisy sum of 3% of them."""
    random = rng()
    X = lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], random.randn(rows, columns))
    return X, X @ (random.randn(columns) * (random.rand(columns) < 0.03)) + random.randn(rows)


def split(X: np.ndarray, loss: Callable[[np.ndarray], Tuple[Any, Any]], share: float) -> Bounded:
    """The penalty is a share of the least one that leaves no coefficient."""
    rows, columns = X.shape
    penalty = share * abs(loss(np.zeros(rows))[1] @ X).max() / rows

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        losses, slopes = loss(X @ (x[:columns] - x[columns:]))
        g = slopes @ X / rows
        return losses.mean() + penalty * x.sum(), np.append(g, -g) + penalty

    return objective, np.zeros(2 * columns), Box(0)


def squares() -> Bounded:
    X, y = design(200, 1000, 0.9)
    return split(X, lambda fitted: ((fitted - y)**2 / 2, fitted - y), 0.02)


def classes() -> Bounded:
    X, y = design(500, 600, 0.6)
    return split(X, lambda z: (np.logaddexp(0, z) - (y > 0) * z, expit(z) - (y > 0)), 0.03)


def problem(name: str) -> Dict[str, Any]:
    return define("lasso", {"squares": squares, "classes": classes}, name)
