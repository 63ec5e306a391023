"""What a shared machine does to a process: it suspends it, and limits its address space."""
import os
import resource
import signal
import subprocess
import time

import pytest

from conftest import PROGRAM, SANITIZED
from sweeping import Gate, config, records, started

LIMIT = 2


def test_suspended_time_counts_towards_no_limit(tmp_path):
    """A sweep, a single solve and the loading of a config, all at once."""
    folders = [tmp_path / name for name in ("sweep", "solve", "load")]
    gates = [folder.mkdir() or Gate(folder) for folder in folders]
    sweep = config(folders[0], '{ "gate.lua" }', '{ "best" }',
                   f"stop = {{ max_seconds = {LIMIT} }}, limits = {{ idle_seconds = {LIMIT} }}")
    slow = config(folders[2], before='dofile("gate.lua").fg({ 0, 0, 0 }, {})')
    with started(folders[0], "run", sweep, "-o", "out") as first, \
            started(folders[1], "solve", "gate.lua", "--set", f"max_seconds={LIMIT}") as second, \
            started(folders[2], "run", slow, "--dry-run",
                    env={**os.environ, "SECANT_CONFIG_SECONDS": str(LIMIT)}) as third:
        stopped = []
        for gate, process in zip(gates, (first, second, third)):
            for pid in {gate.wait(), process.pid}:
                os.kill(pid, signal.SIGSTOP)
                stopped.append(pid)
        time.sleep(LIMIT + 1.5)
        for gate in gates:
            gate.open()
        for pid in stopped:
            os.kill(pid, signal.SIGCONT)
        assert [process.wait(60) for process in (first, second, third)] == [0, 0, 0]
    (run,) = records(folders[0] / "out")
    assert run["status"] == "converged" and run["seconds"] < LIMIT


def under_limit(folder, kind, kibibytes, *arguments):
    return subprocess.run([PROGRAM, *arguments], cwd=folder, capture_output=True, text=True,
                          preexec_fn=lambda: resource.setrlimit(kind, (kibibytes << 10,) * 2),
                          env={**os.environ, "OPENBLAS_NUM_THREADS": "8"}, timeout=60)


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need more address space than the limit")
@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
@pytest.mark.parametrize("arguments", [
    "DIXMAANE --method lbfgsb", "DIXMAANE --set init=mine.lua", "data.csv --param storage=dense"])
def test_openblas_starts_or_fails_at_once(tmp_path, kind, arguments):
    (tmp_path / "data.csv").write_text("".join(f"{i},{i % 7},{i % 3}.5\n" for i in range(3000)))
    (tmp_path / "mine.lua").write_text("""local linalg = require("linalg")
        return function(p)
          local z = linalg.eigenvalues({ { p[1].yy } }, { { p[1].sy } })[1]
          return z, z
        end""")
    small, enough = (under_limit(tmp_path, kind, kibibytes, "solve", *arguments.split())
                     for kibibytes in (125_000, 300_000))
    assert small.returncode != 0 and "OpenBLAS needs 128 MiB" in small.stderr
    assert enough.returncode == 0, enough.stderr
    assert under_limit(tmp_path, kind, 250_000, "solve", *arguments.split()).returncode in (0, 2)
