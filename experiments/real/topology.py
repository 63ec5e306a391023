"""Topology optimisation on square bilinear elements. An element's stiffness is the cube of its
filtered density (SIMP), and the volume is held by a penalty."""
from itertools import product
from typing import Any, Dict, Tuple

import numpy as np
from scipy import sparse
from scipy.linalg import solveh_banded
from scipy.spatial.distance import cdist

from workloads import Bounded, Box, define

VOID, VOLUME, PENALTY = 1e-3, 0.4, 200


def shape_gradients() -> Any:
    """At each of Gauss's four points, the 2 × 4 derivatives of the shape functions."""
    points = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
    return [np.array([np.kron([-1, 1], [1 - v, v]), np.kron([1 - u, u], [-1, 1])])
            for u, v in product(points, points)]


def plane_stress(poisson: float = 0.3) -> Any:
    law = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]]) / (1 - poisson**2)
    strains = [np.array([np.kron(du, [1, 0]), np.kron(dv, [0, 1]),
                         np.kron(dv, [1, 0]) + np.kron(du, [0, 1])])
               for du, dv in shape_gradients()]
    return sum(B.T @ law @ B for B in strains) / 4


def density_filter(columns: int, rows: int, radius: float = 2) -> Any:
    centres = np.array(list(np.ndindex(columns, rows)))
    weights = (radius - cdist(centres, centres)).clip(0)
    return sparse.csr_matrix(weights / weights.sum(1, keepdims=True))


def least_compliance(element: np.ndarray, loads: np.ndarray, is_fixed: np.ndarray) -> Bounded:
    """`loads` and `is_fixed` are indexed by a node's column, its row, and its unknown."""
    index = np.arange(loads.size).reshape(loads.shape)
    unknowns = np.dstack([index[:-1, :-1], index[:-1, 1:], index[1:, :-1], index[1:, 1:]])
    smooth = density_filter(*unknowns.shape[:2])
    unknowns = unknowns.reshape(-1, len(element))
    i, j = np.tril_indices(len(element))
    places = ((unknowns[:, i] - unknowns[:, j]) * loads.size + unknowns[:, j]).ravel()
    bands = places.max() // loads.size + 1

    def compliance(density: np.ndarray) -> Tuple[float, np.ndarray]:
        entries = np.outer(VOID + density**3, element[i, j]).ravel()
        K = np.bincount(places, entries, bands * loads.size).reshape(bands, -1)
        K[0, is_fixed.ravel()] += 1e12
        u = solveh_banded(K, loads.ravel(), lower=True)
        return loads.ravel() @ u, -3 * density**2 * (u[unknowns] @ element * u[unknowns]).sum(1)

    x0 = np.full(len(unknowns), VOLUME)
    unit = compliance(x0)[0]

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        density = smooth @ x
        (work, slopes), excess = compliance(density), density.mean() - VOLUME
        return (work / unit + PENALTY * excess**2 / 2,
                smooth.T @ (slopes / unit + PENALTY * excess / x.size))

    return objective, x0, Box(0, 1)


def beam(columns: int = 48, rows: int = 16) -> Bounded:
    """Half of a beam on two supports, which is loaded in the middle."""
    loads = np.zeros((columns + 1, rows + 1, 2))
    is_fixed = np.zeros(loads.shape, bool)
    loads[0, -1, 1] = -1
    is_fixed[0, :, 0] = is_fixed[-1, 0, 1] = True
    return least_compliance(plane_stress(), loads, is_fixed)


def heat_sink(size: int = 32) -> Bounded:
    """A plate that is heated evenly, and cooled at a short piece of one edge."""
    loads = np.ones((size + 1, size + 1, 1))
    is_fixed = np.zeros(loads.shape, bool)
    is_fixed[0, size // 3:size // 2] = True
    return least_compliance(sum(B.T @ B for B in shape_gradients()) / 4, loads, is_fixed)


def problem(name: str) -> Dict[str, Any]:
    return define("topology", {"beam": beam, "heat": heat_sink}, name)
