"""Optimisation through a simulation, which PyTorch differentiates."""
from typing import Any, Dict

import numpy as np
import torch

from with_torch import differentiated
from workloads import Workload, define, rng


def swing_up(steps: int = 40, dt: float = 0.1) -> Workload:
    """The torques that bring a pendulum to rest upside down."""
    def cost(torques: Any) -> Any:
        angle = speed = torch.zeros((), dtype=torques.dtype)
        for torque in torques:
            speed = speed + dt * (torque - 4 * angle.sin() - 0.1 * speed)
            angle = angle + dt * speed
        return dt * torques @ torques / 2 + 100 * (angle - np.pi)**2 + 10 * speed**2

    return differentiated(cost), np.zeros(steps)


def lorenz_states(state: Any, steps: int, dt: float = 0.025) -> Any:
    """Lorenz's model of 1996, by the midpoint rule."""
    def rate(x: Any) -> Any:
        return (x.roll(-1) - x.roll(2)) * x.roll(1) - x + 8

    states = []
    for _ in range(steps):
        state = state + dt * rate(state + dt / 2 * rate(state))
        states.append(state)
    return torch.stack(states)


def assimilation(size: int = 40, steps: int = 16) -> Workload:
    """4D-Var: the first state, from a forecast and noisy readings of every other variable."""
    random = rng()
    truth = lorenz_states(torch.tensor(8 + random.randn(size)), 100)[-1]
    readings = lorenz_states(truth, steps)[:,
                                           ::2] + torch.tensor(random.randn(steps, size // 2)) / 5
    forecast = truth + torch.tensor(random.randn(size))

    def cost(first: Any) -> Any:
        misfit = 5 * (lorenz_states(first, steps)[:, ::2] - readings)
        return ((first - forecast)**2).sum() / 2 + (misfit**2).sum() / 2

    return differentiated(cost), forecast.numpy()


def problem(name: str) -> Dict[str, Any]:
    return define("dynamics", {"pendulum": swing_up, "4dvar": assimilation}, name)
