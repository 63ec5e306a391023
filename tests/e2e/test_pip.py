"""Each way of installing with pip, in a new virtual environment, once the source is gone."""
import shutil
import sys

import pytest

from conftest import ROOT, SANITIZED
from installing import call, code_block
from python_writing import problem

if SANITIZED:
    pytest.skip("makes its own builds, which are not sanitized", allow_module_level=True)

# The tests reach no network, so the build tools and NumPy are the system's.
OFFLINE = ["--no-index", "--no-build-isolation", "--config-settings=setup-args=-Doptimization=0"]
MORE = f"""
import pathlib, sys
assert result.success and secant.__file__.startswith(sys.prefix)
assert "{ROOT}" not in pathlib.Path("/proc/self/maps").read_text()
for name in "p.py", "d.csv":
    found = secant.problem(name, **({{"storage": "dense"}} if name == "d.csv" else {{}}))
    assert secant.minimize(found, found.x0, jac=True, init="init.lua").fun < 1e-8
"""


@pytest.mark.parametrize("way", ["checkout", "git URL", "wheel"])
def test_the_readmes_example_runs(repository, tmp_path, way):
    call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    python, source = tmp_path / "venv/bin/python", tmp_path / "source"
    call("git", "clone", repository.as_uri(), source)
    what = source if way != "git URL" else "git+" + repository.as_uri()
    if way == "wheel":
        call(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--no-deps", source, cwd=tmp_path)
        (what,) = tmp_path.glob("secant-*.whl")
    call(python, "-m", "pip", "install", *OFFLINE, what)
    shutil.rmtree(source)

    (package,) = tmp_path.glob("venv/lib/*/site-packages/secant")
    assert ({path.name for path in package.glob("*.py")}
            == {path.name for path in (ROOT / "python/secant").glob("*.py")})
    problem(tmp_path / "p.py")
    (tmp_path / "d.csv").write_text("a,y\n1,3\n2,5\n4,9\n")
    shutil.copy(ROOT / "experiments/gallery/paper/init.lua", tmp_path)
    (tmp_path / "example.py").write_text(code_block("README.md", "python") + MORE)
    call(python, "example.py", cwd=tmp_path)
