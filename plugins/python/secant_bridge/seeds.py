"""Seeds the global generators of Python, NumPy and PyTorch, so that every method meets one problem.

A file that seeds a generator as it loads, or draws from it, goes on from there in each run."""
import random
import sys
from typing import Any

import numpy as np

from .imports import after_import


def standard_states() -> Any:
    kind, words, *rest = np.random.get_state()
    return random.getstate(), (kind, list(words), *rest)


def imported_torch() -> Any:
    """None unless it is PyTorch, and not a file of the user's by that name."""
    torch = sys.modules.get("torch")
    return torch if hasattr(torch, "get_rng_state") else None


class Seeds:
    def __init__(self) -> None:
        self.seed = 0
        self.standard: Any = None  # the states to go on from, if the file has used them
        self.of_torch: Any = None
        self.untouched: Any = None
        self.untouched_torch: Any = None
        after_import("torch", lambda _: self.seed_torch())

    def seed_torch(self) -> None:
        torch = imported_torch()
        if torch:
            torch.manual_seed(self.seed)
            if self.of_torch is not None:
                torch.set_rng_state(self.of_torch)
            self.untouched_torch = torch.get_rng_state()

    def start_run(self, seed: int) -> None:
        self.seed = seed
        if self.standard:
            random.setstate(self.standard[0])
            np.random.set_state(self.standard[1])
        else:
            random.seed(seed)
            np.random.seed(seed % 2**32)
        self.seed_torch()

    def start_loading(self) -> None:
        self.standard = self.of_torch = None
        self.start_run(0)
        self.untouched = standard_states()

    def end_loading(self) -> None:
        states, torch = standard_states(), imported_torch()
        self.standard = states if states != self.untouched else None
        if torch and self.untouched_torch is not None:
            state = torch.get_rng_state()
            self.of_torch = None if torch.equal(state, self.untouched_torch) else state
