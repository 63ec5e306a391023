"""Tells the host of the files that the user's code loads, reads and writes."""
import gc
import io
import os
import site
import sys
import sysconfig
from contextlib import suppress
from types import FrameType
from typing import Any, Dict, Optional, Tuple

from .imports import after_import
from .link import USES, Link

LOADS, READS, WRITES, SPAWNS = range(4)  # secant_use
SPAWNING = {"subprocess.Popen", "os.system", "os.posix_spawn"}
EVENTS = {"open", "import", "os.mkdir", "os.remove", "os.rename", *SPAWNING}
SYSTEM = ("/dev/null", "/dev/urandom", "/etc/", "/proc/", "/sys/", "/usr/lib", "/usr/share/")


def stamp(path: str) -> Optional[Tuple[int, ...]]:
    with suppress(OSError):
        status = os.stat(path)
        return status.st_ino, status.st_size, status.st_ctime_ns
    return None


def within(path: Any, folder: Optional[int]) -> Any:
    """The path, where it is relative to an open folder."""
    if folder is not None and folder >= 0:
        with suppress(OSError):
            return os.path.join(os.readlink(f"/proc/self/fd/{folder}"), os.fsdecode(path))
    return path


class Watch:
    """Installed packages and the system's files are left out, as shared libraries are."""

    def __init__(self, link: Link, script: str) -> None:
        self.link, self.script, self.home = link, script, os.getcwd()
        self.folder = os.path.join(os.path.dirname(os.path.realpath(script)), "")
        libraries = [sysconfig.get_path("stdlib"), *site.getsitepackages(),
                     os.path.dirname(os.path.dirname(__file__))]
        libraries += [os.path.realpath(folder) for folder in libraries]
        self.libraries = tuple(os.path.join(folder, "") for folder in libraries)
        self.seen: Dict[Tuple[int, str], Optional[Tuple[int, ...]]] = {}  # stamps, in order of use
        self.active = False
        sys.addaudithook(self.on_event)
        after_import("h5py", audit_h5py)

    def is_users(self, path: str) -> bool:
        if path.startswith(self.libraries) or "-packages/" in path or not path.startswith("/"):
            return path == self.script
        return path.startswith(self.folder) or not path.startswith(SYSTEM)

    def is_library_starting(self, frame: Optional[FrameType]) -> bool:
        """What a package reads as it is imported, such as its settings, is its own affair."""
        while frame and not self.is_users(frame.f_code.co_filename):
            if frame.f_code.co_name == "<module>" and frame.f_globals.get("__spec__"):
                return True
            frame = frame.f_back
        return False

    def note(self, use: int, given: Any, caller: FrameType) -> None:
        if not isinstance(given, (str, bytes, os.PathLike)):  # a descriptor
            return
        whole = os.path.abspath(os.fsdecode(given))
        is_relative = use != LOADS and not os.path.isabs(given) and os.getcwd() == self.home
        path = os.fsdecode(given) if is_relative else whole
        if ((use, path) not in self.seen and (use == SPAWNS or self.is_users(whole))
                and not os.path.isdir(whole) and not self.is_library_starting(caller)):
            self.seen[use, path] = stamp(whole)
            self.link.send(USES, use, path)

    def on_import(self, path: Any, caller: FrameType) -> None:
        """Cached bytecode would hide an edit that was made within a second, so it is refused."""
        if isinstance(path, str) and "__pycache__" in path:
            if self.is_users(os.path.abspath(path)):
                raise PermissionError(path)
        else:
            self.note(LOADS, path, caller)

    def on_event(self, event: str, arguments: Tuple[Any, ...]) -> None:
        if event not in EVENTS or not self.active:
            return
        caller = sys._getframe().f_back or sys._getframe()
        if event == "import":  # it has a path only for a compiled module
            self.note(LOADS, arguments[1], caller)
        elif caller.f_code.co_filename.startswith("<frozen importlib"):
            self.on_import(arguments[0], caller)
        elif event == "open":
            path, mode, flags = arguments
            if mode or caller.f_globals.get("__name__") != "shutil":  # which opens folders so
                self.note(WRITES if flags & os.O_ACCMODE else READS, path, caller)
        elif event in SPAWNING:
            self.note(SPAWNS, "a command", caller)
        elif event == "os.remove":
            self.note(WRITES, within(*arguments), caller)
        elif event == "os.rename":
            for path, folder in zip(arguments[:2], arguments[2:]):
                self.note(WRITES, within(path, folder), caller)

    def repeat(self) -> None:
        for use, path in self.seen:
            self.link.send(USES, use, path)

    def has_changed(self) -> bool:
        written = {path for use, path in self.seen if use == WRITES}
        return any(stamp(os.path.join(self.home, path)) != before
                   for (use, path), before in self.seen.items()
                   if use in (LOADS, READS) and path not in written)

    def flush(self) -> None:
        """A run's process ends without closing the files that the user's code left open."""
        if any(use == WRITES for use, _ in self.seen):
            for each in gc.get_objects():
                if type(each) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
                    with suppress(OSError, ValueError):
                        each.flush()


def audit_h5py(h5py: Any) -> None:
    """h5py opens files in compiled code, so it is made to raise the event that `open` does."""
    start = h5py.File.__init__

    def audited(file: Any, name: Any, mode: Any = "r", *rest: Any, **more: Any) -> None:
        sys.audit("open", name, mode, os.O_RDONLY if mode == "r" else os.O_RDWR)
        start(file, name, mode, *rest, **more)

    h5py.File.__init__ = audited
