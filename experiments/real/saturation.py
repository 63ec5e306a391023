"""Optimal control with inputs that saturate."""
from typing import Any, Dict, Tuple

import numpy as np

from workloads import Bounded, Box, define


def from_the_end(values: np.ndarray) -> Any:
    """The adjoint of a cumulative sum."""
    return values[::-1].cumsum(0)[::-1]


def steering(steps: int = 200, dt: float = 0.05, effort: float = 0.01) -> Bounded:
    """A vehicle with limited thrust and rate of turn follows a path with sharp corners."""
    path = np.interp(np.linspace(0, 4, steps), range(5), [0, 3, 3 + 2j, 5 + 2j, 5 - 1j])

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        speed, angle = dt * x.reshape(2, steps).cumsum(1)
        heading = np.exp(1j * angle)
        miss = dt * (speed * heading).cumsum() - path
        pull = dt**2 * from_the_end(miss) / heading
        g = dt * np.append(from_the_end(pull.real), from_the_end(speed * pull.imag))
        return dt * (np.vdot(miss, miss).real + effort * x @ x) / 2, g + dt * effort * x

    return objective, np.zeros(2 * steps), Box(-1, np.repeat([0.8, 1], steps))


def heating(rooms: int = 8, hours: int = 72, discomfort: float = 0.5) -> Bounded:
    """Heaters in a row of rooms keep them warm by day, under a tariff that is low at night."""
    clock, next_door = np.arange(hours)[:, None] % 24, np.eye(rooms, k=1) + np.eye(rooms, k=-1)
    leaks = np.linspace(0.03, 0.08, rooms)
    carry = np.diag(1 - leaks - 0.1 * next_door.sum(1)) + 0.1 * next_door
    weather = leaks * (3 + 5 * np.sin(2 * np.pi * (clock - 9) / 24))
    is_day, tariff = (clock >= 7) & (clock < 22), np.where(clock < 6, 0.1, 0.3)

    def respond(inputs: np.ndarray) -> np.ndarray:
        states = inputs.copy()
        for hour in range(1, hours):
            states[hour] += carry @ states[hour - 1]
        return states

    unheated = respond(weather + 17 * np.eye(hours, 1))

    def objective(x: np.ndarray) -> Tuple[float, np.ndarray]:
        power = x.reshape(hours, rooms)
        miss = is_day * (unheated + respond(power) - 21)
        return ((tariff * power + discomfort * miss**2 / 2).sum(),
                tariff + discomfort * respond(miss[::-1])[::-1])

    return objective, np.zeros(hours * rooms), Box(0, 1.5)


def problem(name: str) -> Dict[str, Any]:
    return define("saturation", {"steering": steering, "heating": heating}, name)
