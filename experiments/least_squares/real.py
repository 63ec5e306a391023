"""The sums of squares among the real workloads, written again as residuals, in NumPy alone. Each is
made from the same random numbers as its original in experiments/real/."""
from typing import Any

import numpy as np
from numpy import arange, cos, sin, sqrt
from numpy.random import RandomState

from fits import Fit, turned


def bundle(cameras: int = 6, points: int = 80) -> Fit:
    """Each error is shortened so that its square is Cauchy's loss."""
    def image(v: np.ndarray) -> Any:
        seen = turned(v[:3], v[6:]) + v[3:6]
        return 500 * seen[:2] / (6 + seen[2])

    def residuals(v: np.ndarray) -> Any:
        errors = image(v) - pixels
        square = (errors**2).sum(0)
        return np.where(arange(len(pattern)) % 2, *errors) * sqrt(np.log(1 + square / 25) / square)

    random = RandomState(0)
    truth = np.r_[0.3 * random.randn(6 * cameras), random.uniform(-1, 1, 3 * points)]
    blocks = [(c, cameras + c, 2 * cameras + p) for c in range(cameras) for p in range(points)]
    pattern = np.repeat(3 * np.repeat(blocks, 3, 1) + [0, 1, 2] * 3, 2, 0)
    pixels = image(truth[pattern].T) + np.repeat(random.randn(cameras * points, 2), 2, 0).T
    return Fit(residuals, truth + 0.03 * random.randn(truth.size), pattern, multiple=1)


def poses(count: int = 60) -> Fit:
    first = np.r_[arange(count - 1), arange(0, count // 2, 3)]
    second = np.r_[arange(1, count), arange(count // 2, count, 3)]

    def relative(x: np.ndarray) -> Any:
        path = np.r_[0, 0, 0, x].reshape(count, 3)
        (east, north, turn), heading = (path[second] - path[first]).T, path[first, 2]
        return np.r_[cos(heading) * east + sin(heading) * north,
                     cos(heading) * north - sin(heading) * east, 3 * turn]

    random, angles = RandomState(0), 4 * np.pi * arange(1, count) / count
    truth = np.c_[5 * sin(angles), 5 - 5 * cos(angles), angles].ravel()
    measured = relative(truth) + 0.05 * random.randn(3 * first.size)
    return Fit(lambda x: relative(x) - measured,
               truth + 0.05 * random.randn(count - 1, 3).cumsum(0).ravel())


def tensor(size: int = 20, rank: int = 4) -> Fit:
    def model(v: np.ndarray) -> Any:
        return v.reshape(3, rank, -1).prod(0).sum(0)

    random = RandomState(0)
    truth = random.randn(3, size, 1) + 0.5 * random.randn(3, size, rank)
    rows = np.indices([size] * 3).reshape(3, -1).T + size * arange(3)
    pattern = (rank * rows[:, :, None] + arange(rank)).reshape(size**3, -1)
    seen = model(truth.ravel()[pattern].T) + 0.05 * random.randn(size**3)
    return Fit(lambda v: model(v) - seen, random.randn(truth.size), pattern)


def assimilation(size: int = 40, steps: int = 16, dt: float = 0.025) -> Fit:
    def rate(x: np.ndarray) -> Any:
        return (x[(i + 1) % size] - x[i - 2]) * x[i - 1] - x + 8

    def states(x: np.ndarray, count: int) -> Any:
        path = []
        for _ in range(count):
            x = x + dt * rate(x + dt / 2 * rate(x))
            path.append(x)
        return np.array(path)

    random, i = RandomState(0), arange(size)
    truth = states(8 + random.randn(size), 100)[-1]
    readings = states(truth, steps)[:, ::2] + random.randn(steps, size // 2) / 5
    forecast = truth + random.randn(size)
    return Fit(lambda x: np.r_[x - forecast, 5 * (states(x, steps)[:, ::2] - readings).ravel()],
               forecast)


REAL = {"geometry/bundle": bundle(), "geometry/poses": poses(), "factorization/cp": tensor(),
        "dynamics/4dvar": assimilation()}
