"""SciPy's `hess` and `hessp`, as the library takes them."""
from typing import Any, Optional, Tuple

import numpy as np
from numpy.ctypeslib import as_array

from ._arrays import real_array
from ._tree_functions import of_vectors
from ._trees import Tree


class UserHessian:
    """As in SciPy, `hess` comes before `hessp`. It is called once at each point."""

    def __init__(self, hess: Any, hessp: Any, args: Tuple[Any, ...]) -> None:
        self.hess, self.hessp, self.args = hess, hessp, args
        self.point: Optional[np.ndarray] = None
        self.matrix: Any = None
        self.is_used = False

    def matrix_at(self, x: np.ndarray) -> Any:
        if self.point is None or not np.array_equal(self.point, x):
            matrix = self.hess(x.copy(), *self.args)
            if not hasattr(matrix, "matvec") and not hasattr(matrix, "toarray"):
                matrix = np.atleast_2d(real_array(matrix, "the Hessian"))
            if matrix.shape != (x.size, x.size):
                raise ValueError(f"the Hessian has shape {matrix.shape}, but x has {x.size} "
                                 "entries")
            self.point, self.matrix = x, matrix
        return self.matrix

    def from_library(self, n: int, x: Any, v: Any, hv: Any, _user: Any) -> None:
        self.is_used = True
        point, direction = as_array(x, (n,)).copy(), as_array(v, (n,)).copy()
        returned = (self.matrix_at(point) @ direction if callable(self.hess)
                    else self.hessp(point, direction, *self.args))
        product = real_array(returned, "the product with the Hessian").ravel()
        if product.size != n:
            raise ValueError(f"hessp returned {product.size} entries, but x has {n}")
        as_array(hv, (n,))[:] = product


def user_hessian(hess: Any, hessp: Any, args: Tuple[Any, ...],
                 is_shared: bool, tree: Optional[Tree]) -> Optional[UserHessian]:
    """A rank's own matrix would lack the entries that join its slice to the others."""
    hess = None if is_shared else of_vectors(hess, tree, args, "hess")
    hessp = of_vectors(hessp, tree, args, "hessp")
    return UserHessian(hess, hessp, args) if callable(hess) or callable(hessp) else None
