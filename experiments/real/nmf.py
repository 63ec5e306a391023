"""Non-negative factors of synthetic spectra and of counts of words."""
from typing import Any, Callable, Dict, Tuple

import numpy as np

from workloads import Bounded, Box, define, rng


def factors(seen: np.ndarray, rank: int, loss: Callable[[np.ndarray], Tuple[Any, Any]]) -> Bounded:
    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        W, H = np.split(x.reshape(-1, rank), [len(seen)])
        losses, slopes = loss(W @ H.T)
        return losses.sum(), np.vstack([slopes @ H, slopes.T @ W])

    return objective, np.sqrt(seen.mean() / rank) * abs(rng(1).randn(sum(seen.shape), rank)), Box(0)


def spectra(samples: int = 200, channels: int = 120, rank: int = 6) -> Bounded:
    """Least squares on mixtures of substances, whose peaks overlap."""
    random, t = rng(), np.linspace(0, 1, channels)
    centres, widths, heights = random.rand(3, 4, rank, 1)
    pure = (heights * np.exp(-((t - centres) / (0.02 + 0.08 * widths))**2)).sum(0)
    seen = random.dirichlet(np.full(rank, 0.5), samples) @ pure
    seen += 0.01 * random.randn(*seen.shape)
    return factors(seen, rank, lambda fitted: ((fitted - seen)**2 / 2, fitted - seen))


def topics(documents: int = 150, words: int = 250, rank: int = 8, floor: float = 1e-3) -> Bounded:
    """Kullback and Leibler's divergence, on words with Zipf's frequencies."""
    random = rng()
    usage = random.gamma(0.3, size=(rank, words)) / np.arange(3, words + 3)
    mixtures = random.dirichlet(np.full(rank, 0.3), documents)
    counts = random.poisson(300 * mixtures @ (usage / usage.sum(1, keepdims=True)))

    def divergence(fitted: np.ndarray) -> Tuple[Any, Any]:
        ratios = counts / (fitted + floor)
        return fitted + floor - counts + counts * np.log(ratios + (counts == 0)), 1 - ratios

    return factors(counts, rank, divergence)


def problem(name: str) -> Dict[str, Any]:
    return define("nmf", {"spectra": spectra, "topics": topics}, name)
