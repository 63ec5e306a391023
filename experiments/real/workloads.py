"""What the files of this folder share. Each holds a family, whose members `name=` chooses."""
from typing import Any, Callable, Dict, Mapping, NamedTuple, Tuple, Union

import numpy as np

from laplacians import Laplacian, offer


class Box(NamedTuple):
    lower: Any = None
    upper: Any = None


Objective = Callable[[np.ndarray], Tuple[Any, Any]]
Workload = Tuple[Objective, Any]  # with its start point
Preconditioned = Tuple[Objective, Any, Laplacian]
Bounded = Tuple[Objective, Any, Box]


def define(family: str,
           members: Mapping[str, Callable[[], Union[Workload, Preconditioned, Bounded]]],
           name: str, M: str = "none") -> Dict[str, Any]:
    """A workload gives no M unless it is asked to, since L-BFGS-B could not use one."""
    if name not in members:
        raise ValueError(f"no workload is named '{name}'; there are: {', '.join(members)}")
    workload: Any = members[name]()
    objective, x0, *more = workload
    box = more.pop() if more and isinstance(more[-1], Box) else Box()

    def fg(x: np.ndarray) -> Tuple[Any, Any]:
        try:
            with np.errstate(all="ignore"):
                f, g = objective(x)
        except ValueError:  # how libraries refuse a point outside their domain
            return np.inf, None
        return f, np.ravel(g)

    return {"x0": np.ravel(x0), "fg": fg, "family": family, "lower": box.lower, "upper": box.upper,
            "preconditioner": None if M == "none" else offer(M, *more)}


def rng(seed: int = 0) -> np.random.RandomState:
    """The generator whose stream NumPy keeps the same in every version."""
    return np.random.RandomState(seed)
