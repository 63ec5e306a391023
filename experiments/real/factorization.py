"""Low-rank fits to synthetic data: a matrix with gaps or outliers, and a tensor."""
from typing import Any, Callable, Dict, Tuple

import numpy as np

from workloads import Workload, define, rng

ROWS, COLUMNS, RANK = 150, 120, 5


def low_rank(loss: Callable[[np.ndarray], Tuple[Any, Any]], outliers: float) -> Workload:
    """The singular values span a decade. A small penalty balances the two factors."""
    random, penalty = rng(), 0.1
    seen = random.randn(ROWS, RANK) * np.logspace(0, -1, RANK) @ random.randn(RANK, COLUMNS)
    seen += random.randn(ROWS, COLUMNS) * np.where(random.rand(ROWS, COLUMNS) < outliers, 10, 0.02)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        U, V = np.split(x.reshape(-1, RANK), [ROWS])
        losses, slopes = loss(U @ V.T - seen)
        g = np.vstack([slopes @ V, slopes.T @ U]).ravel()
        return losses.sum() + penalty * x @ x / 2, g + penalty * x

    return objective, 0.1 * random.randn(ROWS + COLUMNS, RANK)


def completion() -> Workload:
    known = rng(1).rand(ROWS, COLUMNS) < 0.2
    return low_rank(lambda misfit: (known * misfit**2 / 2, known * misfit), 0)


def robust() -> Workload:
    return low_rank(lambda misfit: (np.hypot(misfit, 0.1), misfit / np.hypot(misfit, 0.1)), 0.05)


def tensor(size: int = 20, rank: int = 4) -> Workload:
    """A CP decomposition, whose true factors are nearly collinear."""
    random = rng()
    truth = random.randn(3, size, 1) + 0.5 * random.randn(3, size, rank)
    seen = np.einsum("ir,jr,kr->ijk", *truth) + 0.05 * random.randn(size, size, size)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        A, B, C = x.reshape(3, size, rank)
        misfit = np.einsum("ir,jr,kr->ijk", A, B, C) - seen
        return (misfit**2).sum() / 2, np.array([np.einsum("ijk,jr,kr->ir", misfit, B, C),
                                                np.einsum("ijk,ir,kr->jr", misfit, A, C),
                                                np.einsum("ijk,ir,jr->kr", misfit, A, B)])

    return objective, random.randn(3, size, rank)


def problem(name: str) -> Dict[str, Any]:
    return define("factorization", {"completion": completion, "robust": robust, "cp": tensor}, name)
