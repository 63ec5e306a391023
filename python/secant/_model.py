"""The quasi-Newton matrix B of one iteration."""
from typing import Any, Dict, Mapping, Optional

import numpy as np
from scipy.sparse.linalg import LinearOperator

MOST_FOR_DENSE = 5000  # variables, in an eigenproblem with no structure


class Model(LinearOperator):
    """B = D^½(ζᶜI + Pᵀ(Λ − ζᶜI)P)D^½, as it made the step of row `iteration`.

    x, g               where that step began
    s, y               a row for each pair, the newest first, as the model takes them
    zeta, zeta_c       ζ and ζᶜ
    scaling            the diagonal D, or None
    free               whether each variable could move; B is 0 in the other rows and columns
    range_eigenvalues  Λ, in ascending order
    range_vectors      P, whose orthonormal rows span the range of Ψ in the variables D^½x
    """

    def __init__(self, fields: Mapping[str, Any]) -> None:
        """Takes the fields of a secant_snapshot."""
        self.x, self.g, self.s = fields["x"], fields["g"], fields["s"]
        super().__init__(float, (self.x.size, self.x.size))
        self.iteration = int(fields["iteration"])
        self.zeta, self.zeta_c = float(fields["zeta"]), float(fields["zeta_c"])
        self.y = fields["weights"][:, np.newaxis] * fields["y"]
        self.scaling: Optional[np.ndarray] = fields.get("scaling")
        self.free = fields.get("binding", np.zeros(self.x.size)) == 0
        order = np.argsort(fields["lambda"])
        self.range_eigenvalues = fields["lambda"][order]
        self.range_vectors = fields["vectors"][order]

    @property
    def _root(self) -> np.ndarray:
        return np.ones(self.x.size) if self.scaling is None else np.sqrt(self.scaling)

    @property
    def scaled(self) -> "Model":
        """The same model in the variables D^½x, as the trace describes it."""
        root = self._root
        fields: Dict[str, Any] = {
            "iteration": self.iteration, "zeta": self.zeta, "zeta_c": self.zeta_c,
            "x": self.x * root, "g": self.g / root, "s": self.s * root, "y": self.y / root,
            "weights": np.ones(len(self.s)), "binding": ~self.free,
            "lambda": self.range_eigenvalues, "vectors": self.range_vectors}
        return Model(fields)

    @property
    def eigenvalues(self) -> np.ndarray:
        """All of them, one for each free variable, in ascending order."""
        count = np.count_nonzero(self.free)
        if self.scaling is None:
            rest = np.full(count - len(self.range_eigenvalues), self.zeta_c)
            return np.sort(np.concatenate([self.range_eigenvalues, rest]))
        if self.x.size > MOST_FOR_DENSE:
            raise ValueError(f"with a scaling, B's own eigenvalues take a dense matrix of order "
                             f"{self.x.size}: use model.scaled.eigenvalues, or SciPy's eigsh")
        return np.asarray(np.linalg.eigvalsh(self.todense()[np.ix_(self.free, self.free)]))

    def _power_times(self, power: int, columns: np.ndarray) -> np.ndarray:
        root = (self.free * self._root**power)[:, np.newaxis]
        scaled, vectors = root * columns, self.range_vectors
        has_rest = len(vectors) < np.count_nonzero(self.free)
        rest = np.float64(self.zeta_c)**power if has_rest else 0.0
        excess = (self.range_eigenvalues**power - rest)[:, np.newaxis]
        return np.asarray(root * (rest * scaled + vectors.T @ (excess * (vectors @ scaled))))

    def solve(self, v: Any) -> np.ndarray:
        """B⁻¹v over the free variables, for a vector or the columns of a matrix."""
        if np.shape(v)[:1] != self.x.shape:
            raise ValueError(f"B has order {self.x.size}, but v has the shape {np.shape(v)}")
        return self._power_times(-1, np.reshape(v, (self.x.size, -1))).reshape(np.shape(v))

    def _matmat(self, columns: Any) -> np.ndarray:
        return self._power_times(1, np.asarray(columns))

    def _adjoint(self) -> "Model":
        return self

    def todense(self) -> np.ndarray:
        return self._matmat(np.eye(self.x.size))

    def __repr__(self) -> str:
        return (f"<secant model of iteration {self.iteration}, n = {self.x.size}, "
                f"{len(self.s)} pairs, rank {len(self.range_eigenvalues)}>")
