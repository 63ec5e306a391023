"""A secant_method, from Python's options."""
import os
import sys
from contextlib import contextmanager
from ctypes import c_char_p
from typing import Any, Dict, Iterator, Optional

import numpy as np

from ._library import Error, checked, library


def as_text(value: Any) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    text = os.fsencode(value if isinstance(value, (bytes, os.PathLike)) else str(value))
    if b"\0" in text:
        raise ValueError(f"{value!r} holds a null character")
    return text


def setting_text(key: str, value: Any) -> bytes:
    """Commas part the rules of `pairs`, so those within a path are escaped."""
    if key.lower() != "pairs" or isinstance(value, (str, bytes)):
        return as_text(value)
    rules = value if isinstance(value, (list, tuple)) else [value]
    return b",".join(as_text(rule).replace(b",", b"\\,") for rule in rules)


def lend_interpreter(name: Any) -> None:
    """A Python file runs in the interpreter that names it, unless the user has chosen another."""
    if name is not None and as_text(name).lower().endswith(b".py"):
        os.environ.setdefault("SECANT_PYTHON", sys.executable)


@contextmanager
def open_registry(plugin_path: Any) -> Iterator[int]:
    """Each solve has its own, so solves can nest and run on several threads."""
    paths = [plugin_path] if isinstance(plugin_path, (str, bytes, os.PathLike)) else [*plugin_path]
    path_list, error = (c_char_p * (len(paths) + 1))(*map(as_text, paths)), Error()
    registry = checked(library.secant_registry_create(path_list, error), error)
    try:
        yield registry
    finally:
        library.secant_registry_destroy(registry)


@contextmanager
def open_method(registry: int, name: Optional[str], settings: Dict[str, Any]) -> Iterator[int]:
    lend_interpreter(settings.get("solver"))
    error, start = Error(), None if name is None else as_text(name)
    method = checked(library.secant_method_create(registry, start, error), error)
    try:
        for key, value in settings.items():
            text = setting_text(key, value)
            checked(library.secant_method_set(method, as_text(key), text, error) == 0, error)
        yield method
    finally:
        library.secant_method_destroy(method)
