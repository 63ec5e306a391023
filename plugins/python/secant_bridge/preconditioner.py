"""Serves a problem's preconditioner."""
from typing import Any, Mapping

import numpy as np

from .given import Given  # the build's copy of python/secant/_given.py
from .link import (APPLY, HAS_JACOBIAN, HAS_MATRIX, IS_FIXED, IS_SPARSE, OPERATION, OPERATIONS,
                   ROWS, VALUE_COUNT, Link, Shared)

PRECONDITIONER_KEYS = "preconditioner", "hessian", "jacobian"


class Preconditioner:
    """Declares it to the host, if the problem has one."""

    def __init__(self, link: Link, shared: Shared, found: Mapping[str, Any],
                 x0: np.ndarray) -> None:
        self.link, self.shared = link, shared
        entries = {key: found[key] for key in PRECONDITIONER_KEYS if found.get(key) is not None}
        if entries:
            self.given, self.entry = Given(x0.shape, **entries), next(iter(entries.values()))
            shared.numbers[OPERATIONS] = sum(self.given.operations)
            shared.numbers[IS_FIXED] = self.given.is_fixed
            shared.numbers[HAS_MATRIX] = self.given.source == "hessian"
            shared.numbers[HAS_JACOBIAN] = self.given.source == "jacobian"

    def answer(self, order: bytes) -> None:
        numbers, x, g, _ = self.shared
        if order == APPLY:
            g[:] = self.given.apply(int(numbers[OPERATION]), x, g)
            return
        rows, _, *arrays = matrix = self.given.matrix(x)
        numbers[ROWS], numbers[VALUE_COUNT] = rows, matrix.values.size
        numbers[IS_SPARSE] = matrix.starts is not None
        self.link.append(x.size, [array for array in arrays if array is not None])
