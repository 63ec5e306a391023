"""What the files of this folder share. Each holds a family, whose members `name=` chooses."""
from typing import Any, Callable, Dict, Mapping, Optional, Tuple, Union

import numpy as np
from scipy.sparse.linalg import splu

Objective = Callable[[np.ndarray], Tuple[Any, Any]]
Workload = Tuple[Objective, Any]  # with its start point
# Some have a Laplacian for M: with fixed weights, or with those of a point, if it is given one.
Laplacian = Callable[[Optional[np.ndarray]], Any]
Preconditioned = Tuple[Objective, Any, Laplacian]


def offer(form: str, laplacian: Laplacian) -> Dict[str, Any]:
    if form == "matrix":
        return {"preconditioner": laplacian(None)}
    if form == "function":
        factors = splu(laplacian(None).tocsc(), "MMD_AT_PLUS_A", 0)
        return {"preconditioner": lambda x, v: factors.solve(v)}
    if form == "weighted":
        return {"hessian": laplacian}
    raise ValueError(f"M must be none, matrix, function or weighted, not '{form}'")


def define(family: str, members: Mapping[str, Callable[[], Union[Workload, Preconditioned]]],
           name: str, M: str = "none") -> Dict[str, Any]:
    """A workload gives no M unless it is asked to, since L-BFGS-B could not use one."""
    if name not in members:
        raise ValueError(f"no workload is named '{name}'; there are: {', '.join(members)}")
    workload: Any = members[name]()
    objective, x0, *laplacian = workload

    def fg(x: np.ndarray) -> Tuple[Any, Any]:
        try:
            with np.errstate(all="ignore"):
                f, g = objective(x)
        except ValueError:  # how libraries refuse a point outside their domain
            return np.inf, None
        return f, np.ravel(g)

    return {"x0": np.ravel(x0), "fg": fg, "family": family,
            **({} if M == "none" else offer(M, *laplacian))}


def rng(seed: int = 0) -> np.random.RandomState:
    """The generator whose stream NumPy keeps the same in every version."""
    return np.random.RandomState(seed)
