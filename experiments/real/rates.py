"""Small likelihoods whose variances or rates must not be negative."""
from typing import Any, Dict, Tuple

import numpy as np

from workloads import Bounded, Box, define, rng


def uniquenesses(items: int = 30, factors: int = 6, people: int = 80,
                 floor: float = 0.005) -> Bounded:
    """Factor analysis with the loadings profiled out. It asks for two factors too many."""
    random = rng()
    scores = random.randn(people, factors - 2) @ random.randn(factors - 2, items)
    R = np.corrcoef((scores + np.geomspace(0.1, 2, items) * random.randn(people, items)).T)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        values, vectors = np.linalg.eigh(R / np.sqrt(np.outer(x, x)))
        values[-factors:] = values[-factors:].clip(max=1)
        return (values - np.log(values) - 1).sum(), vectors**2 @ (1 - values) / x

    unexplained = 1 / np.diag(np.linalg.inv(R))
    return objective, (unexplained * (1 - factors / items / 2)).clip(floor), Box(floor, 1)


def hawkes(streams: int = 10, steps: int = 4000, decay: float = 0.7) -> Bounded:
    """Counts that excite one another: each stream has a base rate, and a gain from each stream."""
    random = rng()
    gains = 0.4 * random.rand(streams, streams) * (random.rand(streams, streams) < 0.25)
    truth = np.vstack([np.logspace(-2, 0, streams), gains])
    past, counts = np.outer(np.ones(steps + 1), np.eye(1, streams + 1)), np.zeros((steps, streams))
    for t in range(steps):
        counts[t] = random.poisson(past[t] @ truth)
        past[t + 1, 1:] = decay * past[t, 1:] + (1 - decay) * counts[t]

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        means = past[:-1] @ x.reshape(truth.shape)
        return (means - counts * np.log(means)).sum(), past[:-1].T @ (1 - counts / means)

    return objective, np.full(truth.size, 0.1), Box(1e-6 * (np.arange(truth.size) < streams))


def problem(name: str) -> Dict[str, Any]:
    return define("rates", {"uniquenesses": uniquenesses, "hawkes": hawkes}, name)
