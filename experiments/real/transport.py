"""The semi-dual of entropic optimal transport, between two synthetic clouds of points."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

from workloads import Workload, define, rng


def semi_dual(entropy: float, points: int = 200) -> Workload:
    random = rng()
    cost = cdist(random.rand(points, 2), 0.5 + 0.25 * random.randn(points, 2), "sqeuclidean")
    demand = random.dirichlet(np.full(points, 2.0))

    def objective(prices: np.ndarray) -> Tuple[float, np.ndarray]:
        gains = (prices - cost) / entropy
        soft_best = logsumexp(gains, axis=1, keepdims=True)
        return (entropy * soft_best.mean() - demand @ prices,
                np.exp(gains - soft_best).mean(0) - demand)

    return objective, np.zeros(points)


def problem(name: str) -> Dict[str, Any]:
    return define("transport", {"smooth": lambda: semi_dual(1e-2),
                                "sharp": lambda: semi_dual(1e-3)}, name)
