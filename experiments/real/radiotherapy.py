"""Non-negative intensities of the beamlets that irradiate a slice. A tumour is wrapped around an
organ that must be spared."""
from typing import Any, Callable, Dict, Tuple

import numpy as np
from scipy import sparse

from workloads import Bounded, Box, define

GRID = np.reshape(np.meshgrid(*[np.linspace(-1, 1, 60)] * 2), (2, -1))
U, V = GRID[:, np.hypot(*GRID) < 1]
ORGAN = np.hypot(U, V + 0.1) < 0.13
TUMOUR = (abs(np.hypot(U, V + 0.1) - 0.29) < 0.11) & (V > -0.15)
PRESCRIBED = 60


def pencil_beams(beams: int, beamlets: int = 36, spread: float = 0.025) -> Any:
    """The dose to each voxel. It falls with depth, and is Gaussian across a beamlet."""
    blocks = []
    for angle in 2 * np.pi * np.arange(beams) / beams:
        along, across = U * np.cos(angle) + V * np.sin(angle), V * np.cos(angle) - U * np.sin(angle)
        profiles = np.exp(-((across[:, None] - np.linspace(-0.55, 0.55, beamlets)) / spread)**2 / 2)
        doses = np.exp(-0.7 * (along + np.sqrt(1 - across**2)))[:, None] * profiles
        blocks.append(sparse.csr_matrix(doses * (profiles > 1e-3)))
    return sparse.hstack(blocks).tocsr()


def plan(beams: int, harm: Callable[[np.ndarray], Tuple[float, np.ndarray]]) -> Bounded:
    A, weights = pencil_beams(beams), np.where(TUMOUR, 100 / TUMOUR.sum(), 30 / U.size)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        dose = A @ x
        misfit = np.where(TUMOUR, dose - PRESCRIBED, (dose - 30).clip(0))
        (f, organ_slopes), slopes = harm(dose[ORGAN]), 2 * weights * misfit
        slopes[ORGAN] += organ_slopes
        return f + weights @ misfit**2, A.T @ slopes

    return objective, np.full(A.shape[1], PRESCRIBED / A[TUMOUR].sum(1).mean()), Box(0)


def overdose(dose: np.ndarray) -> Tuple[float, np.ndarray]:
    excess = (dose - 15).clip(0)
    return 30 * np.mean(excess**2), 60 * excess / dose.size


def uniform_dose(dose: np.ndarray, power: int = 8) -> Tuple[float, np.ndarray]:
    """The square of the equivalent uniform dose, which is a power mean."""
    mean = np.mean(dose**power)**(1 / power)
    return mean**2, 2 * mean * (dose / mean)**(power - 1) / dose.size


def problem(name: str) -> Dict[str, Any]:
    return define("radiotherapy", {"overdose": lambda: plan(7, overdose),
                                   "eud": lambda: plan(9, uniform_dose)}, name)
