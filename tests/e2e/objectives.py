"""Objectives for the Python binding; each returns (f, g)."""
import numpy as np
from scipy.optimize import rosen, rosen_der

TIMES = np.linspace(0, 10, 50)
WEIGHTS = np.arange(1.0, 11)


def rosenbrock(x):
    return rosen(x), rosen_der(x)


def bowl(x):
    return WEIGHTS @ (x - 1)**2 / 2, WEIGHTS * (x - 1)


def in_units(fun, f_scale=1, x_scale=1, f_shift=0, x_shift=0):
    def changed(x):
        f, g = fun((x - x_shift) / x_scale)
        return f_scale * f + f_shift, f_scale * g / x_scale
    return changed


def with_gradient(fun, spoil):
    return lambda x: (fun(x)[0], spoil(np.asarray(fun(x)[1], float), x))


def poisson(w):
    """Least at (0.5, 0.2)."""
    z, counts = w[0] + w[1] * TIMES, np.exp(0.5 + 0.2 * TIMES)
    residual = np.exp(z) - counts
    return np.sum(np.exp(z) - counts * z), np.array([residual.sum(), residual @ TIMES])


def lennard_jones(x):
    apart = x.reshape(-1, 1, 3) - x.reshape(1, -1, 3)
    squares = (apart**2).sum(axis=2)
    np.fill_diagonal(squares, np.inf)
    sixth = squares**-3
    pull = (24 * sixth - 48 * sixth**2) / squares
    return 2 * np.sum(sixth**2 - sixth), (pull[:, :, None] * apart).sum(axis=1).ravel()


def cliff(x):
    """CUTEst's CLIFF, whose least value is 0.19979."""
    wall, slope = np.exp(20 * (x[0] - x[1])), 0.01 * x[0] - 0.03
    return slope**2 - x[0] + x[1] + wall, np.array([0.02 * slope - 1 + 20 * wall, 1 - 20 * wall])


def power(exponent):
    """Least at 0.3."""
    return lambda x: (np.sum(abs(x - 0.3)**exponent),
                      exponent * abs(x - 0.3)**(exponent - 1) * np.sign(x - 0.3))


def logistic(seed, precision=np.float64):
    random = np.random.default_rng(seed)
    data = random.normal(size=(1000, 10)).astype(precision)
    labels = (data @ random.normal(size=10) + 2 * random.normal(size=1000) > 0).astype(precision)

    def fun(w):
        z = data @ w.astype(precision)
        return np.sum(np.logaddexp(0, z) - labels * z), data.T @ (1 / (1 + np.exp(-z)) - labels)
    return fun


def relu_network(seed, inputs=8, hidden=10):
    """A regression with weight decay, and its start."""
    random = np.random.default_rng(seed)
    data = random.normal(size=(200, inputs))
    targets = np.sin(data[:, 0]) + data[:, 1] * data[:, 2]

    def fun(w):
        first, second = w[:-hidden].reshape(inputs, hidden), w[-hidden:]
        active = np.maximum(data @ first, 0)
        residual = active @ second - targets
        back = data.T @ (np.outer(residual, second) * (active > 0))
        return (residual @ residual + w @ w) / 2, np.append(back, active.T @ residual) + w
    return fun, random.normal(size=(inputs + 1) * hidden) / 3


def reciprocal_sum(x):
    return (x[0] + 1 / x[0] if x[0] > 0 else np.inf), 1 - 1 / x**2
