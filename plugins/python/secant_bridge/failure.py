"""From an exception to a message of one line, with the place in the user's code."""
import traceback
from typing import Any, Callable, List

MOST_PLACES = 4


class Mistake(Exception):
    """The user's code broke its contract; there may be no line of it to blame."""


def defined_at(function: Any, otherwise: str) -> str:
    code = getattr(getattr(function, "func", function), "__code__", None)
    return f"{code.co_filename}:{code.co_firstlineno}" if code else otherwise


def explain(error: BaseException, is_users: Callable[[str], bool], last_call: str) -> str:
    """The user's innermost line comes first, then its callers."""
    frames = [(frame.f_code.co_filename, line)
              for frame, line in traceback.walk_tb(error.__traceback__)]
    places: List[str] = [f"{file}:{line}" for file, line in reversed(frames) if is_users(file)]
    text = " ".join(str(error).split())
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        places.insert(0, f"{error.filename}:{error.lineno}")
        text = error.msg
    if not isinstance(error, Mistake):
        text = type(error).__name__ + (": " if text else "") + text
    callers = ", ".join(places[1:MOST_PLACES])
    return f"{(places or [last_call])[0]}: {text}" + (f" (from {callers})" if callers else "")
