"""The worst small change to each pixel of a batch of digits, for a classifier that is trained here.
The objective is concave for a linear classifier, and nearly linear for a network."""
from typing import Any, Callable, Dict, Sequence, Tuple

import numpy as np
from scipy.special import logsumexp

from with_sklearn import table
from workloads import Bounded, Box, define, rng

Score = Callable[[np.ndarray, np.ndarray], Tuple[float, np.ndarray]]  # of logits and labels


def log_likelihood(logits: np.ndarray, is_true: np.ndarray) -> Tuple[float, np.ndarray]:
    logs = logits - logsumexp(logits, axis=1, keepdims=True)
    return logs[is_true].sum(), is_true - np.exp(logs)


def log_odds(logits: np.ndarray, is_true: np.ndarray) -> Tuple[float, np.ndarray]:
    others = np.where(is_true, -np.inf, logits)
    rival = logsumexp(others, axis=1, keepdims=True)
    return logits[is_true].sum() - rival.sum(), is_true - np.exp(others - rival)


def propagate(score: Score, layers: Sequence[Any], X: Any, y: Any) -> Tuple[float, Any, Any]:
    """The score, with its gradients in X and in the layers, between which is tanh."""
    inputs = [X]
    for W in layers[:-1]:
        inputs.append(np.tanh(inputs[-1] @ W))
    f, slope = score(inputs[-1] @ layers[-1], np.eye(10, dtype=bool)[y])
    slopes = [slope]
    for W, z in zip(layers[:0:-1], inputs[:0:-1]):
        slopes.insert(0, slopes[0] @ W.T * (1 - z**2))
    return f, slopes[0] @ layers[0].T, [z.T @ slope for z, slope in zip(inputs, slopes)]


def attack(score: Score, sizes: Sequence[int], radius: float, batch: int = 16) -> Bounded:
    X, y = table("digits", standardise=False, rows=batch + 500)
    X, random = X / 16, rng()
    layers = [random.randn(m, n) / np.sqrt(m) for m, n in zip(sizes, sizes[1:])]
    for _ in range(300):
        ascent = propagate(log_likelihood, layers, X[batch:], y[batch:])[2]
        layers = [W + 1e-3 * g for W, g in zip(layers, ascent)]

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        return propagate(score, layers, x.reshape(batch, -1), y[:batch])[:2]

    clean = X[:batch].ravel()
    return objective, clean, Box((clean - radius).clip(0), (clean + radius).clip(0, 1))


def problem(name: str) -> Dict[str, Any]:
    return define("adversarial", {"linear": lambda: attack(log_odds, (64, 10), 0.1),
                                  "network": lambda: attack(log_likelihood, (64, 32, 10), 8 / 255)},
                  name)
