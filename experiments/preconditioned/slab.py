"""A rattled copper slab under ASE's EMT, with ASE's Exp preconditioner at the start."""
from typing import Any, Dict, Tuple

import numpy as np
from ase import build
from ase.calculators.emt import EMT
from ase.optimize.precon import Exp
from scipy.sparse.linalg import splu

NEAREST = 2.55  # the distance between neighbours in copper, in Å


def problem(M: str = "matrix", side: int = 6, layers: int = 10) -> Dict[str, Any]:
    atoms = build.fcc111("Cu", (side, side, layers), vacuum=8)
    atoms.rattle(0.08, seed=1)
    # M's scale μ does not matter to Secant, so no evaluation is spent on finding it.
    exp = Exp(A=3, r_NN=NEAREST, mu=1, mu_c=1)
    exp.make_precon(atoms)
    atoms.calc = EMT()

    def fg(x: np.ndarray) -> Tuple[float, np.ndarray]:
        atoms.positions = x.reshape(-1, 3)
        return atoms.get_potential_energy(), -atoms.get_forces().ravel()

    factors = splu(exp.P.tocsc())
    forms = {"none": None, "matrix": exp.P, "function": lambda x, v: factors.solve(v)}
    if M not in forms:
        raise ValueError(f"M must be none, matrix or function, not '{M}'")
    return {"x0": atoms.positions.flatten(), "fg": fg, "preconditioner": forms[M]}
