"""Compares a gradient with finite differences."""
from dataclasses import dataclass
from typing import Any, Callable, Optional

import numpy as np

from ._library import GradientFinding, exception, library
from ._objective import UserObjective, gives_gradient
from ._ranks import Ranks
from ._tree_bounds import box_for
from ._tree_functions import user_function
from ._trees import read_start

NEARBY_REACHES = 0.1, 1e-3, 1e-5


@dataclass(frozen=True)
class GradientCheck:
    """True if no error was found. Otherwise entry `index` is the worst at `x`."""
    ok: bool
    message: str
    x: Any
    index: Optional[int]
    given: float
    differences: float

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return self.message


def check_at(objective: UserObjective, x: np.ndarray, seed: int, ranks: Ranks,
             place: str) -> GradientCheck:
    guard, found = ranks.guard, GradientFinding()
    task = ranks.share(objective.task(x, seed, guard))
    code = guard.run(library.secant_check_gradient, task, found)
    if code != 0:
        raise exception(code, found.message)
    return GradientCheck(not found.wrong, place + found.message.decode(),
                         objective.function.like_x(x), found.index if found.wrong else None,
                         found.given, found.differences)


def nearby_point(objective: UserObjective, x: np.ndarray, seed: int,
                 ranks: Ranks) -> Optional[np.ndarray]:
    """A random one inside the domain, if that is found."""
    offset = np.random.default_rng(seed).uniform(-1, 1, x.size) * np.where(x != 0, x, 1)
    for reach in NEARBY_REACHES:
        near = x + reach * offset
        near = near if objective.box is None else np.clip(near, *objective.box)
        with ranks.together(calls_library=False):
            f, g = objective.value_and_gradient(near)
        if ranks.all_agree(bool(np.isfinite(f) and np.isfinite(g).all())):
            return np.asarray(near)
    return None


def check_gradient(fun: Callable[..., Any], x0: Any, args: Any = (), *, jac: Any = True,
                   seed: int = 0, bounds: Any = None, comm: Any = None) -> GradientCheck:
    """Tests the gradient at `x0`, and at a point near it, where zeros no longer hide a mistake.

    `fun`, `args`, `jac`, `bounds` and `comm` are as for `minimize`. The result is true if no error
    was found, and prints as a sentence that names the worst entry.
    """
    ranks = Ranks(comm)
    with ranks.together():
        if not gives_gradient(jac):
            raise ValueError("the check needs the gradient: pass jac=True, or a function as jac")
        x, tree = read_start(x0, may_be_empty=comm is not None)
        box = box_for(bounds, x.size, tree)
        objective = UserObjective(user_function(fun, args, tree), jac, box)
        first = check_at(objective, x, seed, ranks, "")
    near = nearby_point(objective, x, seed, ranks) if first else None
    if near is None:
        return first
    with ranks.together():
        second = check_at(objective, near, seed, ranks, "at a point near x0, ")
    return first if second else second
