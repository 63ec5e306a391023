"""Seeded least-squares fits in awkward units, with answers found in natural ones."""
from typing import Callable, NamedTuple

import numpy as np
from scipy.optimize import least_squares

EPS = np.finfo(float).eps


class Fit(NamedTuple):
    residuals: Callable  # of the parameters, in their precision, and the Jacobian
    x0: np.ndarray
    answer: np.ndarray
    constant: float

    def f(self, x):
        r = self.residuals(x)[0]
        return self.constant + r @ r / 2

    def fg(self, x):
        r, jacobian = self.residuals(x)
        return self.constant + r @ r / 2, jacobian.T @ r

    def squares(self, x):
        r = self.residuals(np.asarray(x, np.longdouble))[0]
        return float(r @ r / 2)

    def resolution(self):
        """What rounding f, and each parameter's term in a residual, does to f at the answer."""
        r, jacobian = self.residuals(self.answer.astype(float))
        errors = EPS * abs(jacobian) @ abs(self.answer.astype(float))
        return EPS * self.constant + np.linalg.norm(r * errors) + errors @ errors

    def is_resolvable(self):
        return self.resolution() <= 1e-6 * self.squares(self.answer)

    def is_solved_by(self, x):
        """Whether the sum of squares is least to 1e-4, or as nearly as f can show."""
        least = self.squares(self.answer)
        return self.squares(x) - least <= max(1e-4 * least, 100 * self.resolution())


def sometimes(random, lowest, highest, otherwise):
    """A power of ten between those exponents, half of the time."""
    return 10**random.uniform(lowest, highest) if random.random() < 0.5 else otherwise


def linear(seed, features=None):
    """Columns with offsets and scales of their own, of which two may be nearly dependent."""
    random = np.random.default_rng(seed)
    count = features or random.integers(1, 7)
    rows = 3 * count + random.integers(20, 100)
    natural = random.normal(size=(rows, count))
    signal = natural @ random.normal(size=count) + 3 * random.normal()
    if count > 1 and random.random() < 0.25:
        natural[:, 1] = natural[:, 0] + 10**random.uniform(-7, -1) * natural[:, 1]
    columns = [sometimes(random, -9, 9, 1) * (sometimes(random, 0, 9, 0) + column)
               if random.random() < 6 / count else column for column in natural.T]
    y = sometimes(random, -3, 9, 1) * (
        signal + 10**random.uniform(-3, 0) * random.normal(size=rows))
    data = np.column_stack([*columns, np.ones(rows)])
    return Fit(lambda x: (data @ x - y, data), np.zeros(count + 1), by_qr(data[:, :-1], y),
               sometimes(random, 0, 6, 0))


def by_qr(columns, y):
    """The slopes and the intercept, from centred and scaled columns."""
    means = columns.astype(np.longdouble).mean(axis=0)
    spreads = (columns - means).std(axis=0)
    q, r = np.linalg.qr(np.c_[(columns - means) / spreads, np.ones(y.size)].astype(float))
    natural = np.linalg.solve(r, q.T @ y)
    slopes = natural[:-1] / spreads
    return np.append(slopes, natural[-1] - slopes @ means)


def decay(t, a, rate, floor):
    e = np.exp(-rate * t)
    return a * e + floor, [e, -a * t * e, t * 0 + 1]


def peak(t, a, centre, width, floor):
    z = (t - centre) / width
    e = np.exp(-z * z / 2)
    return a * e + floor, [e, a * e * z / width, a * e * z * z / width, t * 0 + 1]


def saturation(t, top, half):
    return top * t / (half + t), [t / (half + t), -top * t / (half + t)**2]


def growth(t, top, centre, rate):
    s = 1 / (1 + np.exp(-rate * (t - centre)))
    return top * s, [s, -top * rate * s * (1 - s), top * (t - centre) * s * (1 - s)]


def two_decays(t, a, rate, b, other_rate):
    e, other = np.exp(-rate * t), np.exp(-other_rate * t)
    return a * e + b * other, [e, -a * t * e, other, -b * t * other]


# Each model's parameters on 0 ≤ t ≤ 4, and their units: that of y, of t or of 1/t; or a level of
# y or a point of t, which also take their offsets.
MODELS = [(decay, [2, 1, 0.5], ["y", "1/t", "level"]),
          (peak, [3, 2, 0.6, 1], ["y", "point", "t", "level"]),
          (saturation, [2, 0.8], ["y", "t"]),
          (growth, [4, 2, 2.5], ["y", "point", "1/t"]),
          (two_decays, [1, 0.5, 2, 3], ["y", "1/t", "y", "1/t"])]


def nonlinear(seed):
    """A curve's parameters, from a start that is about a fifth off."""
    random = np.random.default_rng(seed)
    model, truth, kinds = MODELS[seed % len(MODELS)]
    t = np.linspace(0, 4, random.integers(20, 80))
    y = model(t, *truth)[0] + 10**random.uniform(-5, -1.7) * random.normal(size=t.size)
    of_t, of_y = sometimes(random, -9, 9, 1), sometimes(random, -3, 9, 1)
    origins = {kind: sometimes(random, 0, 9, 0) * (kind in kinds) for kind in ("point", "level")}
    times, values = of_t * (origins["point"] + t), of_y * (origins["level"] + y)
    units = np.array([{"y": of_y, "level": of_y, "1/t": 1 / of_t}.get(k, of_t) for k in kinds])
    shifts = np.array([origins.get(kind, 0) for kind in kinds], np.longdouble)

    def residuals(x):
        curve, columns = model(times, *x)
        return curve - values, np.transpose(columns)
    t = (times.astype(np.longdouble) / of_t - origins["point"]).astype(float)
    y = (values.astype(np.longdouble) / of_y - origins["level"]).astype(float)
    natural = least_squares(lambda p: model(t, *p)[0] - y, truth,
                            lambda p: np.transpose(model(t, *p)[1]), method="lm",
                            xtol=1e-15, ftol=1e-15).x
    start = truth * (1 + random.uniform(-0.2, 0.2, len(truth)))
    return Fit(residuals, (units * (shifts + start)).astype(float), units * (shifts + natural),
               sometimes(random, 0, 6, 0))
