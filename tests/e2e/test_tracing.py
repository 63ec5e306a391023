"""The eigenvalues that only a trace needs: they thin out, and change no result."""
import json

import numpy as np
import pytest

from plugin_making import lua_file
from sweeping import config, records, trace

STEPS = "--set=max_iterations=100", "--set=gtol=0", "--set=preconditioner=none"


@pytest.mark.parametrize("arguments, stride", [
    ("NONDQUAR --param=N=20 --set=memory=32", 1), ("NONDQUAR --param=N=20 --set=memory=33", 28),
    ("NONDQUAR --param=N=3000 --set=memory=6", 1), ("NONDQUAR --param=N=3000 --set=memory=16", 7),
    ("NONDQUAR --param=N=1000 --set=memory=16 --set=init=option4", 7),
    ("TORSION --param=N=60 --set=memory=16", 7),
    ("NONDQUAR --param=N=20 --set=memory=8 --set=trace_eigenvalues_every=7", 7)])
def test_they_thin_out_with_the_work(traced, arguments, stride):
    thin, every, needed = (traced(*arguments.split(), *STEPS, *more, status=None)[1:] for more in (
        [], ["--set=trace_eigenvalues_every=1"], ["--set=trace_eigenvalues=false"]))
    for column in "f", "evaluations", "radius", "zeta":
        np.testing.assert_equal(thin[column], every[column])
        np.testing.assert_equal(thin[column], needed[column])
    found = np.isfinite(thin["lambda_max"])
    np.testing.assert_equal(thin["lambda_max"][found], every["lambda_max"][found])
    optional = (thin["pairs"] == thin["pairs"].max()) & np.isnan(needed["lambda_max"])
    assert optional.sum() > 30 and np.isfinite(every["lambda_max"]).all()
    np.testing.assert_equal(found[optional], thin["iteration"][optional] % stride == 0)


# Every step is cut, so after the first only the trace calls it. Its sleeps add up to more than
# max_seconds and the second of grace after which a run is killed.
SLEEPER = """return { lean = true, eigenvalues = function(lambda, run)
  if run.iteration > 1 then os.execute("sleep 0.16") end
  return lambda
end }"""
SETTINGS = {"max_seconds": 0.5, "max_iterations": 12, "subproblem.after": 0,
            "subproblem.most_pairs": 0}


def test_their_time_does_not_end_a_solve(secant, tmp_path):
    done = secant("solve", "NONDQUAR", "--param=N=20", "--trace=t.h5", "--json",
                  f"--set=eigenvalues={lua_file(tmp_path, SLEEPER)}",
                  *(f"--set={key}={value}" for key, value in SETTINGS.items()), status=1)
    assert json.loads(done.stdout)["status"] == "max_iterations"


def test_their_time_does_not_end_a_run_of_a_sweep(secant, tmp_path):
    settings = ", ".join(f'["{key}"] = {value}' for key, value in SETTINGS.items())
    method = f'{{ {{ "best", eigenvalues = "{lua_file(tmp_path, SLEEPER)}", {settings} }} }}'
    secant("run", config(tmp_path, '{ { "NONDQUAR", N = 20 } }', method), "--out", ".")
    (run,) = records(tmp_path)
    assert run["status"] == "max_iterations"
    assert np.isfinite(trace(tmp_path, run)["lambda_max"][2:]).sum() == 11
