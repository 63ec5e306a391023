"""A Python init's requests for f, g and products with the Hessian: see secant/requests.h."""
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_double, c_int, c_size_t, c_void_p,
                    cast, sizeof)
from typing import Any, NamedTuple

import numpy as np
from numpy.ctypeslib import as_array

from ._arrays import real_array
from ._plugin import Vector

VALUE, GRADIENT, PRODUCT = 1, 2, 4
NUMBERS = "f", "f_new", "slope", "slope_new", "ss", "sy", "yy"


class Query(Structure):
    _fields_ = [("size", c_size_t), ("wanted", c_int), ("coefficients", Vector),
                ("count", c_size_t), ("random", c_double), ("from_start", c_bool)]


class Reply(Structure):
    _fields_ = [("size", c_size_t), *((name, c_double) for name in NUMBERS),
                ("dimension", c_size_t), ("with_s", Vector), ("with_y", Vector)]


class Oracle(Structure):
    _fields_ = [("size", c_size_t), ("span", c_void_p),
                ("ask", CFUNCTYPE(POINTER(Reply), c_void_p, POINTER(Query)))]


class Answer(NamedTuple):
    """The pair s = v, y = g(x + v) − g(x) or Hv. The arrays are its products with [S Y g]."""
    f: float
    f_new: float
    slope: float
    slope_new: float
    ss: float
    sy: float
    yy: float
    with_s: np.ndarray
    with_y: np.ndarray


class RunEnded(BaseException):
    """Unwinds the init. `except Exception` lets it through."""


def coefficients_of(pairs: int, s: Any, y: Any, g: float) -> np.ndarray:
    whole = np.zeros(2 * pairs + 1)
    for name, given, first, room in ("s", s, 0, pairs), ("y", y, pairs, pairs), ("g", g, -1, 1):
        part = np.atleast_1d(real_array(given, name))
        if part.ndim != 1 or part.size > room:
            raise ValueError(f"{name} has the shape {part.shape}, but takes at most {room} "
                             "coefficients")
        whole[first:][:part.size] = part
    return whole


def ask(oracle: int, wanted: int, coefficients: np.ndarray, random: float) -> Answer:
    query = Query(sizeof(Query), wanted, coefficients.ctypes.data_as(Vector), coefficients.size,
                  random)
    found = cast(oracle, POINTER(Oracle)).contents.ask(oracle, query)
    if not found:
        raise RunEnded
    reply = found.contents
    with_s, with_y = (as_array(each, (reply.dimension,)).copy()
                      for each in (reply.with_s, reply.with_y))
    return Answer(reply.f, reply.f_new, reply.slope, reply.slope_new, reply.ss, reply.sy, reply.yy,
                  with_s, with_y)
