"""A Lua plugin's products are computed as it reads them. Its tables must behave as plain ones."""
import json

import numpy as np
import pytest

from plugin_making import c_plugin, lua_file

RUN = ["DIXMAANI", "--param=M=10", "--set=memory=6", "--set=max_iterations=25", "--set=gtol=0"]

# It changes no step, but makes the run keep every product current, so that nothing is lazy.
EAGER = "--set=update.rank_tolerance=1e-300"

# Each is the body of a function of p, which gives a number that depends on what it reads.
READINGS = {
    "entries": "return p.ss[#p][1] + p.sy[1][#p] + p.yy[#p // 2 + 1][#p] + p.sg[#p] + p.yg[1]",
    "a pair": "return p[#p].ss + p[#p].yy + p[#p].slope + p.gg",
    "ipairs": """local t = 0 for _, row in ipairs(p.yy) do for _, v in ipairs(row) do
      t = t + v end end return t""",
    "pairs": "local t = 0 for _, v in pairs(p[#p]) do t = t + v end return t",
    "next": "local t = 0 for _, v in next, p.yg do t = t + v end return t",
    "raw": "return rawget(p[#p], 'ss') + rawlen(p.ss) + rawget(p.sy[1], #p)",
    "unpack": "return math.max(table.unpack(p.yy[#p]))",
    "sort": "table.sort(p, function(a, b) return a.ss < b.ss end) return p[1].yy",
    "sort a row": "local row = p.ss[1] table.sort(row) return row[1]",
    "write": "local row = p.yy[1] row[1] = 0 return row[#p] + p.yy[1][1]",
    "beyond": "return (p[#p + 1] or p.ss[0] or p.sy[1][#p + 1] or p.sg[1.5]) and 0 or p[1].ss",
    "linalg": "return require('linalg').dot(p.yg, p.sy[1])",
    "gram": "return p.gram[1][#p + 1] + p.gram[2 * #p][2 * #p]",
    "kept pair": "local old = kept kept = p[#p] return old and old.ss + old.yy or 1",
    "kept row": "local old = kept kept = p.yy[#p] return old and old[1] + old[#old] or 1",
    "kept matrix": "local old = kept kept = p.ss return old and old[#old][1] or 1",
    "kept late": """if run.iteration == 12 then run.state.g = p.yg end
      return run.state.g and run.state.g[2] or 1""",
}


def reader(tmp_path, kind, body):
    arguments, ending = {"init": ("p, run", "return 30, 30"), "pairs": ("p, _, run", "")}[kind]
    return f"--set={kind}=" + lua_file(tmp_path, f"""local kept
      local function read(p, run) {body} end
      return function({arguments}) run.trace("read", read(p, run)) {ending} end""")


@pytest.mark.parametrize("kind", ["init", "pairs"])
@pytest.mark.parametrize("reading", READINGS)
def test_it_reads_what_it_would_from_plain_tables(traced, tmp_path, kind, reading):
    plugin = reader(tmp_path, kind, READINGS[reading])
    lazy, eager = (traced(*RUN, plugin, *more, status=1)["read"] for more in ([], [EAGER]))
    assert len(set(eager[np.isfinite(eager)])) > 1
    np.testing.assert_allclose(lazy, eager, rtol=1e-6, atol=1e-9 * np.nanmax(abs(eager)))


@pytest.mark.parametrize("reading", ["entries", "kept row", "kept late"])
def test_what_it_reads_changes_no_step(traced, tmp_path, reading):
    f = [list(traced(*RUN, reader(tmp_path, "init", body), status=1)["f"])
         for body in (READINGS[reading], "return 0")]
    assert f[0] == f[1]


def test_a_misspelt_field_of_an_older_pair_is_named(secant, tmp_path):
    done = secant("solve", *RUN, reader(tmp_path, "init", "return #p > 2 and p[3].yyy or 0"),
                  status=1)
    assert "mine.lua" in done.stderr and "nearest is 'yy'" in done.stderr


CAUCHY = """local z, length = {}, 0
  for _, g in ipairs(model.g) do length = length + g * g end
  for i, g in ipairs(model.g) do
    z[i] = -g * math.min(radius / length ^ 0.5, 1 / math.max(table.unpack(model.lambda)))
  end
  return z"""


def test_the_cut_step_is_the_same_by_either_way(traced, tmp_path):
    plugin = "--set=subproblem=" + lua_file(tmp_path, f"""return function(model, radius)
      if model.cut(radius, 0.5) then return end {CAUCHY} end""")
    lazy, eager = (traced(*RUN, plugin, *more, status=1) for more in ([], [EAGER]))
    assert (lazy["sigma"] == 0).any() and np.isnan(lazy["sigma"][2:]).any()
    for column in "f", "step_norm", "rho":
        np.testing.assert_allclose(lazy[column], eager[column], rtol=1e-7)


DENSE = "function(p) return p[1].yy / p[1].sy, p[1].sy / p[1].ss end"


@pytest.mark.parametrize("kind, text, memory, advice", [
    ("init", DENSE, 20, None),
    ("init", DENSE, 40, "Gram matrix, which is slower than the two-loop recursion: have it give ζ"),
    ("subproblem", f"function(model, radius) {CAUCHY} end", 20, "try the cut step"),
    ("eigenvalues", "function(lambda) return lambda end", 20, "declare it lean"),
    ("init", "function(p) return p.yy[1][#p] * 0 + 30, 30 end", 40, None)])
def test_the_message_names_a_plugin_that_makes_a_run_dear(secant, tmp_path, kind, text, memory,
                                                          advice):
    record = json.loads(secant("solve", *RUN, f"--set=memory={memory}", "--set=max_iterations=45",
                               f"--set={kind}={lua_file(tmp_path, 'return ' + text)}", "--json",
                               status=1).stdout)
    assert ("mine.lua" in record["message"]) == bool(advice)
    assert (advice or "max_iterations") in record["message"]


BOXED = ["NNLS", "--param=N=300", "--set=memory=8", "--set=max_iterations=40",
         "--set=trace_eigenvalues=false", "--set=subproblem.after=0", "--set=whole_pairs=0"]


def projected(traced, tmp_path, body):
    plugin = lua_file(tmp_path, f"return function(step, run) run.trace('called', 1) {body} end")
    return traced(*BOXED, f"--set=projection={plugin}", status=None)


def test_a_projection_that_reads_only_the_estimate_solves_no_eigenproblem(traced, tmp_path):
    lua = projected(traced, tmp_path, """local t = 1
      while step.estimate < 0.99 * t * step.unprojected_decrease and step.stopped > 0 do
        t = t / 2
        step.shorten(t)
      end
      run.trace("t", t) run.trace("is_estimate", step.is_estimate)""")
    shipped = traced(*BOXED, "--set=projection.share=0.99", status=None)
    np.testing.assert_equal(lua["f"], shipped["f"])
    called = lua[lua["called"] == 1]
    assert len(called) > 10 and (called["t"] < 1).any()
    assert called["is_estimate"].all() and np.isnan(called["rank"]).all()


@pytest.mark.parametrize("field", ["decrease", "cauchy_t", "cauchy_decrease"])
def test_a_projection_that_knows_of_no_estimates_reads_exact_numbers(traced, tmp_path, field):
    """A compiled one without on_demand is called only after the eigenproblem."""
    lua = projected(traced, tmp_path, f"run.trace('read', step.{field})")
    first = "    if (step->decrease >="
    spy = c_plugin(tmp_path, "projection", (".on_demand = true,", ""),
                   (first, f'context->host->trace(context, "read", step->{field}); return;{first}'))
    compiled = traced(*BOXED, f"--set=projection={spy}", status=None)
    assert np.isfinite(lua["read"]).sum() == (lua["called"] == 1).sum() > 10
    for column in "f", "rho", "read":
        np.testing.assert_equal(lua[column], compiled[column])


def test_restart_undoes_shorten(traced, tmp_path):
    for before in "", "local _ = step.decrease":
        plain, undone = (projected(traced, tmp_path, f"{before} {moves}")
                         for moves in ("", "step.shorten(0.25) step.restart()"))
        for column in "f", "sigma":
            np.testing.assert_equal(undone[column], plain[column])


@pytest.mark.parametrize("t", ["0", "1.5", "0 / 0"])
def test_shorten_refuses_what_is_no_fraction(secant, tmp_path, t):
    plugin = lua_file(tmp_path, f"return function(step) step.shorten({t}) end")
    done = secant("solve", *BOXED, f"--set=projection={plugin}", "--json", status=1)
    assert "projection 'mine.lua' asked for a step of" in json.loads(done.stdout)["message"]


TILTED = """return { x0 = { 0, 0, 0 }, lower = { -300, -400, false }, upper = 1e3,
  fg = function(x, g)
    g[1], g[2], g[3] = 1, 1e-4, 0
    return x[1] + 1e-4 * x[2]
  end }"""


def test_a_projection_that_sees_every_step_can_leap(traced, tmp_path):
    (tmp_path / "tilted.lua").write_text(TILTED)
    plugin = lua_file(tmp_path, """return { sees_every_step = true, projection = function(step, run)
      local length, slope, stopped = step.survey(math.huge)
      run.trace("length", length) run.trace("slope", slope) run.trace("stopped", stopped)
      run.trace("last_f", step.last_f)
      if step.last_slope_new == step.last_slope then step.leap(math.huge, 0.9) end
    end }""")
    rows = traced("tilted.lua", f"--set=projection={plugin}", "--set=stop_rule=absolute")
    np.testing.assert_allclose(rows["f"], [0, -1, -300.04], rtol=1e-6)
    np.testing.assert_allclose(rows[["length", "slope", "stopped"]][1].tolist(), [500, -300.04, 2])
    np.testing.assert_equal(rows["last_f"][1:], [np.nan, 0])


@pytest.mark.parametrize("move, words", [("leap(math.huge)", "whose length is not finite"),
                                         ("leap(-1)", "-1 times"), ("survey(0 / 0)", "nan times")])
def test_a_leap_must_end_in_the_box(secant, tmp_path, move, words):
    plugin = lua_file(tmp_path, f"return function(step) step.{move} end")
    done = secant("solve", *BOXED, f"--set=projection={plugin}", "--json", status=1)
    assert words in json.loads(done.stdout)["message"]
