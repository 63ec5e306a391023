"""scikit-learn's Gaussian process, and its neighbourhood components analysis."""
from typing import Any, Dict

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from sklearn.neighbors import NeighborhoodComponentsAnalysis

from with_sklearn import objective_of, table
from workloads import Workload, define


def gaussian_process() -> Workload:
    kernel = 1.0 * kernels.RBF(np.ones(10)) + kernels.WhiteKernel()
    return objective_of(GaussianProcessRegressor(kernel, normalize_y=True),
                        *table("diabetes", rows=100))


def components() -> Workload:
    return objective_of(NeighborhoodComponentsAnalysis(2, init="pca", random_state=0),
                        *table("digits", rows=150), door="sklearn.neighbors._nca.minimize")


def problem(name: str) -> Dict[str, Any]:
    return define("kernel", {"gp": gaussian_process, "nca": components}, name)
