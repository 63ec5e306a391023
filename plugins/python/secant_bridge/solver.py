"""Drives a solver, whose evaluations and iterates the host counts."""
import inspect
import sys
from collections import deque
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Deque, Dict, Mapping, NoReturn, Optional, Tuple

import numpy as np

from .arrays import vector_like
from .imports import after_import
from .link import (DONE, EVALUATE, F, GO_ON, HAS_BOUNDS, ITERATE, LATE_GRADIENTS, LATE_VALUES,
                   PRODUCT, READY, WANTED, Link)
from .script import Script
from .settings import keywords_for

RECENT_POINTS, RECENT_BYTES = 32, 1 << 26
MOST_IGNORED_STOPS = 100
SCIPY_MINIMIZE = "scipy.optimize._minimize"
VALUE_PART, GRADIENT_PART, BOTH_PARTS = 1, 2, 3  # as in secant/kinds.h


class Stop(BaseException):
    """The run has ended. `except Exception` lets it through."""


@dataclass(eq=False)
class Point:
    x: np.ndarray
    f: float
    g: np.ndarray
    counted: int  # its parts

    def is_at(self, x: np.ndarray) -> bool:
        return bool(self.x[0] == x[0] and (self.x == x).all())


class Driver:
    """A solver reports only x, so f and g are looked up among its recent evaluations. A point that
    it has not evaluated is evaluated for it, and its own next call there is then free."""

    def __init__(self, link: Link, n: int, abandon: Callable[[], NoReturn]) -> None:
        self.link, self.abandon = link, abandon
        self.numbers, self.x, self.g, self.bounds = link.share(n)
        self.recent: Deque[Point] = deque(maxlen=min(RECENT_POINTS, RECENT_BYTES // (16 * n) + 3))
        self.prepaid: Optional[Point] = None
        self.asked: Optional[Point] = None  # the last that the solver asked about
        self.iterate: Optional[Point] = None  # the last, after the start
        self.stops = 0

    def tell(self, kind: bytes) -> None:
        if self.stops or self.link.ask(kind) != GO_ON:
            self.stops += 1
            if self.stops > MOST_IGNORED_STOPS:
                self.abandon()
            raise Stop

    def evaluate(self, x: np.ndarray, parts: int = BOTH_PARTS) -> Point:
        self.x[:], self.numbers[WANTED] = x, parts
        self.tell(EVALUATE)
        self.recent.appendleft(Point(self.x.copy(), float(self.numbers[F]), self.g.copy(), parts))
        return self.recent[0]

    def take(self, point: Point, parts: int) -> Point:
        """The host counts what is new with the next message."""
        new = parts & ~point.counted
        if new:
            self.numbers[LATE_VALUES if new == VALUE_PART else LATE_GRADIENTS] += 1
            point.counted |= new
        return point

    def ask(self, given: Any, name: str, parts: int) -> Point:
        """A part at the point that was last asked about takes no further evaluation."""
        x = vector_like(given, name, self.x)
        if parts == BOTH_PARTS or not (self.asked and self.asked.is_at(x)):
            prepaid, self.prepaid = self.prepaid, None
            self.asked = prepaid if prepaid and prepaid.is_at(x) else self.evaluate(x, parts)
        return self.take(self.asked, parts)

    def hessp(self, x: Any, v: Any) -> np.ndarray:
        self.x[:] = vector_like(x, "the x for hessp", self.x)
        self.g[:] = vector_like(v, "the v for hessp", self.x)
        self.tell(PRODUCT)
        return self.g.copy()

    def report(self, given: Any, is_answer: bool = False) -> None:
        x = vector_like(given, "the x for report", self.x)
        if (is_answer or not self.iterate) and (self.iterate or self.start).is_at(x):
            return
        known = (*self.recent, self.iterate or self.start)
        point = next((each for each in known if each.is_at(x)), None)
        if not point:
            point = self.prepaid = self.evaluate(x)
        self.iterate = self.take(point, BOTH_PARTS)  # the stopping rule reads both
        self.x[:], self.numbers[F], self.g[:] = point.x, point.f, point.g
        self.tell(ITERATE)

    def run(self, solve: Callable[..., Any], keywords: Dict[str, Any]) -> str:
        """Returns what the solver said of its ending."""
        if self.numbers[HAS_BOUNDS]:
            keywords["bounds"] = self.bounds.T.copy()
        self.start = self.prepaid = self.evaluate(self.x)
        result = solve(Objective(self), self.start.x.copy(), self.report, **keywords)
        if isinstance(result, np.ndarray) and result.shape == self.x.shape:
            result = {"x": result}
        if not isinstance(result, Mapping):
            return result if isinstance(result, str) else ""
        if "x" in result:
            self.report(result["x"], is_answer=True)
        return str(result.get("message", ""))


class Objective:
    """What a solver gets as `fg`."""

    def __init__(self, driver: Driver) -> None:
        self._driver, self.hessp = driver, driver.hessp
        self.__name__ = "fg"

    def __call__(self, x: Any) -> Tuple[float, np.ndarray]:
        point = self._driver.ask(x, "the x for fg", BOTH_PARTS)
        return point.f, point.g.copy()

    def value(self, x: Any) -> float:
        return self._driver.ask(x, "the x for fg.value", VALUE_PART).f

    def gradient(self, x: Any) -> np.ndarray:
        return self._driver.ask(x, "the x for fg.gradient", GRADIENT_PART).g.copy()


def count_scipy_apart(module: Any) -> None:
    """For jac=True, SciPy hides fg behind a cache, through which we could not see whether it wants
    f or g. Ours keeps the same one point, so it takes the cache's place."""
    cache = getattr(module, "MemoizeJac", None)

    def split(fg: Any) -> Any:
        if not isinstance(fg, Objective):
            return cache(fg)  # type: ignore[misc]
        value: Any = partial(fg.value)
        value.derivative = fg.gradient
        return value

    if cache is not None:
        module.MemoizeJac = split


def takes_bounds(solve: Callable[..., Any]) -> bool:
    """A parameter of that name with another default than None is an option of the solver's own."""
    found = inspect.signature(solve).parameters.get("bounds")
    return found is not None and (found.default is None or found.default is found.empty)


def serve_solver(link: Link, script: Script, settings: Dict[str, str], n: int, memory: int,
                 abandon: Callable[[], NoReturn]) -> bytes:
    """Returns the last message from the host."""
    solve = script.function("solve", "fg, x0, report")
    offered: Dict[str, Any] = {"bounds": None} if takes_bounds(solve) else {}
    keywords = keywords_for(solve, 3, settings, {"memory": memory, **offered})
    if SCIPY_MINIMIZE in sys.modules:
        count_scipy_apart(sys.modules[SCIPY_MINIMIZE])
    else:
        after_import(SCIPY_MINIMIZE, count_scipy_apart)
    driver = Driver(link, n, abandon)
    link.send(READY, n, *offered)
    order = link.receive()
    if order == GO_ON:
        try:
            link.send(DONE, driver.run(solve, keywords))
        except Stop:
            link.send(DONE)
    return order
