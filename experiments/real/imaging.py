"""Restoration of scikit-image's pictures, by smoothed total variation."""
from typing import Any, Dict, Optional, Tuple

import numpy as np
from scipy import fft, sparse
from skimage import data, transform

from laplacians import WAVES, Laplacian
from workloads import Preconditioned, define, rng


def circulant(size: int, weights: Dict[int, float]) -> Any:
    return sum(weight * sparse.eye(size, format="csr")[np.roll(np.arange(size), -offset)]
               for offset, weight in weights.items())


def blurred_twice(size: int, blur: float) -> Any:
    """KᵀK, cut off at three standard deviations."""
    reach = int(3 * np.sqrt(2) * blur)
    bell = {i: np.exp(-(i / (2 * blur))**2) if i else 1 for i in range(-reach, reach + 1)}
    line = circulant(size, bell) / sum(bell.values())
    return sparse.kron(line, line)


def restoration(picture: Any, size: int, blur: float, noise: float, weight: float,
                dtype: Any = np.float64, smoothing: float = 1e-2) -> Preconditioned:
    frequencies = fft.fftfreq(size)[:, None]**2 + fft.rfftfreq(size)**2
    response = np.exp(-2 * (np.pi * blur)**2 * frequencies).astype(dtype)

    def blurred(u: np.ndarray) -> Any:
        return fft.irfft2(fft.rfft2(u) * response) if blur else u

    truth = transform.resize(picture, (size, size))
    seen = (blurred(truth) + noise * rng().randn(size, size)).astype(dtype)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        u = x.reshape(size, size).astype(dtype)
        residual = blurred(u) - seen
        down, across = np.roll(u, -1, 0) - u, np.roll(u, -1, 1) - u
        slope = np.sqrt(down**2 + across**2 + smoothing**2)
        down, across = down / slope, across / slope
        pull = np.roll(down, 1, 0) - down + np.roll(across, 1, 1) - across
        return 0.5 * (residual**2).sum() + weight * slope.sum(), blurred(residual) + weight * pull

    def laplacian(x: Optional[np.ndarray]) -> Any:
        """KᵀK + weight·Dᵀ(1/slope)D, where the fixed slope is the mean of the start's."""
        line, same = circulant(size, {0: -1, 1: 1}), sparse.eye(size)
        D = sparse.vstack([sparse.kron(line, same), sparse.kron(same, line)])
        steps = (D @ np.ravel(seen if x is None else x)).reshape(2, -1)
        slope = np.sqrt((steps**2).sum(0) + smoothing**2)
        weights = weight / (np.full_like(slope, slope.mean()) if x is None else slope)
        return blurred_twice(size, blur) + D.T @ sparse.diags(np.tile(weights, 2)) @ D

    return objective, seen, Laplacian(laplacian, WAVES)


def deblurring(dtype: Any = np.float64) -> Preconditioned:
    return restoration(data.coins(), 80, blur=1.5, noise=0.01, weight=1e-3, dtype=dtype)


def denoising() -> Preconditioned:
    return restoration(data.camera(), 128, blur=0, noise=0.1, weight=0.1)


def problem(name: str, M: str = "none") -> Dict[str, Any]:
    return define("imaging", {"deblur": deblurring, "denoise": denoising}, name, M)
