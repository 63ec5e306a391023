"""Physics-informed networks, in NumPy alone. The loss is the mean square of an equation's residual
at inner points, plus that of each boundary or initial condition."""
from typing import Any, Callable, Dict, List, NamedTuple, Sequence, Tuple

import numpy as np
from numpy import cos, exp, pi, sin

# A jet holds u at each point, then its first derivative in each coordinate, then the second ones.
Residual = Callable[[np.ndarray, np.ndarray], np.ndarray]  # of a jet, and the points' coordinates
Condition = Tuple[np.ndarray, Residual]


class Equation(NamedTuple):
    widths: Sequence[int]
    conditions: List[Condition]


def line(count: int) -> np.ndarray:
    return np.linspace(-1, 1, count)[:, None]


def square(count: int) -> np.ndarray:
    """Points spread evenly over [−1, 1]², as the multiples of two irrational numbers are."""
    return np.arange(1, count + 1)[:, None] * [0.7548776662466927, 0.5698402909980532] % 1 * 2 - 1


def sides(*which: Tuple[int, int]) -> np.ndarray:
    """Points on the sides of that square, each given as a coordinate and its value there."""
    return np.vstack([np.insert(line(16), axis, value, axis=1) for axis, value in which])


START, WALLS = sides((1, -1)), sides((0, -1), (0, 1))  # the second coordinate is time
EDGE = np.vstack([WALLS, sides((1, -1), (1, 1))])
DEEP = (2, 12, 12, 1)

EQUATIONS = {
    "poisson": Equation((1, 16, 16, 1), [
        (line(64), lambda u, x: u[2] + pi**2 * sin(pi * x[0]) + 9 * sin(3 * pi * x[0])),
        (line(2), lambda u, x: u[0])]),
    "burgers": Equation(DEEP, [
        (square(200), lambda u, x: 2 * u[2] + u[0] * u[1] - 0.1 * u[3]),
        (START, lambda u, x: u[0] + sin(pi * x[0])), (WALLS, lambda u, x: u[0])]),
    "helmholtz": Equation(DEEP, [
        (square(200),
         lambda u, x: u[3] + u[4] + u[0] - (1 - 2 * pi**2) * sin(pi * x[0]) * sin(pi * x[1])),
        (EDGE, lambda u, x: u[0])]),
    "oscillator": Equation((1, 12, 12, 12, 1), [
        (line(80), lambda u, x: u[2] / 36 + u[1] / 36 + u[0]),
        (line(1), lambda u, x: u[0] - 1), (line(1), lambda u, x: u[1] / 6)]),
    "allen-cahn": Equation((2, 16, 16, 1), [
        (square(200), lambda u, x: 2 * u[2] - 0.02 * u[3] + 2 * (u[0]**3 - u[0])),
        (START, lambda u, x: u[0] - x[0]**2 * cos(pi * x[0])), (WALLS, lambda u, x: u[0] + 1)]),
    "wave": Equation((2, 10, 10, 10, 1), [
        (square(200), lambda u, x: u[4] - u[3] / 4),
        (START, lambda u, x: u[0] - exp(-4 * x[0]**2) * (1 - x[0]**2)),
        (START, lambda u, x: u[2]), (WALLS, lambda u, x: u[0])]),
}


def tanh_of_jet(a: np.ndarray) -> Tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
    """The jet of tanh(a), and the map that takes a gradient in it back to one in a."""
    first, second = slice(1, (len(a) + 1) // 2), slice((len(a) + 1) // 2, None)
    t = np.tanh(a[0])
    t1 = 1 - t * t
    t2 = -2 * t * t1
    squares = a[first]**2
    z = t1 * a
    z[0] = t
    z[second] += t2 * squares

    def back(dz: np.ndarray) -> np.ndarray:
        t3 = -2 * (t1 * t1 + t * t2)
        da = t1 * dz
        da[0] += t2 * (dz[1:] * a[1:]).sum(0) + t3 * (dz[second] * squares).sum(0)
        da[first] += 2 * t2 * a[first] * dz[second]
        return da

    return z, back


def loss_of_jet(u: np.ndarray, conditions: List[Condition]) -> Tuple[float, np.ndarray]:
    """The loss and its gradient in the jet, which complex steps give exactly."""
    loss, gradients, first = 0.0, [], 0
    steps = 1e-30j * np.eye(len(u))[:, :, None]
    for points, residual in conditions:
        r = residual(u[:, None, first:first + len(points)] + steps, points.T)
        loss += np.mean(r[0].real**2)
        gradients.append(2e30 / len(points) * r.real * r.imag)
        first += len(points)
    return loss, np.hstack(gradients)


def problem(name: str, seed: int = 0) -> Dict[str, Any]:
    if name not in EQUATIONS:
        raise ValueError(f"no equation is named '{name}'; there are: {', '.join(EQUATIONS)}")
    widths, conditions = EQUATIONS[name]
    shapes = [(m + 1, n) for m, n in zip(widths, widths[1:])]  # the last row holds the biases
    ends = np.cumsum([m * n for m, n in shapes])[:-1]
    points = np.vstack([each for each, _ in conditions])
    inputs = np.zeros((1 + 2 * widths[0], *points.shape))
    inputs[0], inputs[1:1 + widths[0]] = points, np.eye(widths[0])[:, None]

    def fg(x: np.ndarray) -> Tuple[float, np.ndarray]:
        z: Any = inputs
        tape: List[Any] = []
        for piece, shape in zip(np.split(x, ends), shapes):
            z, back = tanh_of_jet(z) if tape else (z, lambda dz: dz)
            layer = piece.reshape(shape)
            tape.append((z, layer[:-1], back))
            z = z @ layer[:-1]
            z[0] += layer[-1]
        loss, gradient = loss_of_jet(z[:, :, 0], conditions)
        dz: Any = gradient[:, :, None]
        pieces = []
        for z, weights, back in reversed(tape):
            pieces += [dz[0].sum(0), (np.vstack(z).T @ np.vstack(dz)).ravel()]
            dz = back(dz @ weights.T)
        return loss, np.concatenate(pieces[::-1])

    random = np.random.RandomState(seed)
    x0 = [np.vstack([random.randn(m - 1, n) / np.sqrt(m - 1), 0.1 * random.randn(n)]).ravel()
          for m, n in shapes]
    return {"x0": np.concatenate(x0), "fg": fg, "family": name}
