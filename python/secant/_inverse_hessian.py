"""The inverse Hessian that a run's last pairs and scaling give."""
from typing import Any, Optional

import numpy as np
from scipy.optimize import LbfgsInvHessProduct

from ._state import State


class InverseHessian(LbfgsInvHessProduct):
    """The BFGS updates of γD⁻¹ by the pairs `sk` and `yk`, which list the oldest first. γ fits the
    newest pair. SciPy's own starts from I, whatever the problem's scale."""

    def __init__(self, n: int, state: Optional[State]) -> None:
        s = state.s[::-1] if state else np.empty((0, n))
        y = state.y[::-1] if state else s
        convex = np.einsum("ij,ij->i", s, y) > 0
        super().__init__(*((s, y) if convex.all() else (s[convex], y[convex])))
        self.diagonal = np.ones(n)
        if state and self.n_corrs > 0:
            scaling = state.scaling
            inverse = self.diagonal if scaling is None else 1 / scaling
            self.diagonal = inverse / (self.rho[-1] * (self.yk[-1]**2 @ inverse))

    def _matmat(self, columns: Any) -> np.ndarray:
        """The two-loop recursion, on all columns at once."""
        q, shares = np.array(columns, dtype=float), []
        for s, y, rho in zip(self.sk[::-1], self.yk[::-1], self.rho[::-1]):
            shares.append(rho * (s @ q))
            q -= np.outer(y, shares[-1])
        q *= self.diagonal[:, np.newaxis]
        for s, y, rho in zip(self.sk, self.yk, self.rho):
            q += np.outer(s, shares.pop() - rho * (y @ q))
        return q

    def _matvec(self, x: Any) -> np.ndarray:
        return self._matmat(np.reshape(x, (-1, 1))).ravel()

    def _adjoint(self) -> "InverseHessian":
        return self

    def todense(self) -> np.ndarray:
        return self._matmat(np.eye(self.shape[0]))
