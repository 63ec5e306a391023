"""Energies on chains and grids, by finite differences. `name=` chooses one, and `N=` its side."""
from typing import Any, Callable, Dict, List, Tuple

import numpy as np

Problem = Dict[str, Any]


def slopes(u: np.ndarray) -> List[np.ndarray]:
    """The differences along each axis, with zeros beyond the edges."""
    return [np.diff(u, axis=axis, prepend=0, append=0) for axis in range(u.ndim)]


def pull(fluxes: List[np.ndarray]) -> Any:
    """The transpose of `slopes`."""
    return -np.add.reduce([np.diff(flux, axis=axis) for axis, flux in enumerate(fluxes)])


def nodes(side: int, dimensions: int) -> List[np.ndarray]:
    return np.meshgrid(*[np.arange(1, side + 1) / (side + 1)] * dimensions, indexing="ij")


def reaction(side: int, dimensions: int) -> Problem:
    """-Δu + exp(u) = a source."""
    weight, source = (side + 1)**-2, 200 * np.prod(nodes(side, dimensions), axis=0)

    def fg(u: np.ndarray) -> Tuple[float, np.ndarray]:
        d, growth = slopes(u), np.exp(np.minimum(u, 200))
        return (sum((part**2).sum() for part in d) / 2 + weight * (growth - source * u).sum(),
                pull(d) + weight * (growth - source))

    return {"x0": np.zeros_like(source), "fg": fg}


def layers(side: int) -> Problem:
    """A quadratic whose conductivity varies a hundredfold, under a ceiling."""
    random = np.random.RandomState(0)
    k = [10**(np.sin(np.linspace(0, 9, d.size)).reshape(d.shape)) * random.uniform(1, 2, d.shape)
         for d in slopes(np.zeros((side, side)))]
    load = 20 / (side + 1)**2

    def fg(u: np.ndarray) -> Tuple[float, np.ndarray]:
        g = pull([a * d for a, d in zip(k, slopes(u))]) - load
        return (u * (g - load)).sum() / 2, g

    return {"x0": np.zeros((side, side)), "fg": fg, "upper": 0.3}


def film(side: int) -> Problem:
    """A soap film over a bump."""
    x, y = nodes(side, 2)
    h = 1 / (side + 1)

    def fg(u: np.ndarray) -> Tuple[float, np.ndarray]:
        framed = np.pad(u, 1)
        down, across = np.diff(framed, axis=0)[:, :-1], np.diff(framed, axis=1)[:-1]
        area = np.sqrt(h**2 + down**2 + across**2)
        return h * area.sum(), h * pull([(down / area)[:, 1:], (across / area)[1:]])

    bump = 0.3 - 4 * ((x - 0.4)**2 + (y - 0.5)**2)
    return {"x0": np.maximum(bump, 0), "fg": fg, "lower": bump}


def sheet(side: int, axis: int) -> Problem:
    """A stiffening elastic sheet under its weight. A node's two displacements lie along `axis`."""
    load = np.array([3.0, 1.0]).reshape(2, 1, 1) / (side + 1)**2

    def fg(x: np.ndarray) -> Tuple[float, np.ndarray]:
        u = np.moveaxis(x, axis, 0)
        (ux, uy), (vx, vy) = ((np.diff(part, axis=0)[:, :-1], np.diff(part, axis=1)[:-1])
                              for part in np.pad(u, ((0, 0), (1, 1), (1, 1))))
        swell, shear = ux + vy, uy + vx
        pressure = 3 * swell + 10 * side**2 * swell**3
        f = (ux**2 + vy**2 + shear**2 / 2 + 1.5 * swell**2 + 2.5 * side**2 * swell**4).sum()
        g = np.array([pull([(2 * ux + pressure)[:, 1:], shear[1:]]),
                      pull([shear[:, 1:], (2 * vy + pressure)[1:]])])
        return f - (load * u).sum(), np.moveaxis(g - load, 0, axis)

    return {"x0": np.moveaxis(np.zeros((2, side, side)), 0, axis), "fg": fg}


def periodic(side: int, dimensions: int) -> Problem:
    """-Δu + u + u³ = a source, on a ring or a torus."""
    weight = side**-2
    source = 50 * np.exp(-30 * sum((t - 0.2)**2 for t in nodes(side, dimensions)))

    def fg(u: np.ndarray) -> Tuple[float, np.ndarray]:
        bend = sum(2 * u - np.roll(u, 1, axis) - np.roll(u, -1, axis) for axis in range(u.ndim))
        return ((u * bend / 2 + weight * (u**2 / 2 + u**4 / 4 - source * u)).sum(),
                bend + weight * (u + u**3 - source))

    return {"x0": np.zeros_like(source), "fg": fg}


def plate(side: int) -> Problem:
    """A supported plate on a stiffening bed, whose stencil has 13 points."""
    weight = (side + 1)**-4

    def fg(u: np.ndarray) -> Tuple[float, np.ndarray]:
        bend = pull(slopes(u))
        return ((bend**2 / 2 + weight * (25 * u**4 - 500 * u)).sum(),
                pull(slopes(bend)) + weight * (100 * u**3 - 500))

    return {"x0": np.zeros((side, side)), "fg": fg}


def wells(side: int) -> Problem:
    """Two phases that separate from noise, so that the Hessian is long indefinite."""
    def fg(u: np.ndarray) -> Tuple[float, np.ndarray]:
        bend = pull(slopes(u))
        return (u * bend / 2 + 0.05 * (u**2 - 1)**2).sum(), bend + 0.2 * u * (u**2 - 1)

    return {"x0": 0.1 * np.random.RandomState(0).randn(side, side), "fg": fg}


MEMBERS: Dict[str, Callable[[int], Problem]] = {
    "line": lambda side: reaction(side, 1),
    "square": lambda side: reaction(side, 2),
    "cube": lambda side: reaction(side, 3),
    "ring": lambda side: periodic(side, 1),
    "torus": lambda side: periodic(side, 2),
    "sheet": lambda side: sheet(side, 2),
    "sheet-by-field": lambda side: sheet(side, 0),
    "plate": plate,
    "wells": wells,
    "layers": layers,
    "film": film,
}


def problem(name: str, N: int) -> Problem:
    if name not in MEMBERS:
        raise ValueError(f"no energy is named '{name}'; there are: {', '.join(MEMBERS)}")
    return {**MEMBERS[name](N), "family": name}
