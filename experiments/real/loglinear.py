"""Poisson models of sparse tables of counts. Empty margins put the least f at infinity, so that
a run ends on a long, flat tail."""
from itertools import combinations
from typing import Any, Dict, Sequence, Tuple

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from workloads import Workload, define, rng


def design(levels: Sequence[int], order: int) -> Any:
    """A column for each cell of each margin of up to `order` factors."""
    cells, blocks = np.indices(levels).reshape(len(levels), -1), []
    for size in range(1, order + 1):
        for margin in combinations(range(len(levels)), size):
            columns = np.ravel_multi_index(tuple(cells[list(margin)]), [levels[k] for k in margin])
            blocks.append(sparse.eye(columns.max() + 1, format="csr")[columns])
    return sparse.hstack(blocks).tocsr()


def contingency(levels: Sequence[int], order: int, total: int) -> Workload:
    """Half of the deviance."""
    X, random = design(levels, order), rng()
    rates = np.exp(X @ (0.7 * random.randn(X.shape[1])))
    counts = random.poisson(total * rates / rates.sum())
    saturated = (counts - xlogy(counts, counts)).sum()

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        logs = X @ x
        means = np.exp(logs)
        return means.sum() - counts @ logs - saturated, X.T @ (means - counts)

    return objective, np.zeros(X.shape[1])


def problem(name: str) -> Dict[str, Any]:
    return define("loglinear", {"pairs": lambda: contingency((12, 10, 8, 6), 2, 2000)}, name)
