"""The pressures between a rigid body and an elastic half space, which cannot pull."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy import fft

from workloads import Bounded, Box, define, rng

SIZE = 64
WAVENUMBERS = 2 * np.pi * SIZE * np.hypot(fft.fftfreq(SIZE)[:, None], fft.rfftfreq(SIZE))


def indentation(overlap: np.ndarray, hardness: float) -> Bounded:
    """The complementary energy on a periodic square. A wave yields in proportion to its length."""
    compliance = 2 / WAVENUMBERS.clip(np.pi)

    def objective(pressure: np.ndarray) -> Tuple[float, np.ndarray]:
        sunk = fft.irfft2(compliance * fft.rfft2(pressure.reshape(SIZE, SIZE))).ravel()
        return pressure @ (sunk / 2 - overlap), sunk - overlap

    return objective, np.zeros(SIZE**2), Box(0, hardness)


def sphere() -> Bounded:
    t = np.linspace(-1, 1, SIZE)**2
    return indentation((1 - 2 * (t[:, None] + t)).ravel(), np.inf)


def rough(hurst: float = 0.8) -> Bounded:
    """A self-affine surface, whose highest peaks are crushed."""
    spectrum = fft.rfft2(rng().randn(SIZE, SIZE)) * WAVENUMBERS.clip(4 * np.pi)**(-1 - hurst)
    heights = fft.irfft2(spectrum).ravel()
    return indentation((heights - heights.mean()) / heights.std() + 1, hardness=40)


def problem(name: str) -> Dict[str, Any]:
    return define("contact", {"sphere": sphere, "rough": rough}, name)
