"""statsmodels' state-space models, in the unconstrained variables that their fit uses."""
from typing import Any, Dict, Tuple

import numpy as np
import statsmodels.api as sm
from statsmodels.tools.numdiff import approx_fprime_cs

from workloads import Workload, define


def likelihood(model: Any) -> Workload:
    """The gradient is by complex steps, since version 0.13's `score` is wrong here."""
    def value(x: np.ndarray) -> Any:
        return -model.loglike(x, transformed=False, complex_step=np.iscomplexobj(x)) / model.nobs

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        return value(x), approx_fprime_cs(x, value, epsilon=1e-8)

    return objective, model.untransform_params(model.start_params)


def sunspots() -> Workload:
    activity = sm.datasets.sunspots.load_pandas().data["SUNACTIVITY"].values
    return likelihood(sm.tsa.SARIMAX(activity, order=(3, 0, 2), trend="c"))


def output_trend() -> Workload:
    output = 100 * np.log(sm.datasets.macrodata.load_pandas().data["realgdp"].values)
    return likelihood(sm.tsa.UnobservedComponents(output, "lltrend", autoregressive=2))


def problem(name: str) -> Dict[str, Any]:
    return define("timeseries", {"arma": sunspots, "trend": output_trend}, name)
