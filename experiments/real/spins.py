"""The couplings of Ising and Potts models, by the pseudo-likelihood of samples."""
from typing import Any, Dict, Tuple

import numpy as np
from scipy.special import log_softmax

from workloads import Workload, define, rng


def gibbs_samples(sites: int, states: int, samples: int, strength: float) -> np.ndarray:
    """Indicators by sample, state and site, from a model with about four bonds to a site."""
    random = rng()
    bonds = np.triu(random.rand(sites, sites) < 4 / sites, 1)[:, None]
    J = strength * random.randn(states, sites, states, sites) * bonds
    J += J.transpose(2, 3, 0, 1)
    fields, X = random.randn(states, sites), np.zeros((samples, states, sites))
    for site in np.tile(np.arange(sites), 20):
        logits = fields[:, site] + np.tensordot(X, J[..., site])
        X[..., site] = np.eye(states)[(logits + random.gumbel(size=logits.shape)).argmax(1)]
    return X


def pseudo_likelihood(X: np.ndarray, penalty: float) -> Workload:
    """The variables are a field for each state of a site, and a coupling for each two."""
    flat, site = X.reshape(len(X), -1), np.indices(X.shape[1:])[1].ravel()
    is_pair = site[:, None] < site

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        J = np.zeros(is_pair.shape)
        J[is_pair] = x[site.size:]
        logs = log_softmax((x[:site.size] + flat @ (J + J.T)).reshape(X.shape), axis=1)
        slopes = (np.exp(logs) - X).reshape(flat.shape)
        moments = flat.T @ slopes
        return (penalty * x @ x / 2 - np.vdot(X, logs),
                penalty * x + np.append(slopes.sum(0), (moments + moments.T)[is_pair]))

    return objective, np.zeros(site.size + is_pair.sum())


def problem(name: str) -> Dict[str, Any]:
    return define("spins", {"ising": lambda: pseudo_likelihood(gibbs_samples(30, 2, 800, 0.6), 1),
                            "potts": lambda: pseudo_likelihood(gibbs_samples(16, 8, 400, 1), 2)},
                  name)
