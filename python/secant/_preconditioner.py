"""Between a `Given` preconditioner and the library's struct."""
import os
from ctypes import POINTER, addressof, c_int64, sizeof
from functools import partial
from typing import Any, Dict, Optional, Tuple

import numpy as np
from numpy.ctypeslib import as_array
from scipy.sparse import csr_matrix

from ._given import Entries, Given
from ._guard import Guard
from ._library import Error, checked, library
from ._method import as_text, open_method
from ._plugin import PRECONDITIONER, ApplyFunction, Matrix, MatrixFunction, Preconditioner, Vector


def matrix_of(entries: Entries) -> Matrix:
    """The caller keeps the entries alive."""
    matrix = Matrix(entries.rows, entries.columns, entries.values.ctypes.data_as(Vector))
    if entries.starts is not None and entries.indices is not None:
        matrix.starts, matrix.indices = (each.ctypes.data_as(POINTER(c_int64))
                                         for each in (entries.starts, entries.indices))
    return matrix


def copy_of_matrix(address: Optional[int]) -> Any:
    """A problem's secant_matrix, as NumPy's or SciPy's. It is None if the problem has failed."""
    if not address:
        return None
    matrix = Matrix.from_address(address)
    shape = matrix.rows, matrix.columns
    if not matrix.starts:
        return as_array(matrix.values, shape).copy()
    starts = as_array(matrix.starts, (matrix.rows + 1,))
    values, indices = (as_array(each, (starts[-1],)) for each in (matrix.values, matrix.indices))
    return csr_matrix((values, indices, starts), shape, copy=True)


def declaration_of(given: Given, guard: Guard) -> Preconditioner:
    last: Optional[Tuple[Entries, Matrix]] = None  # which the library reads until the next call

    def matrix(n: int, x: Any, _user: Any) -> int:
        nonlocal last
        entries = given.matrix(as_array(x, (n,)))
        last = entries, matrix_of(entries)
        return addressof(last[1])

    def apply(n: int, x: Any, operation: int, v: Any, out: Any, _user: Any) -> None:
        result = as_array(out, (n,))
        result.fill(np.nan)  # which an exception leaves there
        result[:] = given.apply(operation, as_array(x, (n,)), as_array(v, (n,)))

    declaration = Preconditioner(size=sizeof(Preconditioner), is_fixed=given.is_fixed,
                                 operations=sum(given.operations))
    if given.source is None:
        declaration.apply = ApplyFunction(partial(guard.call, None, apply))
    else:
        setattr(declaration, "jacobian" if given.source == "jacobian" else "matrix",
                MatrixFunction(partial(guard.call, None, matrix)))
    return declaration


def take_given(settings: Dict[str, Any], n: int, args: Tuple[Any, ...]) -> Optional[Given]:
    """Leaves in the settings only a plugin's name, which may also stand in a dict beside M."""
    value, jacobian = settings.pop("preconditioner", None), settings.pop("jacobian", None)
    plugin = None
    if isinstance(value, (str, bytes, os.PathLike)):
        value, plugin = None, value
    elif isinstance(value, dict) and "plugin" in value.keys():
        value = dict(value)
        plugin = value.pop("plugin")
    if plugin is not None:
        settings["preconditioner"] = plugin
    if (value is None and jacobian is None) or as_text(plugin or "").lower() == b"none":
        return None
    return Given((n,), args, preconditioner=value, jacobian=jacobian)


def has_plugin(registry: int, name: str, settings: Dict[str, Any]) -> bool:
    """Whether the method has a preconditioner already, which `given` must not displace."""
    error = Error()
    others = {key: value for key, value in settings.items()
              if not key.lower().startswith("preconditioner.")}
    with open_method(registry, name, others) as method:
        checked(library.secant_method_check(method, error) == 0, error)
        return bool(library.secant_method_plugin(method, PRECONDITIONER))
