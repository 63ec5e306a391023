"""scikit-learn's Poisson and Huber regression."""
from typing import Any, Dict, Tuple

import numpy as np
from sklearn.linear_model import HuberRegressor, PoissonRegressor
from statsmodels.datasets import randhie

from with_sklearn import objective_of, table
from workloads import Workload, define


def poisson() -> Workload:
    data = randhie.load_pandas()
    return objective_of(PoissonRegressor(alpha=1e-4), data.exog.values, data.endog.values)


def huber(standardise: bool) -> Workload:
    """The last variable, a scale, has a bound in scikit-learn; here it is a logarithm."""
    inner, x0 = objective_of(HuberRegressor(), *table("diabetes", standardise))

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        x[-1] = np.exp(x[-1])
        f, g = inner(x)
        g[-1] *= x[-1]
        return f, g

    return objective, np.append(x0[:-1], np.log(x0[-1]))


def problem(name: str) -> Dict[str, Any]:
    return define("glm", {"poisson": poisson, "huber-std": lambda: huber(True),
                          "huber-raw": lambda: huber(False)}, name)
