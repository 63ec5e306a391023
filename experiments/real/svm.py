"""The duals of support vector machines, on scikit-learn's data. A constant feature stands for the
intercept, so that the only constraints are bounds."""
from typing import Any, Callable, Dict, Tuple

import numpy as np
from scipy.spatial.distance import cdist

from with_sklearn import table
from workloads import Bounded, Box, define


def dual(times_gram: Callable[[np.ndarray], Any], gains: np.ndarray, C: float) -> Bounded:
    def objective(weights: np.ndarray) -> Tuple[float, np.ndarray]:
        margins = times_gram(weights)
        return weights @ (margins / 2 - gains), margins - gains

    return objective, np.zeros(gains.size), Box(0, C)


def gaussian_kernel(X: np.ndarray) -> Any:
    return 1 + np.exp(-cdist(X, X, "sqeuclidean") / (X.shape[1] * X.var()))


def linear() -> Bounded:
    X, y = table("breast_cancer")
    signed = (2 * y - 1)[:, None] * np.column_stack([X, np.ones(y.size)])
    return dual(lambda weights: signed @ (weights @ signed), np.ones(y.size), C=1)


def kernel() -> Bounded:
    """Odd digits against even ones."""
    X, y = table("digits", standardise=False, rows=800)
    signs = 2 * (y % 2) - 1
    return dual((np.outer(signs, signs) * gaussian_kernel(X)).dot, np.ones(y.size), C=10)


def regression(tube: float = 10) -> Bounded:
    """Each row has a weight for either side of the tube."""
    X, y = table("diabetes")
    K = gaussian_kernel(X)

    def times_gram(weights: np.ndarray) -> np.ndarray:
        fitted = K @ (weights[:y.size] - weights[y.size:])
        return np.append(fitted, -fitted)

    return dual(times_gram, np.append(y, -y) - tube, C=100)


def problem(name: str) -> Dict[str, Any]:
    return define("svm", {"linear": linear, "kernel": kernel, "regression": regression}, name)
