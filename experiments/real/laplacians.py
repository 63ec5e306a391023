"""The forms in which a workload on a grid can give its Laplacian as M."""
from typing import Any, Callable, NamedTuple, Optional

import numpy as np
from scipy import fft
from scipy.sparse.linalg import splu

Map = Callable[[np.ndarray], Any]


class Basis(NamedTuple):
    """A transform of the square grid, and its inverse."""
    forward: Map
    backward: Map


SINES = Basis(lambda u: fft.dstn(u, 1), lambda z: fft.idstn(z, 1))
WAVES = Basis(fft.fft2, fft.ifft2)


class Laplacian(NamedTuple):
    at: Callable[[Optional[np.ndarray]], Any]  # with a point's weights, or else fixed ones
    basis: Optional[Basis] = None  # of the fixed matrix's eigenvectors, if they are known


def power(matrix: Any, basis: Optional[Basis], exponent: float) -> Any:
    """Of a symmetric matrix: dense, or else as a function of (x, v)."""
    if basis is None:
        values, vectors = np.linalg.eigh(matrix.toarray())
        return vectors * values**exponent @ vectors.T
    forward, backward = basis
    grid = (round(matrix.shape[0]**0.5),) * 2
    scale = forward((matrix @ backward(np.ones(grid)).ravel()).reshape(grid)).real**exponent
    return lambda x, v: backward(scale * forward(v.reshape(grid))).real


def offer(form: str, laplacian: Laplacian) -> Any:
    """The value of a problem's key `preconditioner`."""
    if form == "weighted":
        return laplacian.at
    matrix = laplacian.at(None)
    if form == "matrix":
        return matrix
    if form == "function":
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0)
        return lambda x, v: factors.solve(v)
    if form == "root":
        root, inverse = (power(matrix, laplacian.basis, exponent) for exponent in (0.5, -0.5))
        return {"factor_multiply": root, "factor_multiply_transposed": root,
                "factor_solve": inverse, "factor_solve_transposed": inverse, "fixed": True}
    raise ValueError(f"M must be none, matrix, function, root or weighted, not '{form}'")
