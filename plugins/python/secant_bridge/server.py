"""Imports the user's file once, and gives each run a forked copy, so no run changes the next."""
import faulthandler
import importlib
import json
import mmap
import os
import sys
import warnings
from contextlib import contextmanager, suppress
from typing import Iterator, List, NoReturn, Set

from .failure import explain
from .link import BEGIN, ENDED, FACT, FAILURE, PROCESS, QUIT, READY, Link
from .problem import serve_problem
from .script import Script
from .settings import describe
from .solver import serve_solver
from .watch import Watch

NOTE_BYTES = 1 << 22


def has_threads() -> bool:
    """A fork would lose them, and with them libraries such as JAX and CUDA."""
    return len(os.listdir("/proc/self/task")) > 1


class Server:
    def __init__(self, link: Link, path: str) -> None:
        self.link, self.watch = link, Watch(link, path)
        self.script = Script(self.watch)
        self.note = mmap.mmap(-1, NOTE_BYTES)  # from a run: the packages that it imported
        self.has_quit = False

    @contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self.link.send(FAILURE, explain(error, self.watch.is_users, self.script.last_call))

    def finish(self) -> None:
        """The host reads this process's memory before it lets it go."""
        self.watch.flush()
        if not self.has_quit:
            self.link.wait_for(QUIT)

    def abandon(self) -> NoReturn:
        self.watch.flush()
        os._exit(1)

    def run(self, role: str, n: str, memory: str, seed: str, *texts: str) -> None:
        settings = dict(zip(texts[::2], texts[1::2]))
        with self.reporting():
            self.script.seeds.start_run(int(seed))
            self.has_quit = QUIT == (
                serve_problem(self.link, self.script, settings) if role == "problem" else
                serve_solver(self.link, self.script, settings, int(n), int(memory), self.abandon))
        self.finish()

    def leave_note(self, known: Set[str]) -> None:
        names = [name for name, module in list(sys.modules.items()) if name not in known
                 and not self.watch.is_users(str(getattr(module, "__file__", self.script.path)))]
        if names:
            self.note[:] = json.dumps([names, dict(os.environ)]).encode().ljust(NOTE_BYTES, b"\0")

    def import_noted(self) -> None:
        """For packages that are imported within a function, as that function imported them."""
        if not self.note[0]:
            return
        names, environment = json.loads(self.note[:].rstrip(b"\0"))
        self.note[0], before = 0, dict(os.environ)
        os.environ.update(environment)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for name in names:
                with suppress(Exception):
                    importlib.import_module(name)
        os.environ.clear()
        os.environ.update(before)

    def run_forked(self, request: List[str]) -> int:
        self.watch.flush()
        child = os.fork()
        if child:
            return os.waitpid(child, 0)[1]
        try:
            self.link.send(PROCESS, os.getpid())
            known = set(sys.modules)
            self.run(*request)
            self.leave_note(known)
            if "multiprocessing" in sys.modules:
                for process in sys.modules["multiprocessing"].active_children():
                    process.kill()
        finally:
            os._exit(0)

    def prepare(self) -> None:
        self.import_noted()
        with self.reporting():
            if self.script.is_current():
                self.watch.active = True
                self.watch.repeat()
            else:
                self.script.load()

    def answer(self, request: List[str]) -> int:
        """Returns the status of the process that made the run."""
        if request[0].startswith("describe"):
            with self.reporting():
                name = request[0].split()[1]
                for fact in describe(self.script.path, name, 3 if name == "solve" else 0):
                    self.link.send(FACT, *fact)
                self.link.send(READY)
            self.finish()
            return 0
        self.prepare()
        if not self.script.module:
            self.finish()
        elif has_threads():
            self.run(*request)
            self.script.forget()
        else:
            return self.run_forked(request)
        return 0


def serve(socket: int, memory: int, file: str) -> NoReturn:
    server = Server(Link(socket, memory), os.path.abspath(file))
    sys.path[0], sys.argv = os.path.dirname(server.watch.folder), [file]
    sys.stdout = sys.stderr
    getattr(sys.stderr, "reconfigure")(write_through=True)
    faulthandler.enable()
    while True:
        request = server.link.wait_for(BEGIN)
        server.link.send(PROCESS, os.getpid())
        server.has_quit = False
        status = server.answer(request)
        server.watch.active = False
        server.link.send(ENDED, status)
