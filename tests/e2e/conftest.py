"""Fixtures for the tests that drive the built program as a user does."""
import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

import installing
from installing import ROOT

BUILD = Path(os.environ.get("SECANT_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "secant"
SANITIZED = bool(os.environ.get("SECANT_SANITIZED"))

os.environ["SECANT_PYTHON"] = sys.executable  # which has NumPy and SciPy

# Each takes more than about five seconds. So does any test that needs an installed copy.
SLOW_FILES = """archive ase beyond check drop_in_clients fits install messages mpi pairing paper pip
    python_problems python_solvers real regression regression_preconditioner report_compare
    report_latex report_page report_view scaffolds shards shared_machines sif_collection slurm
    stop_rules sweep_safety""".split()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.stem[len("test_"):] in SLOW_FILES or "installed" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def require_preloaded_sanitizers():
    """For a module that uses the binding."""
    if SANITIZED and "libasan" not in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("run instead by test_library.py, in a Python that has the sanitizers preloaded",
                    allow_module_level=True)


@pytest.fixture(scope="module")
def binding():
    """The Python package, on the library in the build tree."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SECANT_LIBRARY", str(BUILD / "core" / "libsecant.so"))
        patch.syspath_prepend(ROOT / "python")
        import secant
        yield secant


@pytest.fixture
def secant(tmp_path):
    """Runs the program in a scratch folder, and checks its exit status unless that is None."""
    def run(*arguments, status=0, env=None, cwd=tmp_path, timeout=300):
        done = subprocess.run([PROGRAM, *map(str, arguments)], cwd=cwd, capture_output=True,
                              text=True, timeout=timeout, env={**os.environ, **(env or {})})
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done
    return run


@pytest.fixture
def traced(secant, tmp_path):
    """Runs `secant solve`, and returns the trace."""
    def run(*arguments, status=0):
        secant("solve", *arguments, "--trace", "t.h5", status=status)
        with h5py.File(tmp_path / "t.h5") as results:
            (trace,) = results["traces"].values()
            return trace[:]
    return run


@pytest.fixture(scope="module")
def browser():
    import browsing  # needs Selenium, which not every Python that runs these tests has
    with browsing.chromium() as driver:
        yield driver


@pytest.fixture
def cutest():
    """The folder of CUTEst's files and reference values, which the project does not ship."""
    folder = Path(os.environ.get("SECANT_CUTEST", ROOT.parent / "shared" / "cutest"))
    if not folder.is_dir():
        pytest.skip("no CUTEst folder: set SECANT_CUTEST")
    return folder


@pytest.fixture
def collection(cutest, tmp_path):
    """A folder of CUTEst's SIF files to solve, and the names of those that it lacks.

    Six diffraction fits take far longer than the rest together, so they run only on request.
    """
    folder, left_out = tmp_path / "sif", []
    folder.mkdir()
    for file in sorted((cutest / "sif").glob("*.SIF")):
        if file.name.startswith(("DMN", "DIAMON")) and not os.environ.get("SECANT_SLOW_TESTS"):
            left_out.append(file.stem)
        else:
            (folder / file.name).symlink_to(file.resolve())
    return folder, left_out


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """Gives the folder of that name, which `make` fills once for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        base = base.parent

    def folder_made_by(name, make):
        folder, done = base / name, base / f"{name}.done"
        with open(base / f"{name}.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                make(folder)
                done.touch()
        return folder
    return folder_made_by


@pytest.fixture(scope="session")
def repository(made_once):
    """A git repository of the checkout as it is now."""
    return made_once("secant.git", lambda folder: installing.snapshot(ROOT, folder))


@pytest.fixture(scope="session")
def installed(made_once, repository):
    """A copy installed from a clone's tarball, which is then deleted with its build tree.

    Under the sanitizers, or to save time with SECANT_REUSE_BUILD=1, it comes from BUILD instead.
    """
    def install(folder):
        if SANITIZED or os.environ.get("SECANT_REUSE_BUILD"):
            installing.install_from_build(BUILD, folder)
        else:
            installing.install_from_tarball(repository, folder)
    return installing.Installation(made_once("installed", install) / "prefix")
