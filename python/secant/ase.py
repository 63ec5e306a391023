"""Secant as an optimizer of the Atomic Simulation Environment."""
from typing import Any, Dict, Optional

import numpy as np
from ase.optimize.optimize import Optimizer
from ase.parallel import world

from ._ase_descent import Descent, Setup
from ._ase_precon import checked_precon
from ._ase_progress import PATIENCE, Records
from ._ase_restart import read_restart, write_restart
from ._ase_settings import settings_for
from ._ase_system import Point, system_of

__all__ = ["Secant"]

ASE_KEYWORDS = "comm", "loginterval", "force_consistent"  # which not every release has


class Secant(Optimizer):
    """Relaxes atoms, or a filter of them, as ASE's own optimizers do.

        Secant(atoms, trajectory="relax.traj").run(fmax=0.01)

    No force call moves an atom further than `maxstep`, by default 0.2 Å, from the last iterate.
    The first step is the force over `alpha`, in eV/Å². `precon` is "Exp", "C1" or one of ASE's
    sparse preconditioners. Other keywords choose the method, as `method="paper"` and `memory=20`.
    """

    def __init__(self, atoms: Any, restart: Any = None, logfile: Any = "-", trajectory: Any = None,
                 maxstep: Optional[float] = None, append_trajectory: bool = False,
                 master: Optional[bool] = None, *, alpha: Optional[float] = None,
                 precon: Any = None, **options: Any) -> None:
        self.maxstep = self.defaults["maxstep"] if maxstep is None else maxstep
        self.alpha = 70.0 if alpha is None else alpha
        if not (self.maxstep > 0 and 0 < self.alpha < np.inf):
            raise ValueError(f"maxstep and alpha must be positive, not {maxstep} and {alpha}")
        for_ase = {name: options.pop(name) for name in ASE_KEYWORDS if name in options}
        self._setup = Setup(system_of(atoms), checked_precon(precon, atoms),
                            settings_for(options, atoms, precon is not None))
        self._descent: Optional[Descent] = None
        self._begin_run()
        super().__init__(atoms, restart=restart, logfile=logfile, trajectory=trajectory,
                         append_trajectory=append_trajectory, master=master, **for_ase)

    def initialize(self) -> None:
        """Forgets the pairs."""
        self._descent = None

    def read(self) -> None:
        self._descent = read_restart(self.restart, self._setup)

    def todict(self) -> Dict[str, Any]:
        precon = self._setup.precon
        return {**super().todict(), "maxstep": self.maxstep, "alpha": self.alpha,
                "method": self._setup.settings.get("method", "best"),
                "precon": None if precon is None else type(precon).__name__}

    def run(self, *arguments: Any, **keywords: Any) -> Any:
        """Takes `fmax` and `steps`, and returns whether every force is below `fmax`."""
        self._begin_run()
        return super().run(*arguments, **keywords)

    def irun(self, *arguments: Any, **keywords: Any) -> Any:
        """As `run`, but as a generator that yields after each step."""
        self._begin_run()
        return super().irun(*arguments, **keywords)

    def _begin_run(self) -> None:
        self._records = Records(self._setup.system)
        self._setup.system.may_have_free_energy = True  # the calculator may be another

    def step(self, forces: Any = None) -> None:
        """Leaves the atoms at the next accepted iterate, where the calculator has its results."""
        here = self._present_point()
        self._watch_progress(here)
        if not here.gradient.any():
            return
        descent = self._descent_from(here)
        if not descent.advance(here, self.maxstep):
            self._descent = descent = Descent.begin(self._setup, self.alpha, here)
            if not descent.advance(here, self.maxstep):
                raise self._failure(here, descent.stepper.stop().message)
        if self.restart is not None and getattr(self, "comm", world).rank == 0:
            write_restart(self.restart, descent)

    def _present_point(self) -> Point:
        self._setup.system.meet_constraints()
        here = self._setup.system.evaluate()
        if not here.is_finite:
            raise RuntimeError("the energy or a force is not finite at these positions")
        return here

    def _descent_from(self, here: Point) -> Descent:
        last = self._descent
        if last is not None and last.goes_on_from(here):
            return last
        pairs = None if last is None else last.curvature_for(here, self.alpha)
        self._descent = Descent.begin(self._setup, self.alpha, here, pairs)
        return self._descent

    def _watch_progress(self, here: Point) -> None:
        self._records.see(here)
        if self._records.idle_steps >= PATIENCE:
            self._begin_run()
            raise self._failure(here, f"neither it nor the energy has fallen in {PATIENCE} steps. "
                                "The forces may be too noisy for this fmax, or not a gradient")
        if self._records.are_pairs_stale:
            self.initialize()

    def _failure(self, here: Point, reason: str) -> RuntimeError:
        force = self._setup.system.longest(here.gradient)
        return RuntimeError(f"Secant cannot reach fmax = {self.fmax}. The largest force is "
                            f"{force:.3g}, and {reason}")
