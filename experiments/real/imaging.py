"""Restoration of scikit-image's pictures, by smoothed total variation."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy import fft
from skimage import data, transform

from workloads import Workload, define, rng


def restoration(picture: Any, size: int, blur: float, noise: float, weight: float,
                dtype: Any = np.float64, smoothing: float = 1e-2) -> Workload:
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

    return objective, seen


def deblurring(dtype: Any = np.float64) -> Workload:
    return restoration(data.coins(), 80, blur=1.5, noise=0.01, weight=1e-3, dtype=dtype)


def denoising() -> Workload:
    return restoration(data.camera(), 128, blur=0, noise=0.1, weight=0.1)


def problem(name: str) -> Dict[str, Any]:
    return define("imaging", {"deblur": deblurring, "denoise": denoising}, name)
