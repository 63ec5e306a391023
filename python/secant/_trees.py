"""x as its user holds it: an array of any shape, or dicts, lists and tuples of arrays."""
import copy
import sys
from collections import OrderedDict
from numbers import Number
from typing import Any, Callable, Iterator, List, Mapping, Optional, Tuple

import numpy as np

from ._arrays import DOUBLE, epsilon_of, start_point
from ._leaves import Leaf, as_numbers, library_of


class Node:
    """A container. `keys` name its children in the order in which they lie in the vector."""
    keys: List[Any]
    children: List[Any]

    def label(self, key: Any) -> str:
        return f"[{key!r}]"

    def split(self, value: Any) -> Optional[List[Any]]:
        """The members of a container of this form, or None if it has another."""
        raise NotImplementedError

    def join(self, members: List[Any]) -> Any:
        raise NotImplementedError


class SequenceNode(Node):
    def __init__(self, value: Any) -> None:
        self.type, self.keys = type(value), list(range(len(value)))

    def __str__(self) -> str:
        return f"a {self.type.__name__} of {len(self.keys)}"

    def split(self, value: Any) -> Optional[List[Any]]:
        is_sequence = isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0
        return list(value) if is_sequence and len(value) == len(self.keys) else None

    def join(self, members: List[Any]) -> Any:
        return getattr(self.type, "_make", self.type)(members)


class MappingNode(Node):
    """Keys are sorted, as JAX sorts them, so that equal dicts give equal vectors."""

    def __init__(self, value: Mapping[Any, Any]) -> None:
        self.order = self.keys = list(value)
        if not isinstance(value, OrderedDict):
            try:
                self.keys = sorted(value)
            except TypeError:
                self.keys = sorted(value, key=repr)
        self.type: Any = type(value)
        self.empty = copy.copy(value) if isinstance(value, dict) else None  # keeps a defaultdict's
        if self.empty is not None:
            self.empty.clear()

    def __str__(self) -> str:
        return f"a dict with the keys {self.order}"

    def split(self, value: Any) -> Optional[List[Any]]:
        fits = isinstance(value, Mapping) and set(value) == set(self.keys)
        return [value[key] for key in self.keys] if fits else None

    def join(self, members: List[Any]) -> Any:
        found = dict(zip(self.keys, members))
        ordered = {key: found[key] for key in self.order}
        if self.empty is None:
            return self.type(ordered)
        joined = copy.copy(self.empty)
        joined.update(ordered)
        return joined


def jax_level(value: Any) -> Tuple[List[Any], Any]:
    members, level = sys.modules["jax"].tree_util.tree_flatten(
        value, is_leaf=lambda member: member is not value)
    return members, level


class JaxNode(Node):
    """Any other container that is registered with JAX, such as a module of Equinox."""

    def __init__(self, value: Any) -> None:
        members, self.level = jax_level(value)
        self.type, self.keys = type(value), list(range(len(members)))

    def __str__(self) -> str:
        return f"a {self.type.__name__}"

    def label(self, key: Any) -> str:
        return f"<member {key}>"

    def split(self, value: Any) -> Optional[List[Any]]:
        members = jax_level(value)[0] if isinstance(value, self.type) else None
        return members if members is not None and len(members) == len(self.keys) else None

    def join(self, members: List[Any]) -> Any:
        return self.level.unflatten(members)


def node_for(value: Any) -> Optional[Node]:
    if isinstance(value, (list, tuple)):
        return SequenceNode(value)
    if isinstance(value, Mapping):
        return MappingNode(value)
    if "jax" in sys.modules and not any(member is value for member in jax_level(value)[0]):
        return JaxNode(value)
    return None


def describe(value: Any) -> str:
    if isinstance(value, (list, tuple, Mapping)):
        return str(node_for(value))
    return "None" if value is None else f"of type {type(value).__name__}"


def holds_only_numbers(value: Any) -> bool:
    """Such lists are an array's entries, as they are to NumPy. A named tuple keeps its names."""
    if type(value) in (list, tuple):
        shapes = {np.shape(member) if holds_only_numbers(member) else None for member in value}
        return None not in shapes and len(shapes) <= 1
    return isinstance(value, Number)


class Tree:
    """Turns values of x0's form into the library's vectors, and back."""

    def __init__(self, x0: Any) -> None:
        self.leaves: List[Leaf] = []
        is_array = holds_only_numbers(x0) and np.ndim(x0) > 0
        self.root = self.grow(np.asarray(x0) if is_array else x0, "x0")
        self.ends = np.cumsum([0] + [leaf.size for leaf in self.leaves])
        self.n = int(self.ends[-1])
        self.epsilon = max([DOUBLE] + [epsilon_of(leaf.dtype) for leaf in self.leaves])
        self.is_complex = any(leaf.is_complex for leaf in self.leaves)

    def grow(self, value: Any, where: str) -> Any:
        """None stands for no variables, as in JAX."""
        if value is None:
            return None
        node = node_for(value)
        if node is None:
            self.leaves.append(Leaf(value, where))
            return self.leaves[-1]
        node.children = [self.grow(member, where + node.label(key))
                         for key, member in zip(node.keys, node.split(value) or [])]
        return node

    def walk(self, value: Any, where: str,
             stands_for_all: Callable[[Any], bool] = lambda _: False) -> Iterator[Tuple[Any, str]]:
        """What the value has in the place of each leaf, and the name of that place."""
        def descend(node: Any, value: Any, where: str) -> Iterator[Tuple[Any, str]]:
            if isinstance(node, Leaf):
                yield value, where
            elif node is not None:
                members = [value] * len(node.keys) if stands_for_all(value) else node.split(value)
                if members is None:
                    raise ValueError(f"{where} is {describe(value)}, where x has {node}")
                for key, child, member in zip(node.keys, node.children, members):
                    yield from descend(child, member, where + node.label(key))
        return descend(self.root, value, where)

    def stretches(self) -> Iterator[Tuple[Leaf, slice]]:
        return zip(self.leaves, map(slice, self.ends, self.ends[1:]))

    def flatten(self, value: Any, name: str) -> np.ndarray:
        vector = np.empty(self.n)
        for (leaf, place), (member, where) in zip(self.stretches(), self.walk(value, name)):
            vector[place] = leaf.entries(as_numbers(member, where), where)
        return vector

    def unflatten(self, vector: np.ndarray) -> Any:
        """It shares no memory with the vector."""
        built = iter([leaf.build(vector[place]) for leaf, place in self.stretches()])

        def assemble(node: Any) -> Any:
            if isinstance(node, Node):
                return node.join([assemble(child) for child in node.children])
            return None if node is None else next(built)
        return assemble(self.root)

    def rounded(self, vector: np.ndarray) -> np.ndarray:
        """The point that the user's types make of it."""
        return np.concatenate([vector[place].astype(leaf.real_type)
                               for leaf, place in self.stretches()] + [np.empty(0)]).astype(float)


def is_vector(x0: Any) -> bool:
    """What SciPy takes, and as it does: real numbers in one dimension, whatever their type."""
    if x0 is None or library_of(x0) == "jax":
        return x0 is None
    if type(x0) in (list, tuple):
        return all(node_for(member) is None and np.ndim(member) == 0 and not np.iscomplexobj(member)
                   for member in x0 if not isinstance(member, float))
    return node_for(x0) is None and np.ndim(x0) <= 1 and not np.iscomplexobj(x0)


def read_start(x0: Any, may_be_empty: bool = False) -> Tuple[np.ndarray, Optional[Tree]]:
    """The start point as a vector, and its form unless it is one."""
    if is_vector(x0):
        return start_point(x0, may_be_empty), None
    tree = Tree(x0)
    if tree.n == 0 and not may_be_empty:
        raise ValueError("x0 must have at least one entry")
    return tree.flatten(x0, "x0"), tree
