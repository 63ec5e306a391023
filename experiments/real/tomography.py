"""Non-negative images from noisy parallel projections of a phantom."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy import sparse

from workloads import Bounded, Box, define, rng

SIZE = 64
# The value added, the centre, and the half axes: a skull, a brain, two cavities and three lesions.
ELLIPSES = [(1, 0, 0, 0.72, 0.9), (-0.7, 0, 0, 0.65, 0.83), (-0.3, 0.25, 0, 0.12, 0.3),
            (-0.3, -0.22, 0.05, 0.15, 0.35), (0.2, 0, 0.5, 0.2, 0.15),
            (0.5, 0.1, -0.55, 0.06, 0.06), (0.3, -0.2, -0.6, 0.08, 0.04)]
U, V = np.reshape(np.meshgrid(*[np.linspace(-1, 1, SIZE)] * 2), (2, -1))


def phantom() -> Any:
    return sum(value * (np.hypot((U - u) / a, (V - v) / b) < 1) for value, u, v, a, b in ELLIPSES)


def projector(views: int) -> Any:
    """In each view, a pixel is shared between the two nearest detectors."""
    blocks, pixels = [], np.tile(np.arange(SIZE**2), 2)
    for angle in np.arange(views) * np.pi / views:
        share, left = np.modf((U * np.cos(angle) + V * np.sin(angle) + 1.5) * (SIZE - 1) / 2)
        detectors = np.append(left, left + 1).astype(int)
        blocks.append(sparse.csr_matrix((np.append(1 - share, share), (detectors, pixels))))
    return sparse.vstack(blocks).tocsr()


def neighbours() -> Any:
    line, same = sparse.eye(SIZE - 1, SIZE, 1) - sparse.eye(SIZE - 1, SIZE), sparse.eye(SIZE)
    return sparse.vstack([sparse.kron(line, same), sparse.kron(same, line)]).tocsr()


def transmission(views: int = 24, penalty: float = 0.3) -> Bounded:
    """Least squares on few views, with a weak penalty on roughness."""
    A, D = projector(views), neighbours()
    seen = A @ phantom() + 0.2 * rng().randn(A.shape[0])

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        misfit, steps = A @ x - seen, D @ x
        return ((misfit @ misfit + penalty * steps @ steps) / 2,
                A.T @ misfit + D.T @ (penalty * steps))

    return objective, np.zeros(SIZE**2), Box(0)


def emission(views: int = 32, background: float = 2, penalty: float = 0.2) -> Bounded:
    """Poisson's likelihood of attenuated counts, with a penalty that keeps edges."""
    A, D = projector(views), neighbours()
    A = sparse.diags(np.exp(-0.04 * (A @ (phantom() > 0.1)))) @ A
    counts = rng().poisson(A @ (50 * phantom().clip(0)) + background)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        means, steps = A @ x + background, D @ x
        edges = np.sqrt(1 + steps**2)
        return (means.sum() - counts @ np.log(means) + penalty * edges.sum(),
                A.T @ (1 - counts / means) + D.T @ (penalty * steps / edges))

    return objective, np.full(SIZE**2, counts.sum() / A.sum()), Box(0)


def problem(name: str) -> Dict[str, Any]:
    return define("tomography", {"transmission": transmission, "emission": emission}, name)
