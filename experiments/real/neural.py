"""Small networks: scikit-learn's classifier, and a physics-informed one in PyTorch."""
from typing import Any, Dict

import torch
from sklearn.neural_network import MLPClassifier

from with_sklearn import objective_of, table
from with_torch import physics_informed
from workloads import Workload, define


def classifier(activation: str) -> Workload:
    estimator = MLPClassifier((20,), activation, solver="lbfgs", alpha=0.1, random_state=0)
    return objective_of(estimator, *table("digits", rows=400))


def problem(name: str) -> Dict[str, Any]:
    return define("neural", {"tanh": lambda: classifier("tanh"), "relu": lambda: classifier("relu"),
                             "pinn": lambda: physics_informed(torch.float64)}, name)
