"""What `diagnose` and `keep_iterations` add to the result of `minimize`."""
from typing import Any, Dict, List, Optional

import numpy as np
from scipy.optimize import OptimizeResult

from ._library import Iteration
from ._model import Model
from ._snapshots import Keeper, join_slices
from ._solve import Solve

ALL_ROWS = 10**6
TRUTHS = ("true_zeta", "true_zeta_c", "model_error", "difference_error")


def rows_to_keep(given: Any) -> np.ndarray:
    if isinstance(given, str) and given == "all":
        return np.arange(ALL_ROWS)
    rows = np.array(list(given) if np.iterable(given) else [given])
    if rows.ndim != 1 or (rows.size and (rows.dtype.kind not in "iu" or rows.min() < 0)):
        raise ValueError("keep_iterations must be \"all\", or whole numbers that are not negative, "
                         f"not {given!r}")
    return rows


def is_true(setting: Any) -> bool:
    """As the library reads it, which refuses anything that is neither true nor false."""
    return setting is not None and str(setting).lower() not in ("false", "0", "no", "off")


class Inspection:
    def __init__(self, solve: Solve, keep_iterations: Any, settings: Dict[str, Any]) -> None:
        self.function, self.result, self.task = solve.objective.function, solve.result, solve.task
        self.keeper = (None if keep_iterations is None else
                       Keeper(solve.task, solve.guard, rows_to_keep(keep_iterations)))
        diagnoses = any(is_true(value) for key, value in settings.items()
                        if key.lower() == "diagnose")
        self.rows: Optional[List[Dict[str, float]]] = [] if diagnoses else None
        self.uncounted = 0

    def uncount_calls(self) -> None:
        """The diagnosis's calls of the objective are none of the run's."""
        self.function.calls -= self.result.diagnosis_evaluations - self.uncounted
        self.uncounted = self.result.diagnosis_evaluations

    def see(self, row: Iteration) -> None:
        if self.rows is not None:
            self.uncount_calls()
            values = {row.value_names[i].decode(errors="replace"): row.values[i]
                      for i in range(row.value_count)}
            self.rows.append({"iteration": row.iteration, "zeta": row.zeta, "zeta_c": row.zeta_c,
                              **{name: values[name] for name in TRUTHS if name in values}})

    def add_to(self, found: OptimizeResult, comm: Any) -> None:
        if self.keeper is not None:
            kept = [fields if comm is None else join_slices(comm.allgather(fields))
                    for fields in self.keeper.kept]
            found.models = {fields["iteration"]: Model(fields) for fields in kept}
        if self.rows:
            columns = {name: np.array([row.get(name, np.nan) for row in self.rows])
                       for name in self.rows[-1]}
            source = "hessp" if self.task.hessp else "differences of the gradient"
            found.diagnosis = OptimizeResult(columns, products_from=source, nfev=self.uncounted)
