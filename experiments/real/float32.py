"""Objectives that are computed in single precision, and so are noisy."""
from typing import Any, Dict

import numpy as np
import torch

from imaging import deblurring
from with_sklearn import table
from with_torch import network, physics_informed
from workloads import Workload, define


def classifier(*sizes: int) -> Workload:
    X, y = table("digits", rows=500)
    inputs, labels = torch.tensor(X, dtype=torch.float32), torch.tensor(y)
    return network(sizes, torch.float32, lambda forward, weights:
                   torch.nn.functional.cross_entropy(forward(inputs), labels)
                   + 5e-4 * weights @ weights)


def problem(name: str) -> Dict[str, Any]:
    return define("float32", {"pinn": lambda: physics_informed(torch.float32),
                              "softmax": lambda: classifier(64, 10),
                              "mlp": lambda: classifier(64, 20, 10),
                              "deblur": lambda: deblurring(np.float32)}, name)
