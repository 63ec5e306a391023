"""Objectives that are nearly level along a curved valley, where f's last digits come slowly."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy.spatial.distance import cdist

from workloads import Workload, define, rng


def autoencoder(inputs: int = 40, codes: int = 5, decay: float = 1e-4) -> Workload:
    """A linear one. Only the weak decay of the weights prefers one basis of the codes."""
    random = rng()
    X = random.randn(500, inputs) / np.arange(1, inputs + 1) @ random.randn(inputs, inputs)
    covariance = np.corrcoef(X.T)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        encoder, decoder = x.reshape(2, inputs, codes)
        lost = encoder @ decoder.T - np.eye(inputs)
        slopes = covariance @ lost
        g = np.append(slopes @ decoder, slopes.T @ encoder)
        return (np.vdot(lost, slopes) + decay * x @ x) / 2, g + decay * x

    return objective, random.randn(2, inputs, codes) / np.sqrt(inputs)


def layout(nodes: int = 120) -> Workload:
    """A drawing of a tree, by Fruchterman and Reingold's forces. Its branches swing with ease."""
    random, children = rng(), np.arange(1, nodes)
    edges = np.eye(nodes)[children] - np.eye(nodes)[random.randint(children)]

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        places = x.reshape(nodes, 2)
        springs, squares = edges @ places, cdist(places, places, "sqeuclidean") + 0.01
        lengths, push = np.linalg.norm(springs, axis=1, keepdims=True), 1 / squares
        return ((lengths**3).sum() / 3 - np.log(squares).sum() / 4,
                edges.T @ (lengths * springs) + push @ places - push.sum(1, keepdims=True) * places)

    return objective, random.randn(nodes, 2)


def problem(name: str) -> Dict[str, Any]:
    return define("tails", {"autoencoder": autoencoder, "layout": layout}, name)
