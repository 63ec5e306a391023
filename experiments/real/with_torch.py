"""Gradients by PyTorch's automatic differentiation."""
from typing import Any, Callable, Sequence, Tuple

import numpy as np
import torch

from workloads import Objective, Workload, rng

Loss = Callable[[Any, Any], Any]  # of a network and its weights


def differentiated(function: Callable[[Any], Any], dtype: Any = torch.float64) -> Objective:
    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        point = torch.tensor(x, dtype=dtype, requires_grad=True)
        f = function(point)
        return f.item(), torch.autograd.grad(f, point)[0].numpy()

    return objective


def network(sizes: Sequence[int], dtype: Any, loss: Loss) -> Workload:
    """Dense layers, with tanh between them."""
    random = rng()
    shapes = [shape for m, n in zip(sizes, sizes[1:]) for shape in ((m, n), (1, n))]
    x0 = np.concatenate([random.randn(m * n) / np.sqrt(m) * (0.1 if i % 2 else 1)
                         for i, (m, n) in enumerate(shapes)])

    def function(weights: Any) -> Any:
        pieces = weights.split([m * n for m, n in shapes])
        parts = [piece.view(shape) for piece, shape in zip(pieces, shapes)]

        def forward(z: Any) -> Any:
            for i in range(0, len(parts), 2):
                z = (z.tanh() if i else z) @ parts[i] + parts[i + 1]
            return z

        return loss(forward, weights)

    return differentiated(function, dtype), x0


def physics_informed(dtype: Any) -> Workload:
    """A network for u'' = −π² sin(πt) on [−1, 1], with u = 0 at the ends."""
    def loss(forward: Any, _weights: Any) -> Any:
        t = torch.linspace(-1, 1, 64, dtype=dtype)[:, None].requires_grad_()
        u = forward(t)
        slope, = torch.autograd.grad(u.sum(), t, create_graph=True)
        bend, = torch.autograd.grad(slope.sum(), t, create_graph=True)
        return ((bend + np.pi**2 * torch.sin(np.pi * t))**2).mean() + (u[[0, -1]]**2).sum()

    return network((1, 16, 16, 1), dtype, loss)
