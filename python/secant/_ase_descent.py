"""A Stepper that moves atoms.

Its x is the sum of the steps, and its f the sum of the changes of energy, both from 0. So neither
the origin nor a constant energy matters. Each step is added to where the atoms are, which a
constraint may have corrected.
"""
import base64
from typing import Any, Dict, NamedTuple, Optional

import numpy as np
from scipy.optimize import OptimizeResult

from ._ase_precon import geometry_of, matrix_of
from ._ase_settings import is_outside_solver
from ._ase_system import Point, System
from ._state import State
from ._stepper import Stepper

ANHARMONIC_LENGTH = 1.0  # in Å: a bond's stiffness changes by its own size over no less
PRECON_REACH = 1.0  # in Å: an atom that has moved so far has other neighbours
SAME_FORCES = 1e-6  # relative to their norm
FORCE_ROUNDING = 1e-11  # in eV/Å: what the rounding of positions in a file or a filter can change


class Setup(NamedTuple):
    system: System
    precon: Any
    settings: Dict[str, Any]


def energy_change(start: Point, end: Point, step: np.ndarray, length: float) -> float:
    """The trapezoid rule on the forces gives it, up to a term that is cubic in the step.

    A calculator's own difference that is further from that than anharmonicity explains is noise,
    or not the integral of these forces. It would reject good steps.
    """
    slope, end_slope = float(start.gradient @ step), float(end.gradient @ step)
    by_forces, measured = (slope + end_slope) / 2, end.energy - start.energy
    explained = max(abs(slope), abs(end_slope - slope)) * length / ANHARMONIC_LENGTH
    return measured if abs(measured - by_forces) <= explained else by_forces


class Descent:
    """The variables are √alpha times the displacements, so that the first step is force/alpha."""

    def __init__(self, setup: Setup, record: Dict[str, Any], saved: Optional[bytes] = None,
                 warm_start: Optional[State] = None) -> None:
        self.system, self.record, self.unit = setup.system, record, record["alpha"] ** -0.5
        self.has_precon = setup.precon is not None
        self.is_outside = is_outside_solver(setup.settings)
        settings, x0 = dict(setup.settings), np.zeros(record["n"])
        if self.has_precon:
            matrix = matrix_of(setup.precon, self.system.target, record["geometry"])
            settings["preconditioner"] = matrix / record["alpha"]
        self.stepper = (Stepper(x0, warm_start=warm_start, **settings) if saved is None else
                        Stepper.from_bytes(saved, x0, **settings))

    @classmethod
    def begin(cls, setup: Setup, alpha: float, here: Point,
              warm_start: Optional[State] = None) -> "Descent":
        record = {"n": here.positions.size, "alpha": alpha, "freedom": setup.system.freedom(),
                  "geometry": None if setup.precon is None else geometry_of(setup.system.target)}
        descent = cls(setup, record, warm_start=warm_start)
        descent.stepper.ask()
        descent.stepper.tell(0.0, here.gradient * descent.unit)
        return descent

    def saved(self) -> Dict[str, Any]:
        """What JSON can hold."""
        return {"record": self.record, "stepper": base64.b64encode(bytes(self.stepper)).decode()}

    @classmethod
    def restored(cls, setup: Setup, saved: Dict[str, Any]) -> "Descent":
        record, n = saved["record"], setup.system.positions().size
        if record["n"] != n:
            raise ValueError(f"it has {record['n']} variables, and these atoms have {n}")
        if (record["geometry"] is None) != (setup.precon is None):
            raise ValueError(f"it was saved {'with' if setup.precon is None else 'without'} precon")
        return cls(setup, record, base64.b64decode(saved["stepper"]))

    @property
    def iterate(self) -> OptimizeResult:
        iterate = self.stepper.iterate
        assert iterate is not None
        return iterate

    def goes_on_from(self, here: Point) -> bool:
        """The forces show any change of atoms, cell or calculator that matters."""
        if self.stepper.result is not None or self.record["n"] != here.positions.size:
            return False
        iterate = self.iterate
        if self.has_precon and self.system.length(iterate.x * self.unit) > PRECON_REACH:
            return False
        change = np.linalg.norm(here.gradient - iterate.jac / self.unit)
        return bool(change <= SAME_FORCES * np.linalg.norm(here.gradient) + FORCE_ROUNDING)

    def curvature_for(self, here: Point, alpha: float) -> Optional[State]:
        """Ends the run. Its pairs serve the next, unless it has failed or the variables differ."""
        has_failed = self.stepper.result is not None
        self.stepper.stop()
        fits = [self.record[key] for key in ("n", "alpha", "freedom")] == [
            here.positions.size, alpha, self.system.freedom()]
        return self.stepper.curvature if fits and not has_failed else None

    def advance(self, here: Point, maxstep: float) -> bool:
        """Moves the atoms to the next iterate. If there is none, they are put back."""
        has_moved = False
        try:
            has_moved = self.search(here, maxstep)
        finally:
            if not has_moved and not np.array_equal(self.system.positions(), here.positions):
                self.system.move(here.positions)
        result = self.stepper.result
        if result is not None and result.status_name == "error":  # which a new start would hide
            raise RuntimeError(result.message)
        return has_moved

    def search(self, here: Point, maxstep: float) -> bool:
        start = self.iterate
        while (x := self.stepper.ask()) is not None:
            step = (x - start.x) * self.unit
            excess = self.system.length(step) / maxstep
            if excess <= 1:
                self.try_step(here, step)
            elif not self.is_outside:
                self.stepper.tell(np.nan, None)  # so the radius shrinks, without a force call
            elif self.try_step(here, step / excess) < 0:
                self.stepper.stop()  # a line search cannot be told that its step was cut
                return True
            reached = self.iterate.x
            if not np.array_equal(reached, start.x):
                if not np.array_equal(reached, x):  # a plugin has evaluated other points since
                    self.system.move(here.positions + (reached - start.x) * self.unit)
                return True
        return False

    def try_step(self, here: Point, step: np.ndarray) -> float:
        """Tells the stepper what is there, and returns the change of energy."""
        self.system.move(here.positions + step)
        trial = self.system.evaluate()
        change = (energy_change(here, trial, step, self.system.length(step)) if trial.is_finite
                  else np.nan)
        self.stepper.tell(self.iterate.fun + change, trial.gradient * self.unit)
        return change
