"""The matrix of one of ASE's preconditioners, in the variables of atoms or of a filter.

ASE's own route spends force calls on the scale μ, which the method learns from its first step.
So the matrix is built on a copy of the atoms that has no calculator.
"""
import copy
from typing import Any, Dict

import numpy as np
from ase import Atoms
from ase.optimize.precon import C1, Exp
from ase.optimize.precon.precon import SparsePrecon
from scipy import sparse

from ._ase_system import USUAL_BOND, cell_factor

NAMED = {"Exp": Exp, "C1": C1}
VACUUM = 10.0  # in Å; ASE looks for neighbours only as far as the cell is wide


def atoms_in(target: Any) -> Any:
    return target if isinstance(target, Atoms) else getattr(target, "atoms", None)


def checked_precon(precon: Any, target: Any) -> Any:
    """One of ASE's objects, from that or its name; or None."""
    if precon is None:
        return None
    if isinstance(precon, str) and precon in NAMED:
        precon = NAMED[precon](force_stab=True)  # or a molecule far from fixed atoms is singular
    if not isinstance(precon, SparsePrecon):
        raise ValueError("precon must be None, 'Exp', 'C1', or an instance of ASE's Exp, C1, FF or "
                         f"Exp_FF, not {precon!r}")
    is_filter = hasattr(target, "index") and not hasattr(target, "strain")
    if not isinstance(target, Atoms) and not (is_filter and isinstance(atoms_in(target), Atoms)):
        raise ValueError("precon needs the positions of one set of atoms as variables, which a "
                         f"{type(target).__name__} does not have")
    return precon


def geometry_of(target: Any) -> Dict[str, np.ndarray]:
    """All that is needed to build the same matrix later."""
    atoms = atoms_in(target)
    return {"positions": atoms.get_positions(), "cell": np.array(atoms.cell)}


def built_on(precon: Any, atoms: Any) -> Any:
    """The user's object stays as it is."""
    built = copy.copy(precon)
    built.P, built.reinitialize, built.use_pyamg = None, False, False
    built.mu = precon.mu or 1.0
    if not atoms.pbc.all():
        atoms.center(VACUUM, np.flatnonzero(~atoms.pbc))
    built.make_precon(atoms)
    return built


def cell_stiffness(built: Any, factor: float) -> float:
    """A strain ε stretches each bond r by εr. So springs of stiffness cᵢⱼ resist each entry of ε
    with Σ cᵢⱼr²/3 over the bonds, and the trace of P is 6Σ cᵢⱼ."""
    return float(built.P.diagonal().sum() / 18 * ((built.r_NN or USUAL_BOND) / factor) ** 2)


def matrix_of(precon: Any, target: Any, geometry: Dict[str, np.ndarray]) -> Any:
    atoms = atoms_in(target).copy()
    atoms.positions, atoms.cell = geometry["positions"], geometry["cell"]
    built = built_on(precon, atoms)
    matrix = built.P.tocsr()
    if isinstance(target, Atoms):
        return matrix
    free = np.arange(3 * len(atoms)).reshape(-1, 3)[target.index].ravel()
    matrix, factor = matrix[free][:, free], cell_factor(target)
    if factor is None:
        return matrix
    stiffness = precon.mu_c if precon.mu and precon.mu_c else cell_stiffness(built, factor)
    return sparse.block_diag([matrix, stiffness * sparse.identity(9)], "csr")
