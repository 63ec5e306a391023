"""Maps of handwritten digits in the plane: scikit-learn's t-SNE loss, and metric stress."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.decomposition import PCA
from sklearn.manifold._t_sne import _joint_probabilities, _kl_divergence

from with_sklearn import table
from workloads import Workload, define

POINTS = 200


def distances_and_start() -> Tuple[np.ndarray, np.ndarray]:
    X = table("digits", standardise=False, rows=POINTS)[0] / 16
    return pdist(X), PCA(2, svd_solver="full").fit_transform(X)


def t_sne() -> Workload:
    distances, start = distances_and_start()
    P = _joint_probabilities(squareform(distances**2), 30, 0)
    return lambda x: _kl_divergence(x, P, 1, POINTS, 2), start


def stress() -> Workload:
    wanted, start = distances_and_start()

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        places = x.reshape(-1, 2)
        distances = pdist(places)
        pull = squareform(1 - wanted / distances)
        return ((distances - wanted)**2).sum() / 2, pull.sum(1)[:, None] * places - pull @ places

    return objective, start


def problem(name: str) -> Dict[str, Any]:
    return define("embedding", {"tsne": t_sne, "mds": stress}, name)
