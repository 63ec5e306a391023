"""Whether a relaxation gets anywhere. A Stepper cannot tell, since its f may come from forces."""
import numpy as np

from ._ase_system import Point, System

STALE_AFTER = 20  # steps without a record, after which the pairs are dropped
PATIENCE = 100  # and after which the run fails
BAND_GROWTH = 3


class Records:
    """The least energy and the least fmax of a run."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.energy = self.force = self.norm = np.inf
        self.idle_steps, self.are_pairs_stale = 0, False

    def see(self, here: Point) -> None:
        force, norm = self.system.longest(here.gradient), float(np.linalg.norm(here.gradient))
        is_record = here.energy < self.energy or force < self.force
        self.energy, self.force = min(self.energy, here.energy), min(self.force, force)
        self.idle_steps = 0 if is_record else self.idle_steps + 1
        # A band's forces are no gradient, so steps that are all accepted can lead ever further off.
        is_astray = self.system.is_band and norm > BAND_GROWTH * self.norm
        self.are_pairs_stale = is_astray or (not is_record and self.idle_steps % STALE_AFTER == 0)
        self.norm = norm if is_astray else min(self.norm, norm)
