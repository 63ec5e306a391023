"""The user's file, as a module."""
import importlib
import os
import sys
from contextlib import contextmanager
from types import ModuleType
from typing import Any, Callable, Iterator, Optional

from .failure import Mistake, defined_at
from .seeds import Seeds
from .watch import LOADS, Watch, stamp


class Script:
    def __init__(self, watch: Watch) -> None:
        self.watch, self.path = watch, watch.script
        self.module: Optional[ModuleType] = None
        self.stamp = stamp(self.path)
        self.last_call = self.path  # the place to blame for what a function returns
        self.seeds = Seeds()

    def is_current(self) -> bool:
        return bool(self.module) and stamp(self.path) == self.stamp and not self.watch.has_changed()

    def forget(self) -> None:
        """Installed packages stay imported."""
        loaded = {self.path, *(path for use, path in self.watch.seen if use == LOADS)}
        for name, module in list(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__")
            if isinstance(file, str) and file.endswith(".py") and os.path.abspath(file) in loaded:
                del sys.modules[name]
        self.module = None
        self.watch.seen.clear()
        importlib.invalidate_caches()
        os.chdir(self.watch.home)

    def load(self) -> None:
        """As `import` would, so `if __name__ == "__main__"` is false."""
        self.forget()
        self.stamp, self.last_call = stamp(self.path), self.path
        name = os.path.splitext(os.path.basename(self.path))[0]
        module = ModuleType(name if name not in sys.modules else "secant_" + name)
        module.__file__ = self.path
        sys.modules[module.__name__] = module
        with open(self.path, "rb") as file:
            code = compile(decode_wide(file.read()), self.path, "exec", dont_inherit=True)
        self.seeds.start_loading()
        self.watch.active = True
        exec(code, module.__dict__)
        self.seeds.end_loading()
        self.module = module

    def function(self, name: str, parameters: str) -> Callable[..., Any]:
        found: Any = getattr(self.module, name, None)
        if not callable(found):
            raise Mistake(f"the file must define {name}({parameters})")
        self.blame(found)
        return found

    def blame(self, function: Any) -> None:
        self.last_call = defined_at(function, self.path)

    @contextmanager
    def aside(self, function: Any) -> Iterator[None]:
        """Blames it for a mistake within the block, and for no later one."""
        before = self.last_call
        self.blame(function)
        yield
        self.last_call = before


def decode_wide(source: bytes) -> bytes:
    """Python itself cannot read the UTF-16 that some editors on Windows save."""
    return source.decode("utf-16").encode() if source[:2] in (b"\xff\xfe", b"\xfe\xff") else source
