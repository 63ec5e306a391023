"""The warp that best lays one synthetic picture on another."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy import ndimage
from scipy.interpolate import RectBivariateSpline

from workloads import Objective, Workload, define, rng

SIZE, MARGIN = 40, 20
PIXELS = np.indices((SIZE, SIZE)).reshape(2, -1)


def mismatch(true_shifts: np.ndarray) -> Objective:
    """Squared differences, as a function of each pixel's shift. The picture is a cubic spline."""
    random, axis = rng(), np.arange(-MARGIN, SIZE + MARGIN)
    texture = ndimage.gaussian_filter(random.randn(axis.size, axis.size), 3)
    picture = RectBivariateSpline(axis, axis, np.tanh(texture / texture.std()))
    derivatives = picture.partial_derivative(1, 0), picture.partial_derivative(0, 1)
    fixed = picture.ev(*PIXELS + true_shifts) + 0.03 * random.randn(SIZE**2)

    def objective(shifts: np.ndarray) -> Tuple[float, np.ndarray]:
        places = PIXELS + shifts
        misfit, is_inside = picture.ev(*places) - fixed, (places > axis[0]) & (places < axis[-1])
        slopes = np.array([derivative(*places, grid=False) for derivative in derivatives])
        return misfit @ misfit / 2, misfit * slopes * is_inside

    return objective


def affine() -> Workload:
    basis = np.vstack([PIXELS - SIZE / 2, np.ones(SIZE**2)])
    of_shifts = mismatch(np.array([[0.05, -0.12, 2], [0.1, -0.04, -1.5]]) @ basis)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        f, g = of_shifts(x.reshape(2, 3) @ basis)
        return f, g @ basis.T

    return objective, np.zeros(6)


def deformable(stiffness: float = 0.1) -> Workload:
    """Each pixel moves by itself, with a penalty on the differences between neighbours."""
    of_shifts = mismatch(2 * np.sin(PIXELS[::-1] / 7) * np.cos(PIXELS / 11))

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        f, g = of_shifts(x.reshape(2, -1))
        pull = -stiffness * np.ravel([ndimage.laplace(u) for u in x.reshape(2, SIZE, SIZE)])
        return f + x @ pull / 2, g.ravel() + pull

    return objective, np.zeros(PIXELS.size)


def problem(name: str) -> Dict[str, Any]:
    return define("registration", {"affine": affine, "deformable": deformable}, name)
