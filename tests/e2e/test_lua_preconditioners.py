"""Preconditioners in Lua: as plugins, and as what a problem gives."""
import json
import sys

import numpy as np
import pytest
from scipy.optimize import minimize

from chains import FORMS, LOAD, M, N, objective, plugin, problem, solved
from conftest import BUILD, ROOT, SANITIZED
from launching import launch

MINE, GIVEN, NONE = (("--set", f"preconditioner={name}") for name in ("m.lua", "given", "none"))
PLAIN_STOP = "--set", "stop_rule=relative"  # which takes no evaluations of its own
BOXES = pytest.mark.parametrize("upper", [None, 8], ids=["free", "bounded"])


def box(upper):
    return f"upper = {upper}," if upper else ""


def least(upper=None):
    return minimize(objective, np.zeros(N), jac=True, method="L-BFGS-B", bounds=[(None, upper)] * N,
                    options={"ftol": 0, "gtol": 1e-9}).fun


@BOXES
def test_each_form_finds_the_minimum_sooner_as_a_plugin_and_from_the_problem(secant, tmp_path,
                                                                             upper):
    plain = solved(secant, problem(tmp_path, box(upper)), *NONE, *PLAIN_STOP)
    assert (plain["solves"], plain["own_preconditioner"]) == (0, False)
    for form, value in FORMS.items():
        plugin(tmp_path, value)
        chain = problem(tmp_path, f"{box(upper)} preconditioner = {value}")
        for flags in MINE, GIVEN:
            run = solved(secant, chain, *flags, *PLAIN_STOP)
            assert run["f"] == pytest.approx(least(upper), rel=1e-8), form
            assert run["solves"] > 0 and run["own_preconditioner"] == (flags is GIVEN), form
            if not upper or form in ("matrix", "changing"):  # which are factored on the free ones
                assert run["evaluations"] < 0.6 * plain["evaluations"], form


def test_the_forms_of_one_m_take_the_same_steps(secant, traced, tmp_path):
    flags = problem(tmp_path), *MINE, "--method", "paper"
    plugin(tmp_path, FORMS["factor"])
    expected = traced(*flags)["f"][:8]
    assert len(set(expected)) > 3
    for value in FORMS["solve"], FORMS["both"], FORMS["matrix"], "rows", "rows(zeros)":
        plugin(tmp_path, value)
        assert traced(*flags)["f"][:8] == pytest.approx(expected, rel=1e-8), value


@pytest.mark.parametrize("field, jacobians", [
    ("hessian = curved", False), ("hessian = rows(zeros)", False), ("jacobian = jacobian", True)])
def test_best_takes_a_problems_hessian_or_jacobian(secant, tmp_path, field, jacobians):
    chain = problem(tmp_path, field)
    run = solved(secant, chain, *PLAIN_STOP)
    assert run["f"] == pytest.approx(least(), rel=1e-8)
    assert run["own_preconditioner"] and (run["jacobians"] > 0) == jacobians
    assert run["evaluations"] < 0.6 * solved(secant, chain, *NONE, *PLAIN_STOP)["evaluations"]
    assert field.split()[0] in secant("list", chain).stdout.partition("gives")[2]
    secant("check", chain)


@pytest.mark.parametrize("fields", [
    "hessian = { 1, 2 }", "jacobian = function() end", "preconditioner = 'none'",
    "hessian = rows, hessp = function(x, v) return rows(x) and multiply(x, v) end",
    "jacobian = R.solve, helper = function() return R end"])
def test_a_field_that_a_problem_keeps_for_itself_is_left_alone(secant, tmp_path, fields):
    assert not solved(secant, problem(tmp_path, fields))["own_preconditioner"]


SWITCHING = """{ matrix = curved, prepare = function(point, run)
  run.state.calls = (run.state.calls or 0) + 1
  return { active = run.state.calls % 5 ~= 3 }
end }"""


@BOXES
@pytest.mark.parametrize("value", [*FORMS.values(), SWITCHING], ids=[*FORMS, "switching"])
def test_a_resumed_run_is_the_whole_run(secant, tmp_path, value, upper):
    flags = problem(tmp_path, box(upper)), "--set", f"preconditioner={plugin(tmp_path, value)}"
    whole = solved(secant, *flags)
    secant("solve", *flags, "--set", "max_iterations=4", "--save-state", "s", status=1)
    resumed = solved(secant, *flags, "--resume", "s")
    assert [resumed[key] for key in ("f", "gnorm", "evaluations")] == [
        whole[key] for key in ("f", "gnorm", "evaluations")]


def test_a_file_for_use_shares_its_variables_with_its_preconditioner(secant, traced, tmp_path):
    plugin(tmp_path, "function(x, v, run) run.state.solves = (run.state.solves or 0) + 1 "
           "return solve(x, v) end", beside="""init = function(pairs, run)
             run.trace("seen", run.state.solves)
             return run.call("bb", pairs) end""")
    trace = traced(problem(tmp_path), "--set", "use=m.lua")
    assert trace["f"][-1] == pytest.approx(least(), rel=1e-8)
    assert trace["seen"][3] < trace["seen"][-1] <= trace["counted_solves"][-1]
    assert "init, preconditioner" in secant("list", "m.lua").stdout
    secant("check", "m.lua")


def test_prepare_pays_for_its_evaluations_and_may_propose_a_point(secant, traced, tmp_path):
    plugin(tmp_path, """{ solve = solve, prepare = function(point)
      if point.evaluations > 1 then return end
      local f, g = point.evaluate(point.x)
      assert(f == point.f and g[2] == point.g[2])
      local step = solve(point.x, g)
      return { proposal = each(g, 1, #g, function(i) return -step[i] end), zeta = 1 }
    end }""")
    first = traced(problem(tmp_path), *MINE)[1]
    newton = np.linalg.solve(M, LOAD)
    assert (first["evaluations"], first["f"]) == (3, pytest.approx(objective(newton)[0]))


def test_a_plugin_builds_on_what_the_problem_gives(secant, tmp_path):
    chain = problem(tmp_path, "hessian = curved")
    plugin(tmp_path, "function(x, run) return run.given.matrix(x) end")
    mine, given = solved(secant, chain, *MINE), solved(secant, chain, *GIVEN)
    assert mine["own_preconditioner"] and mine["f"] == pytest.approx(given["f"], rel=1e-9)


def test_a_factor_that_changes_must_be_released(secant, tmp_path):
    changing = """{ factor = R, prepare = function(point)
      if not point.trial then return end
      %s
      d[1] = d[1] * 1.01
      return { changed = %s }
    end }"""
    plugin(tmp_path, changing % ("point.release()", "true"))
    assert solved(secant, problem(tmp_path), *MINE)["f"] == pytest.approx(least(), rel=1e-8)
    plugin(tmp_path, changing % ("", "true"))
    assert "point.release()" in solved(secant, "chain.lua", *MINE, status=1)["message"]
    plugin(tmp_path, changing % ("", "false"))
    assert "released before it changes" in secant("check", "m.lua", status=1).stdout


SCALED = "function(x, v) return each(v, 1, #v, function(i) return %s end) end"
EDITED = "function(x) local M = rows(x) %s return M end"


@pytest.mark.parametrize("value, words", [
    (SCALED % "-v[i]", "positive definite"), (SCALED % "0 / 0", "finite"),
    ("function(x, v) return { 1 } end", f"must have {N} entries, not 1"),
    ("function(x, v) error('mishap') end", "mishap"),
    ("function(v) return v end", "takes (x, v, run)"),
    (EDITED % "M[3][3] = -1", "positive definite"), (EDITED % "M[3][4] = 0.5", "symmetric"),
    (EDITED % "M[3][3] = 1 / 0", "finite"), (EDITED % "M[1][0] = 1", "M[1][0] is outside"),
    (EDITED % "M[#M] = nil", f"each of the {N} variables"),
    ("{ solve = solve, multipy = multiply }", "'multiply'"),
    ("{ slove = solve }", "'solve'"),
    ("{ factor = { solve = R.solve } }", "all four"),
    ("{ solve = solve, fixed = 1 }", "true or false")])
def test_a_flawed_m_is_an_error_that_says_why(secant, tmp_path, value, words):
    plugin(tmp_path, value)
    for arguments in ((problem(tmp_path), *MINE),
                      (problem(tmp_path, f"preconditioner = {value}", "own.lua"), *GIVEN)):
        done = secant("solve", *arguments, status=None)
        assert done.returncode in (1, 2) and words in done.stderr


@pytest.mark.parametrize("value, words", [
    (FORMS["both"], None), (FORMS["factor"], None), (FORMS["changing"], None),
    ("function(x, v) return R.solve(v) end", "M is symmetric"),
    (SCALED % "v[i] * (1 + math.abs(v[i]))", "M is linear"),
    ("{ solve = solve, multiply = solve }", "M's operations agree")])
def test_the_check_holds_the_operations_to_one_m(secant, tmp_path, value, words):
    for file in plugin(tmp_path, value), problem(tmp_path, f"preconditioner = {value}"):
        assert (words or "passed") in secant("check", file, status=1 if words else 0).stdout


ON_RANKS = """import json, sys
import numpy as np, secant
from mpi4py import MPI
from chains import N, objective
world = MPI.COMM_WORLD
own = slice(*[0, 11, N][world.rank:world.rank + 2])

def share(x):
    f, g = objective(np.concatenate(world.allgather(x)))
    return f * (world.rank == 0), g[own]

runs = [secant.minimize(share, np.zeros(N)[own], jac=True, comm=world, preconditioner=name)
        for name in sys.argv[2:]]
if world.rank == 0:
    with open(sys.argv[1], "w") as file:
        json.dump([[run.status_name, run.fun, run.nfev] for run in runs], file)
"""


def test_each_rank_gives_its_own_block(tmp_path):
    pytest.importorskip("mpi4py.rc")
    if SANITIZED:
        pytest.skip("the engine's own tests take the same paths")
    placed = """function(x, v, run)
      assert(run.whole_n == 30 and run.offset == (#v == 11 and 0 or 11))
      return solve(x, v) end"""
    files = [tmp_path / plugin(tmp_path, value, f"{i}.lua")
             for i, value in enumerate([placed, FORMS["factor"], FORMS["matrix"], "curved"])]
    launch(2, sys.executable, "-c", ON_RANKS, tmp_path / "runs.json", "none", *files,
           env={"PYTHONPATH": f"{ROOT / 'python'}:{ROOT / 'tests/e2e'}",
                "OPENBLAS_NUM_THREADS": "1", "SECANT_LIBRARY": str(BUILD / "core/libsecant.so")})
    plain, *runs = json.loads((tmp_path / "runs.json").read_text())
    for status, f, evaluations in runs:
        assert (status, f) == ("converged", pytest.approx(least(), rel=1e-8))
        assert evaluations < 0.7 * plain[2]
