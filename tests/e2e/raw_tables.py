"""Tables whose columns are as a user has them, neither centred nor scaled, and their exact fits."""
from fractions import Fraction
from itertools import product
from typing import Iterator, NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

# Public domain. J. W. Longley, "An Appraisal of Least Squares Programs for the Electronic Computer
# from the Point of View of the User", JASA 62 (1967), 819-841, as statsmodels has it. The columns
# are the GNP's deflator, the GNP, the unemployed, the armed forces, the population, the year, and
# the employed.
LONGLEY = np.array([
    [83, 234289, 2356, 1590, 107608, 1947, 60323],
    [88.5, 259426, 2325, 1456, 108632, 1948, 61122],
    [88.2, 258054, 3682, 1616, 109773, 1949, 60171],
    [89.5, 284599, 3351, 1650, 110929, 1950, 61187],
    [96.2, 328975, 2099, 3099, 112075, 1951, 63221],
    [98.1, 346999, 1932, 3594, 113270, 1952, 63639],
    [99, 365385, 1870, 3547, 115094, 1953, 64989],
    [100, 363112, 3578, 3350, 116219, 1954, 63761],
    [101.2, 397469, 2904, 3048, 117388, 1955, 66019],
    [104.6, 419180, 2822, 2857, 118734, 1956, 67857],
    [108.4, 442769, 2936, 2798, 120445, 1957, 68169],
    [110.8, 444546, 4681, 2637, 121950, 1958, 66513],
    [112.6, 482704, 3813, 2552, 123366, 1959, 68655],
    [114.2, 502601, 3931, 2514, 125368, 1960, 69564],
    [115.7, 518173, 4806, 2572, 127852, 1961, 69331],
    [116.9, 554894, 4007, 2827, 130081, 1962, 70551],
])


class Table(NamedTuple):
    name: str
    X: np.ndarray
    y: np.ndarray


def unix_time(seed: int) -> Iterator[Table]:
    """A trend over a minute to ten years, alone or beside two other features."""
    random = np.random.default_rng(seed)
    for span, unit, noise, others in product([60, 3600, 86400, 3e7, 3e8], [1, 1e3, 1e9],
                                             [0, 1e-3, 1], [0, 2]):
        rows = random.choice([12, 100, 2000])
        t = np.sort(random.random(rows))
        X = np.c_[np.round((1.7e9 + span * t) * unit), random.normal(20, 5, (rows, others))]
        y = 20 + 5 * (X[:, 0] / unit - 1.7e9) / span + X[:, 1:].sum(1) / 3
        yield Table(f"{span:g} s in 1/{unit:g} s, {rows} rows, {others} more, noise {noise:g}",
                    X, y + noise * random.normal(size=rows))


def polynomials(seed: int) -> Iterator[Table]:
    """The powers of t, with all coefficients 1, or those of a curve that bends over t's range."""
    random = np.random.default_rng(seed)
    ranges = [(0, 1), (-3, 3), (0, 20), (1, 100), (0, 1000), (0, 1e5), (0, 0.01), (10, 20),
              (273, 373), (1950, 2020)]
    for (low, high), degree, noise, is_ones in product(ranges, [2, 3, 4, 5], [0, 1e-4, 0.1],
                                                       [False, True]):
        rows = random.choice([21, 100, 1000])
        t = np.linspace(low, high, rows)
        y = (np.polyval(np.ones(degree + 1), t) if is_ones else
             np.polyval(random.normal(size=degree + 1), (2 * t - low - high) / (high - low)))
        yield Table(f"degree {degree} on [{low:g}, {high:g}], {rows} rows, noise {noise:g}"
                    + ", ones" * is_ones, t[:, None]**np.arange(1, degree + 1),
                    y + noise * y.std() * random.normal(size=rows))


def longley(seed: int) -> Iterator[Table]:
    """Each column from the others; the last also in other units, and without one year."""
    random = np.random.default_rng(seed)
    for target in reversed(range(7)):
        yield Table(f"column {target + 1}", np.delete(LONGLEY, target, 1), LONGLEY[:, target])
    for row in range(len(LONGLEY)):
        rest = np.delete(LONGLEY, row, 0) * 10.0**random.integers(-3, 4, 7)
        yield Table(f"without row {row + 1}", rest[:, random.permutation(6)], rest[:, 6])


KINDS = {"Unix time": unix_time, "polynomials": polynomials, "Longley": longley}


def with_ones(X: np.ndarray) -> np.ndarray:
    return np.c_[X, np.ones(len(X))]


def by_householder(table: Table) -> np.ndarray:
    Q, R = np.linalg.qr(with_ones(table.X))
    return solve_triangular(R, Q.T @ table.y)


def exactly(table: Table) -> np.ndarray:
    """Solves the normal equations in rational numbers."""
    whole = np.array([[int(Fraction(value) * 2**200) for value in row]
                      for row in np.c_[with_ones(table.X), table.y].tolist()], object)
    system = whole[:, :-1].T @ whole * Fraction(1)
    for j in range(len(system)):
        pivot_row = system[j] / system[j, j]
        system -= np.outer(system[:, j], pivot_row)
        system[j] = pivot_row
    return system[:, -1].astype(float)


def digits(found: np.ndarray, wanted: np.ndarray) -> float:
    """That agree, in the worst coefficient."""
    with np.errstate(all="ignore"):
        return float(min(-np.log10(np.max(abs(found - wanted) / abs(wanted))), 16))
