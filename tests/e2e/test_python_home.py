"""Results, problems and initializations, from Python."""
import copy
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest

from conftest import ROOT, require_preloaded_sanitizers
from python_writing import problem, solver
from sweeping import config, records

require_preloaded_sanitizers()


def test_load_gives_frames_with_text(binding, secant, tmp_path):
    config(tmp_path, methods='{ { "best", name = "größte" }, "paper" }', rest="keep_x = true")
    secant("run", "c.lua", "--out", "out")
    with binding.load(tmp_path / "out") as results:
        runs = results.runs
        assert list(runs.method[:2]) == ["größte", "paper"] and results.attributes["name"] == "c"
        assert list(runs.f) == [run["f"] for run in records(tmp_path / "out")]
        for run in runs.itertuples():
            assert results.trace(run.id).f.iloc[-1] == results.trace(run.id[:8]).f.min() == run.f
            assert binding.problem(run.problem, N=run.n).obj(results.point(run.id)) == run.f
        with pytest.raises(KeyError, match="6 runs"):
            results.trace("")


def test_load_opens_the_first_format_and_refuses_other_files(binding, tmp_path):
    results = binding.load(ROOT / "tests/sweep/format-1.h5")
    assert results.trace(results.runs.id[0]).iteration.iloc[-1] == results.runs.iterations[0]
    with pytest.raises(KeyError, match="keep_x"):
        results.point(results.runs.id[0])
    with pytest.raises(FileNotFoundError, match="results.h5"):
        binding.load(tmp_path)
    h5py.File(tmp_path / "results.h5", "w").close()
    with pytest.raises(ValueError, match="format_version"):
        binding.load(tmp_path)


@pytest.mark.parametrize("name, params", [
    ("COSINE", {"N": 30}), ("broydn7d", {"N/2": 4}), (ROOT / "tests/sif/files/elements.SIF", {})])
def test_a_problem_is_the_one_that_the_program_evaluates(binding, secant, name, params):
    flags = [f"--param={key}={value}" for key, value in params.items()]
    at = json.loads(secant("eval", name, *flags, "--json").stdout)
    copy = pickle.loads(pickle.dumps(binding.problem(name, **params)))
    for found in binding.problem(name, params), copy:
        f, g = found.obj(found.x0, gradient=True)
        assert (found.name, found.n, list(found.x0), f, list(g)) == tuple(
            at[key] for key in ("problem", "n", "x", "f", "g"))
        assert list(found.grad(at["x"])) == at["g"]


def test_a_problem_can_be_solved_on_threads_and_refuses_bad_input(binding, monkeypatch):
    found = binding.problem("SPARSINE", N=50)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: binding.minimize(found, found.x0, jac=True), range(3)))
    assert results[0].success and len({result.x.tobytes() for result in results}) == 1
    with pytest.raises(ValueError, match="n = 50"):
        found.fg(np.zeros(49))
    with pytest.raises(ValueError, match="no parameter 'M'"):
        binding.problem("COSINE", M=3)
    monkeypatch.setenv("MASTSIF", str(ROOT / "tests/sif/files"))
    assert binding.problem("elements.SIF").name == "elements"


def test_a_name_in_mixed_case_is_found_in_the_collection(binding, monkeypatch, tmp_path):
    (tmp_path / "n10FOLD.SIF").symlink_to(ROOT / "tests/sif/files/elements.SIF")
    monkeypatch.setenv("MASTSIF", str(tmp_path))
    assert binding.problem("n10FOLD").name == "n10FOLD"


def test_python_files_follow_their_edits_within_one_process(binding, tmp_path):
    problem(tmp_path / "p.py", "f += k", "from helper import k")
    for k in 1, 2:
        (tmp_path / "helper.py").write_text(f"k = {k}")
        solver(tmp_path / "s.py", f"return 'version {k}'")
        found = binding.problem(tmp_path / "p.py")
        result = binding.minimize(found.fg, found.x0, jac=True, method="paper",
                                  solver=tmp_path / "s.py")
        assert result.fun == 20 + k and f"version {k}" in result.message
        del found


def option4(pairs):
    ratios = [pair.yy / pair.sy for pair in pairs]
    return max(ratios), ratios[0]


def test_a_function_as_init_matches_the_plugin(binding):
    found = binding.problem("EDENSCH", N=40)
    ours, theirs, other = (binding.minimize(found, found.x0, jac=True, method="paper", init=init)
                           for init in (option4, "option4", "option1"))
    assert list(ours.x) == list(theirs.x) != list(other.x) and ours.nfev == theirs.nfev


def test_an_init_sees_the_products_and_the_run(binding):
    A, rows = np.arange(1.0, 9), []

    def keep(intermediate_result):
        rows.append(intermediate_result)

    def init(pairs, run):
        assert pairs.sy == pytest.approx(pairs.sy.T) and pairs.gram.shape == (2 * len(pairs),) * 2
        assert pairs.gg == pytest.approx(run.gnorm**2) and (run.n, run.memory) == (8, 3)
        assert pairs[0].slope_new - pairs[0].slope == pytest.approx(pairs[0].sy)
        run.state["calls"] = run.state.get("calls", 0) + 1
        run.trace("calls", run.state["calls"])
        return np.array([3, 4 + run.iteration])

    assert binding.minimize(lambda x: (x @ (A * x) / 2, A * x), np.ones(8), jac=True,
                            method="paper",
                            init=init, callback=keep).success
    assert [(row.zeta, row.zeta_c, row.calls) for row in rows[1:4]] == [(3, 6, 1), (3, 7, 2),
                                                                        (3, 8, 3)]


def test_an_init_pays_for_what_it_reads_and_may_keep_its_pairs(binding):
    """Only a run that has read whole matrices gives up single precision."""
    found = binding.problem("DIXMAANI", M=10)

    def solve(look, **more):
        def init(pairs):
            look(pairs)
            return (pairs[0].yy / pairs[0].sy,) * 2
        return list(binding.minimize(found, found.x0, jac=True, memory=4, maxiter=30, ftol=0,
                                     **{"init": init, "single_from": 0, **more}).x)

    kept, copied, read = [], [], []
    assert solve(list) == solve(len, init="bb") != solve(len, single_from=np.inf)
    assert solve(kept.append) == solve(len, single_from=np.inf)
    solve(lambda pairs: copied.append(copy.deepcopy(pairs)))
    solve(lambda pairs: read.append((pairs[-1], pairs[:2], pairs.gram, pairs.yg, pairs.gg)))
    for pairs, same, values in zip(kept, copied, read):
        for each in pairs, same:
            np.testing.assert_equal((each[-1], each[:2], each.gram, each.yg, each.gg), values)
    assert len(read) == len(kept) > 20 and read[-1][0].yy == read[-1][2][-1, -1]


@pytest.mark.parametrize("init, error", [
    (lambda pairs: 1 / 0, ZeroDivisionError), (lambda pairs: 1.0, TypeError),
    (lambda pairs, scale=2: (None, scale), TypeError)])
def test_an_inits_mistake_reaches_the_caller(binding, init, error):
    found = binding.problem("EDENSCH", N=10)
    with pytest.raises(error):
        binding.minimize(found, found.x0, jac=True, init=init)
