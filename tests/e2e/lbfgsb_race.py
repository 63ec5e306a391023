"""Races secant.drop_in against SciPy's L-BFGS-B on seeded problems of ordinary kinds.

    PYTHONPATH=python python3 tests/e2e/lbfgsb_race.py FIRST_SEED END_SEED
"""
import sys
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize, rosen, rosen_der
from scipy.special import expit

FTOL = 2.2e-9


def squares(residuals_and_jacobian):
    def fg(p):
        r, J = residuals_and_jacobian(p)
        return r @ r / 2, J.T @ r
    return fg


def design(rng):
    """Correlated columns in different units, and the coefficients of a response of order 1."""
    n = rng.integers(1, 13)
    units = 10**rng.uniform(-1, 1, n)
    A = (rng.normal(size=(80, n)) + rng.uniform(0, 2) * rng.normal(size=(80, 1))) * units
    return A, rng.normal(size=n) / units / np.sqrt(n)


def linear(rng):
    A, w = design(rng)
    y = A @ w + 0.1 * rng.normal(size=len(A))
    return squares(lambda p: (A @ p - y, A)), w, 0 * w


def robust(rng):
    A, w = design(rng)
    y = A @ w + 0.1 * rng.standard_t(2, len(A))

    def fg(p):
        r = A @ p - y
        return np.hypot(r, 0.3).sum(), A.T @ (r / np.hypot(r, 0.3))
    return fg, w, 0 * w


def logistic(rng):
    A, w = design(rng)
    y = rng.random(len(A)) < expit(A @ w)
    return (lambda p: (np.sum(np.logaddexp(0, A @ p) - y * (A @ p)) + p @ p / 20,
                       A.T @ (expit(A @ p) - y) + p / 10)), w, 0 * w


def poisson(rng):
    A, w = design(rng)
    y = rng.poisson(np.exp(A @ w / 2))
    return (lambda p: (np.sum(np.exp(A @ p) - y * (A @ p)), A.T @ (np.exp(A @ p) - y))), w, 0 * w


def curve(rng, model, true):
    """`model` gives a curve's values and its Jacobian."""
    y = model(true)[0]
    y = y + 0.02 * y.std() * rng.normal(size=y.size)
    return (squares(lambda p: (model(p)[0] - y, model(p)[1])), true,
            true * rng.uniform(0.6, 1.5, true.size))


def decay(rng):
    t = np.linspace(0, 4, 40)

    def model(p):
        e = np.exp(-p[1] * t)
        return p[0] * e + p[2], np.c_[e, -p[0] * t * e, t**0]
    return curve(rng, model, rng.uniform([1, 0.5, 0.1], [20, 3, 5]))


def peak(rng):
    t = np.linspace(-2, 6, 50)

    def model(p):
        z = (t - p[1]) / p[2]
        e = np.exp(-z * z / 2)
        return p[0] * e, np.c_[e, p[0] * e * z / p[2], p[0] * e * z * z / p[2]]
    return curve(rng, model, rng.uniform([1, 1, 0.7], [20, 3, 1.5]))


def wave(rng):
    t = np.linspace(0, 3, 50)

    def model(p):
        angle = p[1] * t + p[2]
        slope = p[0] * np.cos(angle)
        return p[0] * np.sin(angle), np.c_[np.sin(angle), slope * t, slope]
    return curve(rng, model, rng.uniform([1, 1, 0.2], [10, 2, 1]))


def saturation(rng):
    dose = np.linspace(0.1, 10, 30)

    def model(p):
        share = dose / (p[1] + dose)
        return p[0] * share, np.c_[share, -p[0] * share / (p[1] + dose)]
    return curve(rng, model, rng.uniform([1, 0.3], [200, 5]))


def bowl(rng):
    n = rng.integers(1, 6)
    centre, weights = rng.normal(size=n), 10**rng.uniform(-1, 1, n)
    return (lambda x: (weights @ np.cosh(x - centre), weights * np.sinh(x - centre)), centre,
            centre + rng.normal(size=n))


def valley(rng):
    n = rng.integers(2, 4)
    return lambda x: (rosen(x), rosen_der(x)), np.ones(n), rng.uniform(-1.2, 1.5, n)


KINDS = [linear, robust, logistic, poisson, decay, peak, wave, saturation, bowl, valley]


class Problem:
    """One of KINDS, with other units and origins, and perhaps noise, bounds or float32."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)

        def sometimes(share, low, high, otherwise):
            return 10**rng.uniform(low, high) if rng.random() < share else otherwise
        self.seed, self.kind = seed, KINDS[seed % len(KINDS)]
        self.plain, near, start = self.kind(rng)
        self.constant = sometimes(0.5, 0, 6, 0) * rng.choice([-1, 1, 1])
        self.factor, self.unit = sometimes(0.4, -4, 4, 1), sometimes(0.3, -3, 3, 1)
        self.offset = sometimes(0.25, 0, 4, 0) * self.unit
        self.has_gradient = rng.random() < 0.6
        self.noise = sometimes(0.3, *((-10, -4) if self.has_gradient else (-15, -11)), 0)
        start = near + (start - near) * sometimes(0.25, -2, 0, 1)
        self.x0, self.bounds = self.offset + self.unit * start, None
        if rng.random() < 0.35:
            reach = self.unit * abs(start - near) * rng.uniform(0.3, 4, (2, start.size))
            self.bounds = Bounds(self.x0 - reach[0] * (rng.random(start.size) < 0.8),
                                 self.x0 + np.where(rng.random(start.size) < 0.7, reach[1], np.inf))
        is_single = rng.random() < 0.15 and self.offset == 0 and abs(self.constant) < 1e3
        self.dtype = np.float32 if is_single else np.float64

    def exact(self, x):
        """Without the constant and the noise."""
        f, g = self.plain((x.astype(float) - self.offset) / self.unit)
        return self.factor * f, self.factor / self.unit * g

    def solve(self, method):
        rng = np.random.default_rng(self.seed)

        def fun(x):
            f, g = self.exact(x.astype(self.dtype))
            f = self.dtype(f + self.constant + self.noise * rng.normal())
            return (f, g + self.noise * rng.normal(size=g.size)) if self.has_gradient else f
        return minimize(fun, self.x0.astype(self.dtype), jac=self.has_gradient, bounds=self.bounds,
                        method=method)

    def least_f(self, points):
        return min(minimize(self.exact, x, jac=True, bounds=self.bounds, method="L-BFGS-B",
                            tol=1e-14, options={"maxfun": 300}).fun for x in points)


class Outcome(NamedTuple):
    solved: bool  # it reports success, and has made 99% of the possible fall in f
    far_worse: bool
    success: bool
    calls: int


def race(problem, methods):
    """A method is far worse if it leaves 10 times as much of the fall as one that has solved the
    problem, and more than a thousandth, and 10 times what `ftol` and the noise can hide."""
    with np.errstate(all="ignore"):
        results = [problem.solve(method) for method in methods]
        reached = np.array([problem.exact(result.x)[0] for result in results])
        least = min(problem.least_f(result.x for result in results), *reached)
    left, fall = reached - least, problem.exact(problem.x0)[0] - least
    hidden = max(FTOL, np.finfo(problem.dtype).eps) * max(abs(least + problem.constant), 1)
    hidden += problem.noise
    solved = [result.success and gap <= fall / 100 for result, gap in zip(results, left)]
    allowed = max(10 * min(left[solved], default=np.inf), fall / 1000, 10 * hidden)
    return [Outcome(good, gap > allowed, result.success, result.nfev)
            for good, gap, result in zip(solved, left, results)]


def tally(method, seeds):
    """For `method` and for L-BFGS-B: the seeds that it solves, those where it ends far worse, and
    those where it reports a failure though the other solves them. Then the ratio of the calls."""
    rows = {seed: race(Problem(seed), [method, "L-BFGS-B"]) for seed in seeds}
    sides = [{"solves": [seed for seed, row in rows.items() if row[i].solved],
              "far worse": [seed for seed, row in rows.items() if row[i].far_worse],
              "fails": [seed for seed, row in rows.items()
                        if row[1 - i].solved and not row[i].success]} for i in (0, 1)]
    ratios = [ours.calls / theirs.calls for ours, theirs in rows.values()
              if ours.solved and theirs.solved]
    return (*sides, np.exp(np.mean(np.log(ratios))))


if __name__ == "__main__":
    import secant
    *sides, ratio = tally(secant.drop_in, range(*map(int, sys.argv[1:])))
    for name, side in zip(("drop_in", "L-BFGS-B"), sides):
        print(f"{name}:", ", ".join(f"{what} {len(seeds)}" for what, seeds in side.items()))
    print(f"calls of drop_in over those of L-BFGS-B, where both solve: {ratio:.2f}")
