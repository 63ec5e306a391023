"""Relaxes a copper slab with an adsorbed oxygen atom, by Secant and by ASE's own optimizers.

    python relaxation.py [--starts 3] [--fmax 0.01] [--side 4] [--layers 6]

Every calculation is counted, and the time includes making the optimizer and its preconditioner.
"""
import argparse
import time
import warnings
from functools import partial
from typing import Any, Callable, Dict, NamedTuple

import ase
import numpy as np
from ase.build import add_adsorbate, fcc111
from ase.calculators.emt import EMT
from ase.constraints import FixAtoms
from ase.optimize import BFGS, LBFGS, BFGSLineSearch
from ase.optimize.precon import PreconLBFGS

from secant.ase import Secant

OPTIMIZERS: Dict[str, Callable[..., Any]] = {
    "Secant": Secant,
    "LBFGS": LBFGS,
    "BFGS": BFGS,
    "BFGSLineSearch": BFGSLineSearch,
    'Secant(precon="Exp")': partial(Secant, precon="Exp"),
    'PreconLBFGS(precon="Exp")': partial(PreconLBFGS, precon="Exp"),
}
MOST_STEPS = 1000


class Outcome(NamedTuple):
    calls: int
    seconds: float
    own_seconds: float
    energy: float


class CountedEMT(EMT):
    calls, seconds = 0, 0.0

    def calculate(self, *arguments: Any, **keywords: Any) -> None:
        start = time.perf_counter()
        super().calculate(*arguments, **keywords)
        self.calls += 1
        self.seconds += time.perf_counter() - start


def slab(side: int, layers: int, seed: int) -> Any:
    atoms = fcc111("Cu", (side, side, layers), vacuum=8)
    add_adsorbate(atoms, "O", 1.5, "fcc")
    atoms.set_constraint(FixAtoms(mask=atoms.get_tags() > layers - 2))
    atoms.rattle(0.08, seed=seed)
    atoms.calc = CountedEMT()
    return atoms


def relax(name: str, atoms: Any, fmax: float) -> Outcome:
    start = time.perf_counter()
    OPTIMIZERS[name](atoms, logfile=None).run(fmax=fmax, steps=MOST_STEPS)
    seconds, calculator = time.perf_counter() - start, atoms.calc
    calls, own_seconds = calculator.calls, seconds - calculator.seconds
    if np.linalg.norm(atoms.get_forces(), axis=1).max() >= fmax:
        raise SystemExit(f"{name} did not reach fmax = {fmax}")
    return Outcome(calls, seconds, own_seconds, atoms.get_potential_energy())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in ("starts", 3), ("fmax", 0.01), ("side", 4), ("layers", 6):
        parser.add_argument(f"--{name}", type=type(default), default=default)
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    print(f"ASE {ase.__version__}, {given.side ** 2 * given.layers + 1} atoms\n")
    print("| optimizer | force calls | seconds | outside the calculator | final energies, eV |")
    print("|---|--:|--:|--:|--:|")
    for name in OPTIMIZERS:
        calls, seconds, own_seconds, energies = zip(*(
            relax(name, slab(given.side, given.layers, seed), given.fmax)
            for seed in range(1, given.starts + 1)))
        print(f"| `{name}` | {', '.join(map(str, calls))} | {np.mean(seconds):.2f} | "
              f"{np.mean(own_seconds):.2f} | {', '.join(f'{e:.4f}' for e in energies)} |")


if __name__ == "__main__":
    main()
