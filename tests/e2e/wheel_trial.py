"""Installs a wheel for each Python, which must have pip and SciPy, and uses it in a scratch folder.

    wheel_trial.py WHEEL PYTHON...
"""
import shutil
import sys
import tempfile
from pathlib import Path

from installing import ROOT, call, clean_environment, code_block
from python_writing import problem

# What follows the README's example: the parts that need other libraries, and a Python problem.
MORE = f"""
import importlib.metadata, os, pathlib, platform, sys
assert result.success and abs(result.x - 1).max() < 1e-4 and abs(boxed.x[0] - 0.5) < 1e-9
assert secant.__file__.startswith(sys.prefix)
assert secant.__version__ == importlib.metadata.version("secant")

for name in "p.py", "d.csv":
    found = secant.problem(name, **({{"storage": "dense"}} if name == "d.csv" else {{}}))
    assert secant.minimize(found, found.x0, jac=True, init="init.lua").fun < 1e-8
for choice in {{"update": "broyden.lua"}}, {{"method": "lbfgsb"}}, {{"method": "liblbfgs"}}:
    assert secant.minimize(rosen, [-1.2, 1], jac=rosen_der, **choice).fun < 1e-5

large, threads = secant.problem("COSINE", N=100000), len(os.listdir("/proc/self/task"))
secant.minimize(large, large.x0, jac=True, threads=2, max_iterations=3)
assert len(os.listdir("/proc/self/task")) > threads

assert "{ROOT}/" not in pathlib.Path("/proc/self/maps").read_text().replace(sys.base_prefix, "")
print("Secant", secant.__version__, "works on Python", platform.python_version())
"""


def install(wheel, python, folder):
    """Returns the Python of a new virtual environment. No index is reached, so SciPy is its own."""
    call(python, "-m", "venv", "--system-site-packages", "--without-pip", folder / "venv")
    call(folder / "venv/bin/python", "-m", "pip", "install", "--no-index", "--no-compile", wheel)
    return folder / "venv/bin/python"


def use(python, folder):
    problem(folder / "p.py")
    (folder / "d.csv").write_text("a,y\n1,3\n2,5\n4,9\n")
    for script in "paper/init.lua", "broyden.lua":  # the second needs linalg
        shutil.copy(ROOT / "experiments/gallery" / script, folder)
    (folder / "example.py").write_text(code_block("README.md", "python") + MORE)
    # With one thread of OpenBLAS's, any new thread is OpenMP's.
    env = {**clean_environment(), "OPENBLAS_NUM_THREADS": "1"}
    return call(python, "example.py", cwd=folder, env=env).stdout.splitlines()[-1]


if __name__ == "__main__":
    for interpreter in sys.argv[2:]:
        with tempfile.TemporaryDirectory() as scratch:
            print(use(install(sys.argv[1], interpreter, Path(scratch)), Path(scratch)))
