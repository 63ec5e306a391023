"""The progress of `secant solve`. tests/tools/test_progress.c has its pace."""
import json
import os
import pty
import subprocess
import termios
from fcntl import ioctl
from struct import pack

import pytest

from conftest import PROGRAM

SMALL = ["FLETCHCR", "--param", "N=10"]


def untimed(done):
    return {key: value for key, value in json.loads(done.stdout).items() if "seconds" not in key}


@pytest.mark.parametrize("run", [SMALL, ["TORSION"], [*SMALL, "--method=lbfgsb"],
                                 [*SMALL, "--set=max_seconds=1000"]], ids=lambda run: run[-1])
def test_lines_give_the_traces_rows_and_leave_the_record_alone(secant, traced, run):
    quiet = secant("solve", *run, "--json", "--progress=off")
    shown = secant("solve", *run, "--json", "--progress=0")
    assert quiet.stderr == "" and untimed(shown) == untimed(quiet)
    assert [line.split(" and ")[0] for line in shown.stderr.splitlines()] == [
        f"iteration {row['iteration']}: f = {row['f']:.9g}, gradient norm {row['gnorm']:.3g}, "
        f"after {row['evaluations']} evaluations" for row in traced(*run)]


def test_only_a_long_solve_shows_progress_unasked(secant, tmp_path):
    assert secant("solve", *SMALL).stderr == ""
    (tmp_path / "slow.py").write_text("""import time
waits = [3.2]
def fg(x):
    time.sleep(waits.pop() if waits else 0)
    return x @ x, 2 * x
def problem():
    return {"x0": [1.0], "fg": fg}
""")
    done = secant("solve", "slow.py", "--json")
    assert done.stderr.startswith("iteration 0: f = 1, gradient norm 2, after 1 evaluations and ")
    assert untimed(done)["status"] == "converged"


def on_a_terminal(columns, *flags):
    reader, terminal = pty.openpty()
    ioctl(terminal, termios.TIOCSWINSZ, pack("4H", 24, columns, 0, 0))
    subprocess.run([PROGRAM, "solve", *SMALL, "--set=max_iterations=3", *flags], stdout=terminal,
                   stderr=terminal, env={**os.environ, "TERM": "xterm"}, timeout=300)
    os.close(terminal)
    shown = b""
    with open(reader, "rb", buffering=0) as screen, pytest.raises(OSError):  # EIO ends a terminal
        while chunk := screen.read(1 << 16):
            shown += chunk
    return shown.decode()


@pytest.mark.parametrize("columns", [30, 80, 120])
def test_a_terminal_gets_one_line_that_fits_and_is_erased(columns):
    *lines, erased, record = on_a_terminal(columns, "--progress=0").split("\033[K")
    assert [line.split(":")[0] for line in lines] == [f"\riteration {i}" for i in range(4)]
    assert all(len(line[1:]) < columns and line.endswith(" s") == (columns > 30) for line in lines)
    assert erased == "\r" and record.startswith("problem ")


def test_a_short_solve_leaves_a_terminal_alone():
    shown = on_a_terminal(80)
    assert shown.startswith("problem ") and "\033" not in shown


@pytest.mark.parametrize("value", ["-1", "nan", "often", ""])
def test_a_bad_interval_is_refused(secant, value):
    assert "--progress takes" in secant("solve", *SMALL, f"--progress={value}", status=2).stderr
