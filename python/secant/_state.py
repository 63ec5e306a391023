"""A run's saved state."""
import ctypes
import weakref
from typing import Any, Dict, Optional, Tuple

import numpy as np
from numpy.ctypeslib import as_array

from ._library import Error, checked, library
from ._method import as_text
from ._model import Model
from ._saved_model import saved_model, saved_settings


class State:
    """A run between two iterations, from `minimize(..., keep_state=True).state`. It can be pickled.

    `s` and `y` have a row for each pair, the newest first, as the model takes them. `scaling` is
    the diagonal D, or None. The arrays are copies.

    `zeta` and `zeta_c` are those with which the last step was made, before its pair was stored and
    D was changed. The init chooses the ones for these pairs when the run goes on.
    """

    def __init__(self, pointer: Any) -> None:
        self.pointer, self._view = pointer, pointer.contents
        weakref.finalize(self, library.secant_state_destroy, pointer).atexit = False
        view = self._view
        self.n, self.pairs, self.nit, self.njev = (view.n, view.pairs, view.iterations,
                                                   view.evaluations)
        self.fun, self.radius, self.zeta, self.zeta_c = view.f, view.radius, view.zeta, view.zeta_c

    @property
    def x(self) -> np.ndarray:
        return np.array(as_array(self._view.x, (self.n,)))

    @property
    def s(self) -> np.ndarray:
        return np.array(as_array(self._view.s, (self.pairs, self.n)))

    @property
    def y(self) -> np.ndarray:
        weights = as_array(self._view.weights, (self.pairs, 1))
        return np.asarray(weights * as_array(self._view.y, (self.pairs, self.n)))

    def shared_pairs(self) -> Tuple[np.ndarray, np.ndarray]:
        """`s` and `y`, without a copy where none is needed. They cannot be written to."""
        def shared(start: Any) -> np.ndarray:
            doubles = ctypes.c_double * (self.pairs * self.n)
            entries: Any = ctypes.cast(start, ctypes.POINTER(doubles)).contents
            entries.owner = self
            array = np.frombuffer(entries).reshape(self.pairs, self.n)
            array.flags.writeable = False
            return array
        is_weighted = any(weight != 1 for weight in self._view.weights[:self.pairs])
        return shared(self._view.s), self.y if is_weighted else shared(self._view.y)

    @property
    def scaling(self) -> Optional[np.ndarray]:
        return np.array(as_array(self._view.scaling, (self.n,))) if self._view.scaling else None

    @property
    def settings(self) -> Dict[str, str]:
        """Those of the saved run that shape its steps."""
        return saved_settings(self.pointer)

    def model(self, bounds: Any = None, plugin_path: Any = (), **plugins: Any) -> Model:
        """The B that the next step would use, with the ζ and ζᶜ that the init chooses for it.

        The method and the bounds come from the state. Plugins of your own must be given again, as
        in `init="mine.lua"`, and so must the bounds of a state that an earlier release saved.
        """
        return saved_model(self.pointer, bounds, plugin_path, plugins)

    def save(self, path: Any) -> None:
        """Replaces the file only once the new one is whole."""
        error = Error()
        checked(library.secant_state_write(self.pointer, as_text(path), error) == 0, error)

    @staticmethod
    def load(path: Any) -> "State":
        error = Error()
        return State(checked(library.secant_state_read(as_text(path), error), error))

    @staticmethod
    def from_bytes(data: bytes) -> "State":
        error = Error()
        return State(checked(library.secant_state_load(bytes(data), len(data), error), error))

    def __bytes__(self) -> bytes:
        return bytes((ctypes.c_char * self._view.byte_count).from_address(self._view.bytes))

    def __reduce__(self) -> Tuple[Any, ...]:
        return State.from_bytes, (bytes(self),)

    def __repr__(self) -> str:
        return f"<secant state after {self.nit} iterations, n = {self.n}, {self.pairs} pairs>"


def as_state(given: Any) -> Optional[State]:
    """A state, or the path of its file."""
    return given if given is None or isinstance(given, State) else State.load(given)
