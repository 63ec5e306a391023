"""Relaxations of atomic structures, with ASE's potentials."""
from typing import Any, Dict, Tuple

import numpy as np
from ase import build, cluster
from ase.calculators.emt import EMT
from ase.calculators.lj import LennardJones

from workloads import Workload, define


def relaxation(atoms: Any, calculator: Any) -> Workload:
    atoms.rattle(0.08, seed=1)
    atoms.calc = calculator

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        atoms.positions = x.reshape(-1, 3)
        return atoms.get_potential_energy(), -atoms.get_forces()

    return objective, atoms.positions.copy()


def alloy() -> Workload:
    atoms = cluster.Octahedron("Au", 3)
    atoms.symbols[::3] = "Ni"
    return relaxation(atoms, EMT())


def vacancy() -> Workload:
    return relaxation(build.bulk("Cu", cubic=True).repeat(2)[1:], EMT())


def argon() -> Workload:
    atoms = cluster.Octahedron("Ar", 4, cutoff=1, latticeconstant=1.6)
    return relaxation(atoms, LennardJones(rc=10))


def problem(name: str) -> Dict[str, Any]:
    return define("atoms", {"vacancy": vacancy, "alloy": alloy, "lj38": argon}, name)
