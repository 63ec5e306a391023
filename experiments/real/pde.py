"""Energies and an inverse problem, by finite differences on the unit square."""
from typing import Any, Dict, Optional, Tuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from laplacians import SINES, Laplacian
from workloads import Preconditioned, define, rng


def differences(size: int) -> Any:
    """From the interior nodes to all edges, with zeros on the boundary: first down, then across."""
    line = sparse.eye(size + 1, size) - sparse.eye(size + 1, size, -1)
    return sparse.vstack([sparse.kron(line, sparse.eye(size)),
                          sparse.kron(sparse.eye(size), line)]).tocsr()


def minimal_surface(size: int = 50) -> Preconditioned:
    t, h = np.linspace(0, 1, size + 2), 1 / (size + 1)
    frame = np.sin(2 * np.pi * t)[:, None] * (1 + t) / 2 + np.abs(t - 0.5)

    def cells(x: np.ndarray) -> Tuple[np.ndarray, np.ndarray, np.ndarray]:
        u = frame.copy()
        u[1:-1, 1:-1] = x.reshape(size, size)
        down, across = np.diff(u, axis=0)[:, :-1], np.diff(u, axis=1)[:-1]
        return down, across, np.sqrt(h**2 + down**2 + across**2)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        (down, across, area), g = cells(x), np.zeros_like(frame)
        g[1:, :-1] += down / area
        g[:-1, 1:] += across / area
        g[:-1, :-1] -= (down + across) / area
        return h * area.sum(), h * g[1:-1, 1:-1]

    def laplacian(x: Optional[np.ndarray]) -> Any:
        D = differences(size)
        if x is None:
            return D.T @ D
        area = cells(x)[2]
        return D.T @ sparse.diags(h / np.append(area[:, 1:], area[1:])) @ D

    return objective, np.zeros(size * size), Laplacian(laplacian, SINES)


def phase_field(size: int = 64, width: float = 0.03) -> Preconditioned:
    """The Allen–Cahn energy, from a noisy start near one well."""
    D, weight = differences(size), ((size + 1) * width)**-2

    def objective(u: np.ndarray) -> Tuple[float, np.ndarray]:
        slopes, well = D @ u, u**2 - 1
        return slopes @ slopes / 2 + weight * well @ well / 4, D.T @ slopes + weight * well * u

    def laplacian(_x: Optional[np.ndarray]) -> Any:
        """Shifted by the curvature at the bottom of a well."""
        return D.T @ D + 2 * weight * sparse.eye(size * size)

    return objective, 0.5 + 0.3 * rng().randn(size * size), Laplacian(laplacian, SINES)


def conductivity(size: int = 20, penalty: float = 1e-4) -> Preconditioned:
    """The logarithm of each edge's conductivity, from the potentials of five sources."""
    D, random = differences(size), rng()
    sources = np.eye(size * size)[:, random.choice(size * size, 5, replace=False)]

    def factor(logarithm: np.ndarray) -> Any:
        return splu((D.T @ sparse.diags(np.exp(logarithm.clip(-200, 200))) @ D).tocsc())

    seen = factor(np.sin(np.linspace(0, 12, D.shape[0]))).solve(sources)
    seen += 1e-3 * random.randn(*seen.shape)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        system = factor(x)
        potentials = system.solve(sources)
        misfit = potentials - seen
        g = -np.exp(x) * ((D @ potentials) * (D @ system.solve(misfit))).sum(1)
        return (misfit**2).sum() / 2 + penalty * x @ x / 2, g + penalty * x

    def laplacian(_x: Optional[np.ndarray]) -> Any:
        """That of the edges, shifted. This Hessian smooths, so no Laplacian resembles it."""
        return sparse.eye(D.shape[0]) + D @ D.T

    return objective, np.zeros(D.shape[0]), Laplacian(laplacian)


def problem(name: str, M: str = "none", size: Optional[int] = None) -> Dict[str, Any]:
    sizes = [] if size is None else [size]
    return define("pde", {"surface": lambda: minimal_surface(*sizes),
                          "phase": lambda: phase_field(*sizes),
                          "inverse": lambda: conductivity(*sizes)}, name, M)
