"""L-BFGS-B's statuses and messages. Programs look for the texts, which changed in SciPy 1.15."""
from typing import NamedTuple

import scipy

IS_RECENT = tuple(map(int, scipy.__version__.split(".")[:2])) >= (1, 15)


class Ending(NamedTuple):
    status: int
    message: str


def ending(status: int, start: str, early: str, recent: str) -> Ending:
    return Ending(status, start + (recent if IS_RECENT else early))


def abnormal(cause: str) -> Ending:
    return ending(2, "ABNORMAL", f"_TERMINATION_IN_LNSRCH: {cause}", f": {cause}")


SMALL_GRADIENT = ending(0, "CONVERGENCE: ", "NORM_OF_PROJECTED_GRADIENT_<=_PGTOL",
                        "NORM OF PROJECTED GRADIENT <= PGTOL")
SMALL_FALL = ending(0, "CONVERGENCE: ", "REL_REDUCTION_OF_F_<=_FACTR*EPSMCH",
                    "RELATIVE REDUCTION OF F <= FACTR*EPSMCH")
ITERATION_LIMIT = ending(1, "STOP: TOTAL NO. ", "of ITERATIONS REACHED LIMIT",
                         "OF ITERATIONS REACHED LIMIT")
EVALUATION_LIMIT = ending(1, "STOP: TOTAL NO. ", "of f AND g EVALUATIONS EXCEEDS LIMIT",
                          "OF F,G EVALUATIONS EXCEEDS LIMIT")
NEGATIVE_FTOL = ending(2, "ERROR: FACTR ", ".LT. 0", "< 0")
NO_MEMORY = ending(2, "ERROR: M ", ".LE. 0", "<= 0")
NO_VARIABLES = ending(2, "ERROR: N ", ".LE. 0", "<= 0")
HALTED = Ending(2, "STOP: CALLBACK REQUESTED HALT")  # `minimize` turns it into STOPPED
STOPPED = Ending(99, "`callback` raised `StopIteration`.")
