"""The inverse Hessian that a run's last pairs and scaling give."""
import pickle
from typing import Any, Dict, Optional

import numpy as np
from scipy import sparse
from scipy.optimize import LbfgsInvHessProduct
from scipy.sparse.linalg import splu

from ._given import OPERATIONS, Given
from ._state import State

DAMPING = 1e-12  # of the diagonal of JᵀJ, which may be singular


class InverseOfM:
    """Solves with a given M at x. A matrix is factored only once that is asked for."""

    def __init__(self, given: Given, x: np.ndarray) -> None:
        self.given, self.x = given, x.copy()
        self.factors: Any = None

    def factor(self) -> Any:
        rows, columns, values, starts, indices = self.given.matrix(self.x)
        matrix = sparse.csr_matrix(values if starts is None else (values, indices, starts),
                                   (rows, columns))
        if self.given.source == "jacobian":
            matrix = matrix.T @ matrix
            diagonal = matrix.diagonal()
            matrix += sparse.diags(np.where(diagonal > 0, DAMPING * diagonal, diagonal.max() or 1))
        return splu(matrix.tocsc())

    def __call__(self, columns: np.ndarray) -> np.ndarray:
        if self.given.source is None:
            return np.column_stack([self.given.apply(OPERATIONS["solve"], self.x, column)
                                    for column in columns.T])
        self.factors = self.factors or self.factor()
        return np.asarray(self.factors.solve(columns))

    def __getstate__(self) -> Dict[str, Any]:
        return {**vars(self), "factors": None}


class InverseHessian(LbfgsInvHessProduct):
    """The BFGS updates of γD⁻¹ by the pairs `sk` and `yk`, which list the oldest first. γ fits the
    newest pair, and a given M takes the place of D. SciPy's own starts from I, whatever the
    problem's scale."""
    inverse_of_m: Optional[InverseOfM] = None  # which an earlier release's pickle lacks

    def __init__(self, n: int, state: Optional[State],
                 inverse_of_m: Optional[InverseOfM] = None) -> None:
        s, y = state.shared_pairs() if state else (np.empty((0, n)), np.empty((0, n)))
        s, y = s[::-1], y[::-1]
        convex = np.einsum("ij,ij->i", s, y) > 0
        super().__init__(*((s, y) if convex.all() else (s[convex], y[convex])))
        self.diagonal, self.inverse_of_m = np.ones(n), inverse_of_m
        if state and self.n_corrs > 0:
            scaling = state.scaling
            inverse = self.diagonal if scaling is None else 1 / scaling
            self.diagonal = inverse / (self.rho[-1] * (self.yk[-1]**2 @ inverse))

    def __getstate__(self) -> Dict[str, Any]:
        """A result must stay fit to pickle, so an M that is not, such as a lambda, is left out."""
        state = dict(getattr(super(), "__getstate__", lambda: vars(self))())  # a later SciPy's own
        try:
            pickle.dumps(self.inverse_of_m)
        except (pickle.PicklingError, AttributeError, TypeError):
            state["inverse_of_m"] = None
        return state

    def initial_times(self, columns: np.ndarray) -> np.ndarray:
        if self.inverse_of_m is None:
            return self.diagonal[:, np.newaxis] * columns
        if self.n_corrs == 0:
            return self.inverse_of_m(columns)
        solved = self.inverse_of_m(np.column_stack([self.yk[-1], columns]))
        return np.asarray(solved[:, 1:] / (self.rho[-1] * (self.yk[-1] @ solved[:, 0])))

    def _matmat(self, columns: Any) -> np.ndarray:
        """The two-loop recursion, on all columns at once."""
        q, shares = np.array(columns, dtype=float), []
        for s, y, rho in zip(self.sk[::-1], self.yk[::-1], self.rho[::-1]):
            shares.append(rho * (s @ q))
            q -= np.outer(y, shares[-1])
        q = self.initial_times(q)
        for s, y, rho in zip(self.sk, self.yk, self.rho):
            q += np.outer(s, shares.pop() - rho * (y @ q))
        return q

    def _matvec(self, x: Any) -> np.ndarray:
        return self._matmat(np.reshape(x, (-1, 1))).ravel()

    def _adjoint(self) -> "InverseHessian":
        return self

    def todense(self) -> np.ndarray:
        return self._matmat(np.eye(self.shape[0]))
