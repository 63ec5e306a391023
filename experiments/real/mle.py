"""statsmodels' discrete models: mean negative log-likelihoods, on raw data."""
from typing import Any, Dict, Tuple

import numpy as np
import statsmodels.api as sm

from workloads import Workload, define


def likelihood(kind: Any, survey: Any) -> Workload:
    data = survey.load_pandas()
    y, X = data.endog.values[::4], sm.add_constant(data.exog.values[::4])
    model = kind(y > 0 if kind is sm.Probit else y, X)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        return -model.loglike(x) / len(y), -model.score(x) / len(y)

    return objective, np.zeros(X.shape[1] * (getattr(model, "J", 2) - 1))


def problem(name: str) -> Dict[str, Any]:
    return define("mle", {"mnlogit": lambda: likelihood(sm.MNLogit, sm.datasets.anes96),
                          "probit": lambda: likelihood(sm.Probit, sm.datasets.fair)}, name)
