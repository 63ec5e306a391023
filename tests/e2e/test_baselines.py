"""The baselines, as the program runs them."""
import json

import h5py
import numpy as np
import pytest
from scipy.optimize import minimize, rosen, rosen_der

from conftest import BUILD

SOLVERS = ["lbfgsb", "liblbfgs", "lbfgspp", "nlopt", "gsl-cg"]


def require(solver):
    if not (BUILD / "plugins" / f"solver-{solver}.so").exists():
        pytest.skip(f"built without {solver}")


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_baseline_leaves_the_same_record_and_trace(secant, tmp_path, solver):
    require(solver)
    done = secant("solve", "DIXMAANE", "--method", solver, "--json", "--trace", "run.h5")
    record = json.loads(done.stdout)
    assert (record["status"], record["solver"], record["memory"]) == ("converged", solver, 5)
    with h5py.File(tmp_path / "run.h5") as results:
        (trace,) = (table[:] for table in results["traces"].values())
    assert trace["iteration"].tolist() == list(range(record["iterations"] + 1))
    assert (trace["f"][-1], trace["evaluations"][-1]) == (record["f"], record["evaluations"])
    assert trace["gnorm"][-1] <= 1e-5 * trace["gnorm"][0] < trace["gnorm"][:-1].min()
    assert np.isnan(trace["radius"]).all()


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_failing_baseline_prints_nothing_and_writes_no_file(secant, tmp_path, solver):
    require(solver)
    # Every step is lost in rounding, which L-BFGS-B would announce as an ascent direction.
    (tmp_path / "far.lua").write_text(
        "return { x0 = { 1e30 }, fg = function(x, g) g[1] = 1 return x[1] end }")
    done = secant("solve", "far.lua", "--method", solver, "--json", status=1)
    assert json.loads(done.stdout)["status"] == "line_search_failed"
    assert [path.name for path in tmp_path.iterdir()] == ["far.lua"]


def test_lbfgsb_takes_the_steps_that_it_takes_in_scipy(secant):
    require("lbfgsb")
    theirs = minimize(rosen, np.zeros(10), jac=rosen_der, method="L-BFGS-B",
                      options={"maxcor": 5, "maxiter": 25})
    ours = json.loads(secant("solve", "FLETCHCR", "--param", "N=10", "--method", "lbfgsb", "--set",
                             "max_iterations=25", "--json", status=1).stdout)
    assert (ours["iterations"], ours["evaluations"]) == (theirs.nit, theirs.nfev)
    assert ours["f"] == pytest.approx(theirs.fun, rel=1e-6)
