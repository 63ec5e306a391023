"""What the files of this folder share. Each holds a family, whose members `name=` chooses."""
from typing import Any, Callable, Dict, Mapping, Tuple

import numpy as np

Objective = Callable[[np.ndarray], Tuple[Any, Any]]
Workload = Tuple[Objective, Any]  # with its start point


def define(family: str, members: Mapping[str, Callable[[], Workload]], name: str) -> Dict[str, Any]:
    if name not in members:
        raise ValueError(f"no workload is named '{name}'; there are: {', '.join(members)}")
    objective, x0 = members[name]()

    def fg(x: np.ndarray) -> Tuple[Any, Any]:
        try:
            with np.errstate(all="ignore"):
                f, g = objective(x)
        except ValueError:  # how libraries refuse a point outside their domain
            return np.inf, None
        return f, np.ravel(g)

    return {"x0": np.ravel(x0), "fg": fg, "family": family}


def rng(seed: int = 0) -> np.random.RandomState:
    """The generator whose stream NumPy keeps the same in every version."""
    return np.random.RandomState(seed)
