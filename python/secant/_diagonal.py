"""The user's diagonal preconditioner, as the library takes it."""
from typing import Any, Dict, Optional, Tuple

import numpy as np
from numpy.ctypeslib import as_array

from ._arrays import real_array

WHAT_IT_TAKES = ("scaling takes the Hessian's diagonal as a vector of n positive numbers, or a "
                 "function of x that returns one")


def refuse_matrix(value: Any) -> None:
    """A LinearOperator would pass for a function, and NumPy takes a sparse matrix for a scalar."""
    if hasattr(value, "matvec") or hasattr(value, "toarray"):
        advice = "; pass its .diagonal(), or" if hasattr(value, "diagonal") else ";"
        kind = "LinearOperator" if hasattr(value, "matvec") else "sparse matrix"
        raise TypeError(f"{WHAT_IT_TAKES}, not a {kind}{advice} give it as preconditioner=")


class UserDiagonal:
    """An array, or a function of x and `args` that returns one."""

    def __init__(self, given: Any, args: Tuple[Any, ...]) -> None:
        self.given, self.args = given, args

    def from_library(self, n: int, x: Any, d: Any, _user: Any) -> None:
        value = self.given
        if callable(value):
            value = value(as_array(x, (n,)).copy(), *self.args)
            refuse_matrix(value)
        entries = real_array(value, "the scaling")
        if entries.shape != (n,):
            raise ValueError(f"the scaling has shape {entries.shape}, but x has {n} entries; "
                             f"{WHAT_IT_TAKES}")
        wrong = np.flatnonzero(~(entries > 0) | np.isinf(entries))
        if wrong.size > 0:
            raise ValueError("the scaling must be positive and finite, but entry "
                             f"{wrong[0]} is {entries[wrong[0]]}")
        as_array(d, (n,))[:] = entries


def take_diagonal(settings: Dict[str, Any], args: Tuple[Any, ...]) -> Optional[UserDiagonal]:
    """If `scaling` is a diagonal and not a name or a rate, puts the plugin that uses it there."""
    given = settings.get("scaling", 0)
    refuse_matrix(given)
    if not callable(given) and np.ndim(given) == 0:
        return None
    settings["scaling"] = "given"
    settings.setdefault("scaling.every", 1 if callable(given) else 0)
    return UserDiagonal(given, args)
