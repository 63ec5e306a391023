"""What a plugin sees of the run, in C and in Lua, against the trace."""
import json

import numpy as np
import pytest

from plugin_making import c_plugin, lua_file

RUN = ["iteration", "evaluations", "f", "gnorm", "radius", "rho", "accepted", "pairs"]
ENDS = ["f", "f_new", "slope", "slope_new"]
SOLVE = ["GENHUMPS", "--param", "N=10", "--method", "paper", "--set", "max_iterations=80"]


def spy_in_lua(folder):
    lines = [f'run.trace("run_{name}", run.{name})' for name in RUN]
    lines += [f'run.trace("pair_{name}", pairs[#pairs].{name})' for name in ENDS]
    return lua_file(folder, "return function(pairs, run)\n" + "\n".join(lines) + """
      run.trace("pair_sy", pairs[#pairs].sy)
      return pairs[1].yy / pairs[1].sy, pairs[1].yy / pairs[1].sy end""")


def spy_in_c(folder):
    def line(name, value):
        return f'context->host->trace(context, "{name}", {value});'
    lines = [line(f"run_{name}", f"context->run->{name}") for name in RUN]
    lines += [line(f"pair_{name}", f"pairs->{name}[pairs->count - 1]") for name in ENDS]
    lines += [line("pair_sy", "secant_sy(pairs, pairs->count - 1, pairs->count - 1)")]
    last = "scales->zeta_c = newest;"
    return c_plugin(folder, "init", (last, last + "".join(lines)))


@pytest.mark.parametrize("spy", [spy_in_lua, spy_in_c])
def test_an_init_sees_the_run_and_the_ends_of_each_pair(traced, tmp_path, spy):
    trace = traced(*SOLVE, "--set", f"init={spy(tmp_path)}", status=1)
    rows = np.flatnonzero(np.isfinite(trace["run_f"]))
    now, before = trace[rows], trace[rows - 1]
    assert len(rows) > 70 and set(before["accepted"]) == {0, 1}
    for name in RUN:
        expected = now if name in ("iteration", "radius", "pairs") else before
        np.testing.assert_array_equal(now[f"run_{name}"], expected[name], name)
    np.testing.assert_allclose(now["pair_slope_new"] - now["pair_slope"], now["pair_sy"], rtol=1e-9)
    taken = now[np.isin(now["pair_f_new"], trace["f"])]
    assert set(now["pair_f"]) <= set(trace["f"]) and len(taken) > 30
    assert set(zip(taken["pair_f"], taken["pair_f_new"])) <= set(zip(trace["f"], trace["f"][1:]))


@pytest.mark.parametrize("kind, parameters, read, nearest", [
    ("init", "pairs, run", "run.raduis", "radius"),
    ("init", "pairs, run", "pairs[1].f_nwe", "f_new"),
    ("init", "pairs, run", "pairs.grm", "gram"),
    ("update", "pairs, zeta, run", "run.iteraton", "iteration"),
    ("subproblem", "model", "model.lamda", "lambda"),
    ("radius", "trial", "trial.step_nrom", "step_norm"),
    ("pairs", "pairs, trial", "trial.acepted", "accepted"),
    ("scaling", "point", "point.abs_ys", "abs_sy"),
    ("first_step", "start", "start.gnrom", "gnorm"),
])
def test_a_misspelt_field_names_the_nearest(secant, tmp_path, kind, parameters, read, nearest):
    plugin = lua_file(tmp_path, f"return function({parameters})\nlocal _ = {read}\nend")
    record = json.loads(secant("solve", *SOLVE, "--set", f"{kind}={plugin}", "--json",
                               status=1).stdout)
    assert record["status"] == "error"
    assert "mine.lua:2:" in record["message"] and f"nearest is '{nearest}'" in record["message"]


def test_a_field_that_the_plugin_assigns_is_its_own(traced, tmp_path):
    init = lua_file(tmp_path, """local function remember(p) p.ratio = p.yy / p.sy end
      return function(pairs, run)
        run.calls = (run.calls or 0) + 1
        if not pairs[1].ratio then remember(pairs[1]) end
        run["seen " .. #pairs] = not run["seen " .. #pairs]
        run.trace("calls", run.calls)
        return pairs[1].ratio, pairs[1].ratio
      end""")
    assert traced(*SOLVE, "--set", f"init={init}", status=1)["calls"][-1] > 70


@pytest.mark.parametrize("body, first", [
    ("run.pairs = run.pairs or { 7 } run.trace('read', run.pairs[1])", 7),
    ("local own = { pairs = 7 } run.trace('read', run.pairs + own.pairs)", 8)])
def test_run_pairs_gives_way_only_to_a_field_that_the_plugin_adds(traced, tmp_path, body, first):
    init = lua_file(tmp_path, f"return function(_, run) {body} return 1, 1 end")
    read = traced(*SOLVE, "--set", f"init={init}", status=1)["read"]
    assert read[np.isfinite(read)][0] == first


def test_a_negative_zeta_needs_a_negative_zeta_min(traced, tmp_path):
    init = lua_file(tmp_path, "return function(p) return -0.5, math.abs(p[1].yy / p[1].sy) end")
    settings = [*SOLVE, "--set", f"init={init}", "--set", "update=lsr1"]
    refused = traced(*settings, status=1)
    allowed = traced(*settings, "--set", "zeta_min=-inf", status=1)
    assert set(refused["zeta"][2:]) == {1} and refused["zeta_refused"][-1] > 70
    assert set(allowed["zeta"][2:]) == {-0.5} and allowed["f"][-1] < allowed["f"][1]
