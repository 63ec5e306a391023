"""Files that cannot be written, and what killed writers leave behind."""
import fcntl
import os
import resource
import signal
import subprocess
import sys
import time

import pytest

from conftest import BUILD, PROGRAM, ROOT, SANITIZED

FLAGS = ["--save-state", "--save-point", "--trace"]
RUN = ["solve", "COSINE", "--param=N=2000"]
NO_PROCESS = 1 << 22


def limited(folder, size, *command, **options):
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, **options,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))


@pytest.mark.parametrize("flag", FLAGS)
def test_a_file_size_limit_gives_a_message_and_keeps_the_old_file(tmp_path, flag):
    (tmp_path / "kept").write_text("old")
    done = limited(tmp_path, 4096, PROGRAM, *RUN, flag, "kept")
    assert done.returncode == 1 and "converged" in done.stdout
    assert "kept" in done.stderr and ("ulimit -f" in done.stderr or "too large" in done.stderr)
    assert os.listdir(tmp_path) == ["kept"] and (tmp_path / "kept").read_text() == "old"


@pytest.mark.skipif(SANITIZED, reason="Python has no sanitizers preloaded")
def test_the_library_raises_no_signal_at_the_limit(tmp_path):
    script = """import secant, signal
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
secant.minimize(lambda x: (x @ x, 2 * x), [1] * 999, jac=True, keep_state=True).state.save("s")"""
    done = limited(tmp_path, 4096, sys.executable, "-Bc", script, env={
        **os.environ, "PYTHONPATH": ROOT / "python", "SECANT_LIBRARY": BUILD / "core/libsecant.so"})
    assert done.returncode == 1 and "(ulimit -f) is 4096" in done.stderr


@pytest.mark.parametrize("flag", FLAGS)
def test_a_save_clears_only_what_dead_writers_left(secant, tmp_path, flag):
    locked = f"s.{NO_PROCESS + 1}.partial"  # as by a process on another machine
    others = [locked, f"s.{os.getpid()}.partial", "s.backup.partial", f"s2.{NO_PROCESS}.partial",
              f"s.1.{NO_PROCESS}.partial"]
    (tmp_path / "to").mkdir()
    for name in *others, f"s.{NO_PROCESS}.partial":
        (tmp_path / "to" / name).touch()
    with open(tmp_path / "to" / locked, "w") as file:
        fcntl.lockf(file, fcntl.LOCK_EX)
        secant(*RUN, flag, "to/s")
    assert set(os.listdir(tmp_path / "to")) == {"s", *others}


def stopped_while_saving(folder):
    for _ in range(20):
        writer = subprocess.Popen([PROGRAM, "solve", "COSINE", "--param=N=300000", "--save-state=s",
                                   "--set=max_iterations=5"], cwd=folder, stdout=subprocess.DEVNULL)
        partial = folder / f"s.{writer.pid}.partial"
        while writer.poll() is None and not partial.exists():
            time.sleep(1e-4)
        writer.send_signal(signal.SIGSTOP)
        time.sleep(0.3)
        if partial.exists():
            return writer, partial
        writer.kill()
        writer.wait()
    pytest.fail("no save lasted long enough to be stopped")


@pytest.mark.parametrize("fate, n", [(signal.SIGCONT, 300000), (signal.SIGKILL, 2000)])
def test_a_live_save_is_left_alone_and_a_killed_one_is_cleared(secant, tmp_path, fate, n):
    writer, partial = stopped_while_saving(tmp_path)
    try:
        secant(*RUN, "--save-state=s")
        assert partial.exists()
    finally:
        writer.send_signal(fate)
        writer.wait()
    secant("solve", "COSINE", f"--param=N={n}", "--resume=s", "--save-state=s")
    assert os.listdir(tmp_path) == ["s"]
