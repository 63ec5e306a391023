"""scikit-learn's small data sets, and the objectives that its estimators hand to SciPy."""
from typing import Any, Optional, Tuple
from unittest import mock

import numpy as np
from sklearn import datasets

from workloads import Workload


class Captured(Exception):
    pass


def table(name: str, standardise: bool = True, rows: Optional[int] = None) -> Tuple[Any, Any]:
    options = {"scaled": False} if name == "diabetes" else {}
    X, y = getattr(datasets, "load_" + name)(return_X_y=True, **options)
    X, y = X[:rows], y[:rows]
    if standardise:
        X = (X - X.mean(0)) / np.where(X.std(0) > 0, X.std(0), 1)
    return X, y


def objective_of(estimator: Any, X: Any, y: Any, door: str = "scipy.optimize.minimize") -> Workload:
    def capture(fun: Any, x0: Any, args: Any = (), **_: Any) -> None:
        raise Captured(lambda x: fun(x, *args), x0)

    try:
        with mock.patch(door, capture):
            estimator.fit(X, y)
    except Captured as captured:
        return captured.args[0], captured.args[1]
    raise RuntimeError(f"{estimator} did not call {door}")
