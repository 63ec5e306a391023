"""The user's functions of a tree, as functions of the library's vector."""
import functools
from typing import Any, Callable, Dict, Mapping, Optional, Tuple

import numpy as np

from ._function import UserFunction
from ._given import is_matrix, is_operator
from ._trees import Tree


class TreeFunction(UserFunction):
    def __init__(self, fun: Callable[..., Any], args: Any, tree: Tree) -> None:
        super().__init__(fun, args)
        self.tree, self.epsilon = tree, tree.epsilon

    def argument(self, x: np.ndarray) -> Any:
        if x.dtype.kind == "c" and self.tree.is_complex:
            raise ValueError("jac=\"cs\" needs a real x")
        return self.tree.unflatten(x)

    def rounded(self, x: np.ndarray) -> np.ndarray:
        return self.tree.rounded(x)

    def read_gradient(self, g: Any) -> np.ndarray:
        return self.tree.flatten(g, "the gradient")

    def like_x(self, vector: np.ndarray) -> Any:
        return self.tree.unflatten(vector)


def user_function(fun: Any, args: Any, tree: Optional[Tree]) -> UserFunction:
    return UserFunction(fun, args) if tree is None else TreeFunction(fun, args, tree)


def of_vectors(value: Any, tree: Optional[Tree], args: Tuple[Any, ...], name: str) -> Any:
    """A function of (x, v) returns a tree, and one of x a matrix. That acts on the vector, as an
    operator does. The signature stays, since it tells which of the two a function is."""
    if tree is None or not callable(value) or is_matrix(value) or is_operator(value):
        return value
    form = tree

    @functools.wraps(value)
    def call(*given: Any) -> Any:
        has_args = bool(args) and given[-1] is args[-1]
        count = len(given) - (len(args) if has_args else 0)
        returned = value(*map(form.unflatten, given[:count]), *given[count:])
        return form.flatten(returned, f"the result of {name}") if count == 2 else returned
    return call


def flat_diagonal(given: Any, tree: Tree) -> Any:
    """A real diagonal holds for both parts of a complex entry."""
    def flatten(diagonal: Any) -> np.ndarray:
        vector = tree.flatten(diagonal, "the scaling")
        for leaf, place in tree.stretches():
            if leaf.is_complex and not vector[place][1::2].any():
                vector[place][1::2] = vector[place][::2]
        return vector
    if callable(given) and not is_operator(given):
        return lambda x, *args: flatten(given(tree.unflatten(x), *args))
    is_diagonal = isinstance(given, (Mapping, list, tuple)) or np.ndim(given) > 0
    is_flat = getattr(given, "shape", None) == (tree.n,) or hasattr(given, "toarray")
    return flatten(given) if is_diagonal and not is_flat else given


def flat_settings(settings: Dict[str, Any], tree: Optional[Tree],
                  args: Tuple[Any, ...]) -> Dict[str, Any]:
    flat = dict(settings)
    if tree is None:
        return flat
    if "scaling" in flat:
        flat["scaling"] = flat_diagonal(flat["scaling"], tree)
    for name in {"preconditioner", "jacobian"} & set(flat):
        value = flat[name]
        if isinstance(value, Mapping) and not is_matrix(value):
            flat[name] = {key: of_vectors(part, tree, args, f"the {name}'s {key}")
                          for key, part in value.items()}
        else:
            flat[name] = of_vectors(value, tree, args, f"the {name}")
    return flat
