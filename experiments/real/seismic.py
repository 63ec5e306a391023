"""Seismic inversion of synthetic data, within the range that rocks allow."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import splu

from workloads import Bounded, Box, define, rng


def waveform(size: int = 22, spacing: float = 0.04, hertz: float = 6) -> Bounded:
    """Velocities in km/s between two wells, by Helmholtz's equation with a sponge at the edges."""
    depth, offset = np.indices((size, size)).reshape(2, -1)
    edge = np.minimum.reduce([depth, offset, size - 1 - depth, size - 1 - offset])
    mass = (2 * np.pi * hertz * spacing)**2 * (1 + 1j * (1 - edge / 4).clip(0)**2)
    line = sparse.diags([-1, 2, -1], [-1, 0, 1], (size, size))
    laplacian = sparse.kronsum(line, line, "csc")
    sources = np.eye(size**2, dtype=complex)[:, (offset == 3) & (depth % 4 == 2)]
    is_heard = (offset == size - 4)[:, None] | (depth == 3)[:, None]

    def factor(velocity: np.ndarray) -> Any:
        return splu(laplacian - sparse.diags(mass / velocity**2, format="csc"))

    truth = 2 + 0.4 * (depth > 12) + 0.5 * (np.hypot(depth - 8, offset - 11) < 3)
    seen = factor(truth).solve(sources) + 1e-3 * rng().randn(*sources.shape)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        system = factor(x)
        fields = system.solve(sources)
        misfit, change = is_heard * (fields - seen), x - 2.2
        g = (-2 * mass / x**3 * (fields * system.solve(misfit.conj())).sum(1)).real
        return (np.vdot(misfit, misfit).real + 1e-4 * change @ change) / 2, g + 1e-4 * change

    return objective, np.full(size**2, 2.2), Box(2, 2.6)


def impedance(samples: int = 150, traces: int = 20, penalty: float = 1e-3) -> Bounded:
    """Acoustic impedances of dipping layers, from reflections of Ricker's wavelet."""
    random, times = rng(), np.arange(samples - 1)
    lags = (0.25 * (times[:, None] - times))**2
    wavelet = (1 - 2 * lags) * np.exp(-lags)
    layers = np.repeat(random.uniform(3.5, 8.5, 20).clip(4, 8), random.randint(9, 16, 20))
    truth = layers[np.arange(samples)[:, None] + np.arange(traces) // 2]
    seen = wavelet @ (np.diff(truth, axis=0) / (truth[1:] + truth[:-1]))
    seen += 0.01 * random.randn(*seen.shape)
    prior = ndimage.gaussian_filter(truth, 10)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        z = x.reshape(samples, traces)
        sums = z[1:] + z[:-1]
        misfit = wavelet @ (np.diff(z, axis=0) / sums) - seen
        slopes, g = 2 * (wavelet @ misfit) / sums**2, penalty * (z - prior)
        g[1:] += slopes * z[:-1]
        g[:-1] -= slopes * z[1:]
        return ((misfit**2).sum() + penalty * ((z - prior)**2).sum()) / 2, g

    return objective, prior, Box(4, 8)


def problem(name: str) -> Dict[str, Any]:
    return define("seismic", {"waveform": waveform, "impedance": impedance}, name)
