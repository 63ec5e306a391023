"""Writing configs, starting sweeps and reading their results, for the tests of sweeps."""
import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import h5py

from conftest import BUILD, PROGRAM

UNRULY = BUILD / "tests" / "sweep" / "unruly.so"
PROBLEMS = '{ { "ARWHEAD", N = 20 }, { "COSINE", N = 30 }, { "DQRTIC", N = 10 } }'
METHODS = 'grid { init = { "option1", "option4" }, memory = { 3, 5 } }'
RUNS = 12
INIT = "return function(p) local z = p[1].yy / p[1].sy; return z, %s * z end\n"
QUADRATIC = """return { x0 = { 1, 2, 3 }, fg = function(x, g)
  %s
  local f = 0
  for i = 1, 3 do g[i] = x[i] / i; f = f + x[i] * g[i] / 2 end
  return f
end }
"""
DATA_READER = """local k = io.lines(%s, "n")()
return { x0 = { 0, 0 }, fg = function(x, g)
  g[1], g[2] = 2 * (x[1] - k), 20 * x[2]
  return (x[1] - k) ^ 2 + 10 * x[2] ^ 2
end }
"""


def config(folder, problems=PROBLEMS, methods=METHODS, rest="", before="", name="c.lua"):
    path = folder / name
    path.write_text(f"{before}\nreturn {{ problems = {problems}, methods = {methods}, {rest} }}\n")
    return path


def made(done):
    """How many runs a command said that it had to make."""
    return int(re.search(r"(\d+) runs? to make", done.stderr)[1])


def said(done):
    """What a command printed, on one line."""
    return " ".join(done.stdout.split())


def records(folder):
    with h5py.File(folder / "results.h5") as results:
        table = results["runs"][:]
    return [{key: value.decode() if isinstance(value, bytes) else value
             for key, value in zip(table.dtype.names, row.item())} for row in table]


def trace(folder, record):
    with h5py.File(folder / "results.h5") as results:
        return results["traces"][record["id"]][:]


def contents(folder):
    """Every record and trace, bit for bit, times apart."""
    def columns(table):
        return {name: table[name].tobytes() for name in table.dtype.names
                if not name.endswith("seconds") or name == "max_seconds"}
    with h5py.File(folder / "results.h5") as results:
        return columns(results["runs"][:]), {
            name: columns(table[:]) for name, table in results["traces"].items()}


@contextmanager
def started(folder, *arguments, **options):
    with subprocess.Popen([PROGRAM, *map(str, arguments)], cwd=folder, text=True,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=60, pause=0.02):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Gate:
    """A problem whose runs wait until it is opened, so that a sweep can be caught midway."""

    def __init__(self, folder):
        self.arrived, self.opened = folder / "arrived", folder / "opened"
        (folder / "gate.lua").write_text(QUADRATIC % f"""
          if not os.rename([[{self.opened}]], [[{self.opened}]]) then
            os.execute([[echo $PPID > '{self.arrived}.new'; mv '{self.arrived}'.new '{self.arrived}'
              while [ ! -e '{self.opened}' ] && kill -0 $PPID; do sleep 0.05; done 2>/dev/null]])
          end""")

    def wait(self):
        """Gives the process id of the worker that waits."""
        wait_until(self.arrived.exists)
        return int(self.arrived.read_text())

    def open(self):
        self.opened.touch()
