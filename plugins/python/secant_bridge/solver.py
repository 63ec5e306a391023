"""Drives a solver, whose evaluations and iterates the host counts."""
import inspect
from collections import deque
from typing import Any, Callable, Deque, Dict, Mapping, NamedTuple, NoReturn, Optional, Tuple

import numpy as np

from .arrays import vector_like
from .link import DONE, EVALUATE, GO_ON, ITERATE, READY, Link
from .script import Script
from .settings import keywords_for

RECENT_POINTS, RECENT_BYTES = 32, 1 << 26
MOST_IGNORED_STOPS = 100


class Stop(BaseException):
    """The run has ended. `except Exception` lets it through."""


class Point(NamedTuple):
    x: np.ndarray
    f: float
    g: np.ndarray

    def is_at(self, x: np.ndarray) -> bool:
        return bool(self.x[0] == x[0] and (self.x == x).all())


class Driver:
    """A solver reports only x, so f and g are looked up among its recent evaluations. A point that
    it has not evaluated is evaluated for it, and its own next call there is then free."""

    def __init__(self, link: Link, n: int, abandon: Callable[[], NoReturn]) -> None:
        self.link, self.abandon = link, abandon
        self.f, self.x, self.g, self.has_bounds, self.bounds = link.share(n)
        self.recent: Deque[Point] = deque(maxlen=min(RECENT_POINTS, RECENT_BYTES // (16 * n) + 3))
        self.prepaid: Optional[Point] = None
        self.iterate: Optional[Point] = None  # the last, after the start
        self.stops = 0

    def tell(self, kind: bytes) -> None:
        if self.stops or self.link.ask(kind) != GO_ON:
            self.stops += 1
            if self.stops > MOST_IGNORED_STOPS:
                self.abandon()
            raise Stop

    def evaluate(self, x: np.ndarray) -> Point:
        self.x[:] = x
        self.tell(EVALUATE)
        self.recent.appendleft(Point(self.x.copy(), float(self.f[0]), self.g.copy()))
        return self.recent[0]

    def fg(self, given: Any) -> Tuple[float, np.ndarray]:
        x = vector_like(given, "the x for fg", self.x)
        prepaid, self.prepaid = self.prepaid, None
        point = prepaid if prepaid and prepaid.is_at(x) else self.evaluate(x)
        return point.f, point.g.copy()

    def report(self, given: Any, is_answer: bool = False) -> None:
        x = vector_like(given, "the x for report", self.x)
        if (is_answer or not self.iterate) and (self.iterate or self.start).is_at(x):
            return
        known = (*self.recent, self.iterate or self.start)
        point = next((each for each in known if each.is_at(x)), None)
        if not point:
            point = self.prepaid = self.evaluate(x)
        self.x[:], self.f[0], self.g[:] = self.iterate = point
        self.tell(ITERATE)

    def run(self, solve: Callable[..., Any], keywords: Dict[str, Any]) -> str:
        """Returns what the solver said of its ending."""
        if self.has_bounds[0]:
            keywords["bounds"] = self.bounds.T.copy()
        self.start = self.prepaid = self.evaluate(self.x)
        result = solve(self.fg, self.start.x.copy(), self.report, **keywords)
        if isinstance(result, np.ndarray) and result.shape == self.x.shape:
            result = {"x": result}
        if not isinstance(result, Mapping):
            return result if isinstance(result, str) else ""
        if "x" in result:
            self.report(result["x"], is_answer=True)
        return str(result.get("message", ""))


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
    driver = Driver(link, n, abandon)
    link.send(READY, n, *offered)
    order = link.receive()
    if order == GO_ON:
        try:
            link.send(DONE, driver.run(solve, keywords))
        except Stop:
            link.send(DONE)
    return order
