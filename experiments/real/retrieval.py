"""Phase retrieval: a complex object from counts of photons in its diffraction patterns."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy import fft, ndimage

from workloads import Workload, define, rng

SIZE = 32


def from_patterns(masks: np.ndarray, power: float, photons: float = 1e4) -> Workload:
    """Least squares on that power of the intensities, from a transparent object."""
    random = rng(1)
    absorption, phase = ndimage.gaussian_filter(random.randn(2, SIZE, SIZE), (0, 1.5, 1.5))
    waves = fft.fft2(masks * np.exp(-2 * abs(absorption) + 4j * phase), norm="ortho")
    seen = ((random.poisson(photons * abs(waves)**2) + 1) / photons)**power

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        real, imaginary = x.reshape(2, SIZE, SIZE)
        waves = fft.fft2(masks * (real + 1j * imaginary), norm="ortho")
        intensity = abs(waves)**2 + 1 / photons
        misfit = intensity**power - seen
        slopes = 2 * power * misfit * intensity**(power - 1) * waves
        g = (masks.conj() * fft.ifft2(slopes, norm="ortho")).sum(0)
        return (misfit**2).sum() / 2, np.array([g.real, g.imag])

    return objective, np.repeat([1.0, 0.0], SIZE**2)


def coded() -> Workload:
    return from_patterns(1j**rng().randint(4, size=(5, SIZE, SIZE)), power=1)


def ptychography() -> Workload:
    """A defocused probe is scanned over overlapping places."""
    t = (np.arange(SIZE) - SIZE / 2)**2
    probe = np.exp((t[:, None] + t) * (0.1j - 1 / 60))
    places = 8 * np.array(list(np.ndindex(4, 4))) + rng().randint(3, size=(16, 2))
    return from_patterns(np.array([np.roll(probe, place, (0, 1)) for place in places]), power=0.5)


def problem(name: str) -> Dict[str, Any]:
    return define("retrieval", {"coded": coded, "ptychography": ptychography}, name)
