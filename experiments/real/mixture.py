"""Mean log-likelihoods of mixtures, whose weights are a softmax."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy.special import expit, log_softmax, logsumexp

from workloads import Workload, define, rng


def mix(logits: np.ndarray, densities: np.ndarray) -> Tuple[float, np.ndarray, np.ndarray]:
    """From each row's log densities: f, its gradient in the logits, and minus that in them."""
    joint = densities + log_softmax(logits)
    totals = logsumexp(joint, axis=1, keepdims=True)
    shares = np.exp(joint - totals) / len(joint)
    return -totals.mean(), np.exp(log_softmax(logits)) - shares.sum(0), shares


def gaussians(parts: int = 6, dimension: int = 8, points: int = 1500) -> Workload:
    """Overlapping clusters of unequal sizes, with diagonal covariances."""
    random = rng()
    labels = random.choice(parts, points, p=random.dirichlet(np.full(parts, 3.0)))
    centres, logs = random.randn(2, parts, dimension)[:, labels]
    X = centres + np.exp(0.3 * logs) * random.randn(points, dimension)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        means, log_precisions = x[parts:].reshape(2, parts, dimension)
        P = np.exp(log_precisions)
        distances = X**2 @ P.T - 2 * X @ (P * means).T + (P * means**2).sum(1)
        f, g, shares = mix(x[:parts], (log_precisions.sum(1) - distances) / 2)
        mass, first, second = shares.sum(0)[:, None], shares.T @ X, shares.T @ X**2
        scatter = second - 2 * means * first + mass * means**2
        return f, np.append(g, [P * (mass * means - first), (P * scatter - mass) / 2])

    return objective, np.append(np.zeros(parts), [X[:parts], np.zeros((parts, dimension))])


def latent_classes(parts: int = 5, questions: int = 20, people: int = 1500) -> Workload:
    """Answers of yes or no, which are independent within a class."""
    random = rng()
    labels = random.choice(parts, people, p=random.dirichlet(np.full(parts, 3.0)))
    X = 1.0 * (random.rand(people, questions) < random.beta(2, 2, (parts, questions))[labels])

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        odds = x[parts:].reshape(parts, questions)
        f, g, shares = mix(x[:parts], X @ odds.T - np.logaddexp(0, odds).sum(1))
        return f, np.append(g, shares.sum(0)[:, None] * expit(odds) - shares.T @ X)

    return objective, np.append(np.zeros(parts), 0.5 * random.randn(parts, questions))


def problem(name: str) -> Dict[str, Any]:
    return define("mixture", {"gaussian": gaussians, "classes": latent_classes}, name)
