"""Censored lifetimes of synthetic patients, with covariates in their clinical units."""
from typing import Any, Dict, Tuple

import numpy as np

from workloads import Workload, define, rng


def cohort(markers: int, patients: int = 1500) -> Tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Covariates, times and deaths, the longest time first. Age, blood pressure and body mass come
    before ten diagnoses and the correlated markers."""
    random = rng()
    X = np.hstack([[60, 130, 27] + [10, 18, 4] * random.randn(patients, 3),
                   random.rand(patients, 10) < np.geomspace(0.02, 0.5, 10),
                   random.randn(patients, 5) @ random.randn(5, markers) / 2
                   + 0.5 * random.randn(patients, markers)])
    risk = (X - X.mean(0)) / X.std(0) @ random.randn(X.shape[1]) / np.sqrt(X.shape[1])
    lives = 5 * (random.exponential(size=patients) / np.exp(risk))**(1 / 1.5)
    times = np.minimum(lives, random.uniform(1, 10, patients))
    order = np.argsort(-times)
    return X[order], times[order], (lives == times)[order]


def cox(penalty: float = 1) -> Workload:
    X, _, died = cohort(markers=150)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        risk = X @ x
        at_risk = np.logaddexp.accumulate(risk)
        hazard = np.logaddexp.accumulate(np.where(died, -at_risk, -np.inf)[::-1])[::-1]
        return (died @ (at_risk - risk) + penalty * x @ x / 2,
                (np.exp(risk + hazard) - died) @ X + penalty * x)

    return objective, np.zeros(X.shape[1])


def weibull() -> Workload:
    """Accelerated failure times. The last two variables are the intercept and log shape."""
    X, times, died = cohort(markers=10)

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        shape = np.exp(x[-1])
        z = shape * (np.log(times) - X @ x[:-2] - x[-2])
        slopes = (np.exp(z) - died) / z.size
        return (np.mean(np.exp(z) - died * (z + x[-1])),
                np.append(-shape * slopes @ X, [-shape * slopes.sum(), slopes @ z - died.mean()]))

    return objective, np.zeros(X.shape[1] + 2)


def problem(name: str) -> Dict[str, Any]:
    return define("survival", {"cox": cox, "weibull": weibull}, name)
