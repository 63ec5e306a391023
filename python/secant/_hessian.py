"""A problem's Hessian as a matrix, from its products."""
import math
from typing import Any, Callable, Iterator, List, NamedTuple, Tuple

import numpy as np
from scipy.sparse import coo_matrix

Multiply = Callable[[np.ndarray], np.ndarray]
Entries = Tuple[np.ndarray, np.ndarray, np.ndarray]  # values, rows and columns


class Block(NamedTuple):
    """Adjacent columns, and the rows in which they have entries."""
    first: int
    rows: np.ndarray


def sum_of_columns(multiply: Multiply, n: int, columns: Any, weights: Any = 1) -> np.ndarray:
    v = np.zeros(n)
    v[columns] = weights
    return multiply(v)


def dense_hessian(multiply: Multiply, n: int) -> np.ndarray:
    half = np.empty((n, n))
    for j in range(n):
        half[j] = sum_of_columns(multiply, n, j) / 2
    return np.add(half, half.T, out=half)


def find_blocks(multiply: Multiply, n: int, width: int) -> Iterator[Block]:
    weights = np.random.default_rng(0).uniform(1, 2, n)  # so that entries do not cancel
    for first in range(0, n, width):
        columns = slice(first, first + width)
        product = sum_of_columns(multiply, n, columns, weights[columns])
        if np.isnan(product).all():
            raise ValueError("the Hessian is not defined at x")
        yield Block(first, np.flatnonzero(product))


def group_disjoint(blocks: List[Block], n: int) -> List[List[Block]]:
    """Greedily, into groups whose blocks share no row."""
    groups: List[Tuple[np.ndarray, List[Block]]] = []
    for block in blocks:
        free = next((group for group in groups if not group[0][block.rows].any()), None)
        if free is None:
            free = np.zeros(n, bool), []
            groups.append(free)
        free[0][block.rows] = True
        free[1].append(block)
    return [members for _, members in groups]


def entries_of_group(multiply: Multiply, n: int, width: int,
                     group: List[Block]) -> Iterator[Entries]:
    """One product gives a column of each block."""
    firsts = np.array([block.first for block in group])
    rows = np.concatenate([block.rows for block in group])
    first_of_row = np.repeat(firsts, [block.rows.size for block in group])
    for offset in range(min(width, n - firsts[0]) if rows.size else 0):
        values = sum_of_columns(multiply, n, firsts[firsts + offset < n] + offset)[rows]
        found = np.flatnonzero((values != 0) & (first_of_row + offset < n))
        yield values[found], rows[found], first_of_row[found] + offset


def entries_of_row(multiply: Multiply, n: int, row: int) -> Entries:
    values = sum_of_columns(multiply, n, row)
    columns = np.flatnonzero(values)
    return values[columns], np.full(columns.size, row), columns


def sparse_hessian(multiply: Multiply, n: int) -> coo_matrix:
    """Columns that share no row can share a product. The pattern is found for blocks of √n columns,
    so a band takes a few times √n products, and no matrix takes many more than n. A few full rows
    would join all blocks, so they are found as columns."""
    width = math.isqrt(n - 1) + 1
    blocks = list(find_blocks(multiply, n, width))
    is_full = np.bincount(np.concatenate([b.rows for b in blocks]), minlength=n) > len(blocks) / 2
    is_full &= np.count_nonzero(is_full) <= width
    blocks = [Block(first, rows[~is_full[rows]]) for first, rows in blocks]
    parts = [(np.zeros(0), np.zeros(0, int), np.zeros(0, int))]
    parts += [entries_of_row(multiply, n, row) for row in np.flatnonzero(is_full)]
    for group in group_disjoint(blocks, n):
        parts += entries_of_group(multiply, n, width, group)
    values, rows, columns = (np.concatenate(each) for each in zip(*parts))
    half = coo_matrix((values / 2, (rows, columns)), shape=(n, n))
    return coo_matrix(half + half.T)
