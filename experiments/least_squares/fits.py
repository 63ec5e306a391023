"""Nonlinear least-squares problems: classical test functions, and models fitted to seeded data."""
from typing import Any, Callable, Dict, NamedTuple, Optional, Sequence

import numpy as np
from numpy import arange, cos, exp, linspace, sin, sqrt
from scipy import sparse

Function = Callable[[np.ndarray], Any]


class Fit(NamedTuple):
    residuals: Function
    start: Any
    pattern: Optional[np.ndarray] = None  # for a sparse J, the columns of each row's entries
    multiple: float = 0.5  # f is this times ‖r‖²

    def jacobian(self, x: np.ndarray) -> Any:
        """By complex steps, which are exact. A sparse fit's function takes each row's variables."""
        if self.pattern is None:
            return np.array([self.residuals(x + step).imag
                             for step in 1e-100j * np.eye(len(x))]).T * 1e100
        rows, width = self.pattern.shape
        values = np.array([self.residuals(x[self.pattern].T + step[:, None]).imag
                           for step in 1e-100j * np.eye(width)]).T * 1e100
        return sparse.csr_matrix((values.ravel(), self.pattern.ravel(), arange(rows + 1) * width),
                                 shape=(rows, len(x)), copy=True)

    def r(self, x: np.ndarray) -> np.ndarray:
        return self.residuals(x if self.pattern is None else x[self.pattern].T)

    def fg(self, x: np.ndarray) -> Any:
        with np.errstate(all="ignore"):
            r = self.r(x)
            return self.multiple * (r @ r), 2 * self.multiple * (self.jacobian(x).T @ r)


def curve(model: Callable[..., Any], t: np.ndarray, truth: Sequence[float], start: Sequence[float],
          noise: float, outliers: float = 0) -> Fit:
    """The data have normal noise, and every seventh has `outliers` times as much added."""
    errors = np.random.RandomState(len(t)).randn(2, len(t))
    data = model(t, *truth) + noise * (errors[0] + outliers * errors[1] * (arange(len(t)) % 7 == 3))
    return Fit(lambda x: model(t, *x) - data, start)


def decays(t: np.ndarray, *p: Any) -> Any:
    return sum(height * exp(-rate * t) for height, rate in zip(p[::2], p[1::2]))


def gaussians(t: np.ndarray, *p: Any) -> Any:
    return sum(height * exp(-((t - centre) / width)**2)
               for height, centre, width in zip(p[::3], p[1::3], p[2::3]))


def lorentzians(t: np.ndarray, level: Any, *p: Any) -> Any:
    return level + sum(height / (1 + ((t - centre) / width)**2)
                       for height, centre, width in zip(p[::3], p[1::3], p[2::3]))


def rational(t: np.ndarray, *p: Any) -> Any:
    half = len(p) // 2 + 1
    return np.polyval(p[:half][::-1], t) / (1 + t * np.polyval(p[half:][::-1], t))


def helical_valley(x: np.ndarray) -> Any:
    turns = np.arctan(x[1] / x[0]) / (2 * np.pi) + (x[0].real < 0) / 2
    return np.array([10 * (x[2] - 10 * turns), 10 * (sqrt(x[0]**2 + x[1]**2) - 1), x[2]])


def bard(x: np.ndarray) -> Any:
    u = arange(1, 16)
    data = np.array([14, 18, 22, 25, 29, 32, 35, 39, 37, 58, 73, 96, 134, 210, 439]) / 100
    return x[0] + u / ((16 - u) * x[1] + np.minimum(u, 16 - u) * x[2]) - data


def meyer(x: np.ndarray) -> Any:
    data = [34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427,
            3820, 3307, 2872]
    return x[0] * exp(x[1] / (45 + 5 * arange(1, 17) + x[2])) - data


def kowalik_osborne(x: np.ndarray) -> Any:
    u = np.array([4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625])
    data = np.array([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246]) / 1e4
    return x[0] * (u * u + u * x[1]) / (u * u + u * x[2] + x[3]) - data


def brown_dennis(x: np.ndarray) -> Any:
    t = arange(1, 21) / 5
    return (x[0] + t * x[1] - exp(t))**2 + (x[2] + x[3] * sin(t) - cos(t))**2


def watson(x: np.ndarray) -> Any:
    t, p = arange(1, 30) / 29, x[::-1]
    return np.r_[np.polyval(np.polyder(p), t) - np.polyval(p, t)**2 - 1, x[0], x[1] - x[0]**2 - 1]


def gulf(x: np.ndarray) -> Any:
    t = arange(1, 21) / 100
    return exp(-((25 + (-50 * np.log(t))**(2 / 3) - x[1])**2)**(x[2] / 2) / x[0]) - t


def chebyquad(x: np.ndarray) -> Any:
    integrals = [0 if k % 2 else 1 / (1 - k * k) for k in range(1, len(x) + 1)]
    return np.polynomial.chebyshev.chebvander(2 * x - 1, len(x)).mean(0)[1:] - integrals


def circle() -> Fit:
    """Distances to noisy points on a short arc."""
    angle, errors = linspace(0, 1.2, 40), 0.3 * np.random.RandomState(0).randn(2, 40)
    a, b = 3 + 5 * cos(angle) + errors[0], 5 * sin(angle) - 1 + errors[1]
    return Fit(lambda x: sqrt((a - x[0])**2 + (b - x[1])**2) - x[2], [5, 0, 1])


def broyden_tridiagonal(n: int = 300) -> Fit:
    i = arange(n)
    return Fit(lambda v: (3 - 2 * v[1]) * v[1] - (i > 0) * v[0] - 2 * (i < n - 1) * v[2] + 1,
               -np.ones(n), (i[:, None] + [-1, 0, 1]) % n)


def turned(q: np.ndarray, p: np.ndarray) -> Any:
    """The points p, rotated by the Cayley vectors q."""
    swept = np.cross(q, p, axis=0)
    return p + 2 * (swept + np.cross(q, swept, axis=0)) / (1 + (q * q).sum(0))


def bundle(cameras: int = 6, points: int = 40) -> Fit:
    """Bundle adjustment. Moving or scaling the whole scene changes nothing, so J lacks 7 ranks."""
    def image(v: np.ndarray) -> Any:
        seen = turned(v[:3], v[6:]) + v[3:6]
        return 500 * np.where(arange(len(pattern)) % 2, seen[0], seen[1]) / seen[2]

    random = np.random.RandomState(0)
    poses = random.randn(cameras, 6) * [0.2, 0.2, 0.2, 1, 1, 0.3] + [0, 0, 0, 0, 0, 8]
    truth = np.r_[poses.ravel(), random.randn(3 * points)]
    pattern = np.repeat([np.r_[6 * c + arange(6), 6 * cameras + 3 * p + arange(3)]
                         for p in range(points) for c in random.permutation(cameras)[:4]], 2, 0)
    data = image(truth[pattern].T) + random.randn(len(pattern))
    return Fit(lambda v: image(v) - data, truth + 0.1 * random.randn(len(truth)), pattern)


def sensors(count: int = 100) -> Fit:
    """Places in the plane, from noisy distances to neighbours. J lacks 3 ranks."""
    def distance(v: np.ndarray) -> Any:
        return sqrt((v[0] - v[2])**2 + (v[1] - v[3])**2)

    random = np.random.RandomState(0)
    truth = random.rand(count, 2)
    near = np.argwhere(np.triu(np.linalg.norm(truth[:, None] - truth, axis=2) < 0.22, 1))
    pattern = 2 * np.repeat(near, 2, axis=1) + [0, 1, 0, 1]
    data = distance(truth.ravel()[pattern].T) * (1 + 0.05 * random.randn(len(pattern)))
    return Fit(lambda v: distance(v) - data, truth.ravel() + 0.02 * random.randn(2 * count),
               pattern)


TEN = arange(1, 11)

# The method's constants were chosen on these.
TUNED = {
    "rosenbrock": Fit(lambda x: np.array([10 * (x[1] - x[0]**2), 1 - x[0]]), [-1.2, 1]),
    "freudenstein-roth": Fit(lambda x: np.array([x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1],
                                                 x[0] - 29 + ((1 + x[1]) * x[1] - 14) * x[1]]),
                             [0.5, -2]),
    "powell-scaled": Fit(lambda x: np.array([1e4 * x[0] * x[1] - 1, exp(-x).sum() - 1.0001]),
                         [0, 1]),
    "beale": Fit(lambda x: x[0] * (1 - x[1]**TEN[:3]) - [1.5, 2.25, 2.625], [1, 1]),
    "jennrich-sampson": Fit(lambda x: 2 + 2 * TEN - exp(TEN * x[0]) - exp(TEN * x[1]), [0.3, 0.4]),
    "helical-valley": Fit(helical_valley, [-1, 0, 0]),
    "bard": Fit(bard, [1, 1, 1]),
    "meyer": Fit(meyer, [0.02, 4000, 250]),
    "box": curve(lambda t, a, b, c: decays(t, 1, a, -1, b, -c, 1, c, 10), TEN / 10, [1, 10, 1],
                 [0, 10, 20], 0),
    "kowalik-osborne": Fit(kowalik_osborne, [0.25, 0.39, 0.415, 0.39]),
    "brown-dennis": Fit(brown_dennis, [25, 5, -5, -1]),
    "watson": Fit(watson, np.zeros(9)),
    "two-decays": curve(decays, linspace(0, 8, 80), [3, 2, 1.5, 0.3], [1, 1, 1, 0.1], 0.02),
    "saturation": curve(lambda t, a, b: a * (1 - exp(-b * t)), linspace(70, 800, 14), [240, 5.5e-4],
                        [500, 1e-4], 0.1),
    "two-gaussians": curve(gaussians, linspace(0, 250, 200), [100, 105, 23, 72, 150, 19],
                           [80, 90, 30, 60, 170, 25], 2.5),
    "cubic-ratio": curve(rational, linspace(-3, 2.2, 37), [1290, 1490, 583, 75, 0.97, 0.4, 0.05],
                         [1000, 1000, 400, 40, 0.7, 0.3, 0.03], 13),
    "logistic": curve(lambda t, a, b, c: a / (1 + exp(b - c * t)), linspace(9, 79, 20),
                      [72, 2.6, 0.067], [100, 1, 0.1], 1),
    "ringing-outliers": curve(lambda t, a, b, c, d: a * exp(-b * t) * sin(c * t + d),
                              linspace(0, 10, 60), [2, 0.3, 2, 0.5], [1, 0.1, 1.8, 0], 0.1, 30),
    "decays-outliers": curve(decays, linspace(0, 5, 50), [5, 3, 2, 0.4], [2, 1.5, 1, 0.1], 0.1, 15),
    "broyden-tridiagonal": broyden_tridiagonal(),
    "bundle": bundle(),
}

HELD_OUT = {
    "brown-scaled": Fit(lambda x: np.array([x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2]), [1, 1]),
    "gulf": Fit(gulf, [5, 2.5, 0.15]),
    "powell-singular": Fit(lambda x: np.array([x[0] + 10 * x[1], sqrt(5) * (x[2] - x[3]),
                                               (x[1] - 2 * x[2])**2, sqrt(10) * (x[0] - x[3])**2]),
                           [3, -1, 0, 1]),
    "wood": Fit(lambda x: np.r_[[10, sqrt(90)] * (x[1::2] - x[::2]**2), 1 - x[::2],
                                sqrt(10) * (x[1] + x[3] - 2), (x[1] - x[3]) / sqrt(10)],
                [-3, -1, -3, -1]),
    "penalty": Fit(lambda x: np.r_[sqrt(1e-5) * (x - 1), x @ x - 0.25], TEN),
    "trigonometric": Fit(lambda x: 10 - cos(x).sum() + TEN * (1 - cos(x)) - sin(x), [0.1] * 10),
    "brown-almost-linear": Fit(lambda x: np.r_[x[:-1] + x.sum() - 11, x.prod() - 1], [0.5] * 10),
    "chebyquad": Fit(chebyquad, TEN[:8] / 9),
    "three-decays": curve(decays, linspace(0, 1.15, 24), [0.095, 1, 0.86, 3, 1.56, 5],
                          [1.2, 0.3, 5.6, 5.5, 6.5, 7.6], 3e-5),
    "decays-on-level": curve(lambda t, a, *p: a + decays(t, *p), linspace(0, 320, 33),
                             [0.375, 1.94, 0.0129, -1.46, 0.0221],
                             [0.5, 1.5, 0.01, -1, 0.02], 1e-3),
    "four-gaussians": curve(gaussians, linspace(0, 10, 150),
                            [3, 2, 0.6, 2, 3.5, 0.8, 4, 6, 0.5, 1, 7.5, 1],
                            [2, 1.7, 1, 2, 4, 1, 2, 6.3, 1, 2, 8, 1], 0.05),
    "lorentzians-outliers": curve(lorentzians, linspace(-5, 5, 90), [1, 4, -1, 0.7, 3, 1.2, 1],
                                  [0, 3, -1.5, 1, 3, 2, 1], 0.1, 25),
    "quadratic-ratio": curve(rational, linspace(10, 370, 120),
                             [1.7, -0.14, 2.6e-3, -1.7e-3, 2.2e-5],
                             [2, -0.1, 3e-3, -1e-3, 1e-5], 0.16),
    "dose-response": curve(lambda t, a, b, c, d: a + (b - a) / (1 + (c / t)**d),
                           np.logspace(-9, -4, 30), [5, 100, 3e-7, 1.3], [0, 80, 1e-6, 1], 4),
    "power-law": curve(lambda t, a, b, c: a * t**b + c, linspace(1, 1000, 45), [3, 0.6, 20],
                       [1, 1, 0], 3),
    "circle": circle(),
    "sensors": sensors(),
}

FITS = {**TUNED, **HELD_OUT}


def problem(name: str) -> Dict[str, Any]:
    if name not in FITS:
        raise ValueError(f"no fit is named '{name}'; there are: {', '.join(FITS)}")
    fit = FITS[name]
    return {"x0": np.array(fit.start, float), "fg": fit.fg, "jacobian": fit.jacobian,
            "family": name}
