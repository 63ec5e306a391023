"""Takes the library's snapshots of a model."""
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_double, c_int64, c_size_t, c_void_p,
                    cast)
from functools import partial
from typing import Any, Dict, List

import numpy as np
from numpy.ctypeslib import as_array

from ._guard import Guard
from ._library import Task
from ._plugin import Vector

Fields = Dict[str, Any]


class Snapshot(Structure):
    _fields_ = [("size", c_size_t), ("n", c_size_t), ("pairs", c_size_t), ("rank", c_size_t),
                ("iteration", c_int64), ("zeta", c_double), ("zeta_c", c_double), ("x", Vector),
                ("g", Vector), ("s", Vector), ("y", Vector), ("weights", Vector),
                ("scaling", Vector), ("binding", POINTER(c_bool)), ("lambda", Vector),
                ("vectors", Vector)]


KeeperFunction = CFUNCTYPE(c_bool, POINTER(Snapshot), c_void_p)


def copy_fields(snapshot: Snapshot) -> Fields:
    n, pairs, rank = snapshot.n, snapshot.pairs, snapshot.rank
    shapes = {"x": (n,), "g": (n,), "s": (pairs, n), "y": (pairs, n), "weights": (pairs,),
              "scaling": (n,), "binding": (n,), "lambda": (rank,), "vectors": (rank, n)}
    fields: Fields = {name: np.array(as_array(getattr(snapshot, name), shape))
                      for name, shape in shapes.items() if getattr(snapshot, name)}
    fields.update(iteration=snapshot.iteration, zeta=snapshot.zeta, zeta_c=snapshot.zeta_c)
    return fields


def join_slices(slices: List[Fields]) -> Fields:
    """The whole snapshot, from each rank's."""
    long = {"x", "g", "s", "y", "scaling", "binding", "vectors"}
    return {name: np.concatenate([each[name] for each in slices], axis=-1) if name in long else own
            for name, own in slices[0].items()}


class Keeper:
    """Collects a task's snapshots in `kept`. It must outlive the run."""

    def __init__(self, task: Task, guard: Guard, rows: np.ndarray) -> None:
        kept: List[Fields] = []

        def keep(snapshot: Any, _user: Any) -> bool:
            kept.append(copy_fields(snapshot.contents))
            return True
        self.kept, self.rows = kept, rows.astype(np.int64)
        self.function = KeeperFunction(partial(guard.call, False, keep))
        task.keeper = cast(self.function, c_void_p)
        task.keep_iterations = self.rows.ctypes.data_as(POINTER(c_int64))
        task.keep_count = self.rows.size
