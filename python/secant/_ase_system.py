"""One view of all that ASE's optimizers take: atoms, filters, bands and bare Optimizables."""
import hashlib
from typing import Any, List, NamedTuple, Optional

import ase
import numpy as np
from ase.calculators.calculator import PropertyNotImplementedError
from ase.io.jsonio import encode

VIOLATION = 1e-6  # in Å; ASE's iterative constraints settle to less
USUAL_BOND = 2.5  # in Å
FILTER_LIMITS = "mask", "constant_volume", "hydrostatic_strain"


class Point(NamedTuple):
    positions: np.ndarray
    energy: float
    gradient: np.ndarray

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.energy) and np.isfinite(self.gradient).all())


def description(constraint: Any) -> str:
    try:
        return str(encode(constraint.todict()))
    except (AttributeError, NotImplementedError, TypeError):
        return type(constraint).__name__


def cell_factor(target: Any) -> Optional[float]:
    """The last three rows of a cell filter's variables are this times the strain."""
    return getattr(target, "exp_cell_factor", getattr(target, "cell_factor", None))


class System:
    """Uses the methods of Atoms, which have outlasted three interfaces of Optimizable."""

    def __init__(self, target: Any) -> None:
        self.target, self.is_band = target, hasattr(target, "images")
        self.may_have_free_energy = True

    @property
    def images(self) -> List[Any]:
        if self.is_band:  # whose `iterimages` may give copies
            return list(self.target.images)
        return list(getattr(self.target, "iterimages", list)())

    def positions(self) -> np.ndarray:
        return np.array(self.target.get_positions(), float).ravel()

    def move(self, positions: np.ndarray) -> None:
        self.target.set_positions(positions.reshape(-1, 3).copy())

    def gradient(self) -> np.ndarray:
        return -np.array(self.target.get_forces(), float).ravel()

    def energy(self) -> float:
        """The free energy, where there is one, since the forces are its gradient."""
        if self.may_have_free_energy:
            try:
                return float(self.target.get_potential_energy(force_consistent=True))
            except (PropertyNotImplementedError, TypeError):
                self.may_have_free_energy = False
        if cell_factor(self.target) is not None:  # a cell filter's default is the free energy
            return float(self.target.get_potential_energy(force_consistent=False))
        return float(self.target.get_potential_energy())

    def evaluate(self) -> Point:
        gradient = self.gradient()  # first, since a calculator gives the energy with it
        return Point(self.positions(), self.energy(), gradient)

    def longest(self, vector: np.ndarray) -> float:
        """The most that one atom has of a step or a gradient."""
        return float(np.linalg.norm(vector.reshape(-1, 3), axis=1).max())

    def length(self, step: np.ndarray) -> float:
        """In Å. A strain counts at least as much as it stretches a bond."""
        factor = 1.0 if hasattr(self.target, "strain") else cell_factor(self.target)
        strain = 0.0 if factor is None else self.longest(step[-9:]) / factor
        return max(self.longest(step), USUAL_BOND * strain)

    def meet_constraints(self) -> None:
        """FixInternals, for one, moves atoms to its targets at their first step, however short."""
        for atoms in self.images:
            positions = atoms.get_positions()
            for constraint in atoms.constraints:
                constraint.adjust_positions(atoms, positions)
            if np.abs(positions - atoms.positions).max() > VIOLATION:
                atoms.positions = positions

    def freedom(self) -> str:
        """A digest of what the variables are, and of the directions in which they may move."""
        parts = [np.asarray(getattr(self.target, name, 0)).tolist() for name in FILTER_LIMITS]
        for atoms in self.images:
            parts += [atoms.numbers.tolist(), *map(description, atoms.constraints)]
        return hashlib.sha256(repr(parts).encode()).hexdigest()


class FlatSystem(System):
    """An Optimizable of ASE 3.26 or later, which need not consist of atoms."""

    def positions(self) -> np.ndarray:
        return np.array(self.target.get_x(), float)

    def move(self, positions: np.ndarray) -> None:
        self.target.set_x(positions.copy())

    def gradient(self) -> np.ndarray:
        sign = -1.0 if ase.__version__.startswith("3.26.") else 1.0  # there it is the force
        return sign * np.array(self.target.get_gradient(), float)

    def energy(self) -> float:
        return float(self.target.get_value())

    def longest(self, vector: np.ndarray) -> float:
        return float(self.target.gradient_norm(vector))


def system_of(target: Any) -> System:
    if not hasattr(target, "get_forces"):
        target = target.__ase_optimizable__()
    return System(target) if hasattr(target, "get_forces") else FlatSystem(target)
