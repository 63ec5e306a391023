"""The scaling `safeguarded`: against its formulas, and on problems that a learned scaling harms."""
import numpy as np
import pytest

from plugin_making import lua_file

PLAIN = "--set=preconditioner=none", "--set=stop_rule=relative"

WATCHER = """return function(point, run)
  local d, ss, sds, yy, ydy = {}, 0, 0, 0, 0
  for i = 1, run.n do
    d[i] = 1 + i % 4
    local s, y = point.s and point.s[i] or 0, point.y and point.y[i] or 0
    ss, sds, yy, ydy = ss + s * s, sds + s * s * d[i], yy + y * y, ydy + y * y / d[i]
  end
  if point.s then
    run.trace("shown", point.cosine_ratio)
    run.trace("summed", sds * ydy / (ss * yy))
  end
  return d
end"""

TWIN = """local d, credit, gain, updates = {}, 1, 1, 0
local function clip(x, least, most) return math.max(least, math.min(most, x)) end
return function(point, run)
  if not point.s then return end
  local n, trust = run.n, (point.sy / point.abs_sy) ^ 16
  local margin = 0.1 + 0.4 * updates / (updates + 100)
  credit = clip(credit - 0.3 * (clip(math.log(point.cosine_ratio), -1, 1) + margin), 0, 1)
  local weight = 2 * credit ^ 2 * ((trust + 0.3) * n + 1)
  local most = 1 + 10 / math.sqrt(n) * (3 * trust + 1 / math.max(1 - trust, 1e-6))
  local shrink = math.max(0.09 * (1 - trust), math.min(0.7, 1 - credit))
  local sum, limited = 0, 0
  for i = 1, n do
    local entry = d[i] or 1
    local of_y, of_s = point.y[i] ^ 2 / entry / point.yy, point.s[i] ^ 2 * entry / point.ss
    local wanted = math.sqrt((1 + weight * of_y) / (1 + 0.25 * weight * of_s))
    local ratio, t = clip(wanted, 0.9, of_y > 0.5 and math.huge or most), 1 - 2 / (gain * entry + 1)
    d[i], sum = gain * entry * ratio * (1 - shrink * t), sum + t
    limited = limited + (ratio < wanted and 1 or 0)
  end
  gain, updates = math.exp(-2 * sum / n), updates + 1
  run.trace("credit", credit)
  run.trace("limited", limited)
  return d
end"""


@pytest.mark.parametrize("setting", ["single_from=inf", "single_from=1", "subproblem=obs"])
def test_the_cosine_ratio_is_that_of_the_step(traced, tmp_path, setting):
    lua_file(tmp_path, WATCHER)
    rows = traced("NONCVXU2", "--param=N=50", *PLAIN, "--set=scaling=mine.lua", "--set=pairs=none",
                  "--set=memory=3", f"--set={setting}", "--set=max_iterations=20", status=1)
    assert np.isfinite(rows["summed"]).sum() > 10
    np.testing.assert_allclose(rows["shown"], rows["summed"], rtol=1e-5)


def test_it_is_its_formulas(traced, tmp_path):
    lua_file(tmp_path, TWIN)
    run = ("COSINE", "--param=N=640", *PLAIN, "--set=max_iterations=11", "--set=scaling_slack=0",
           "--set=gtol=0")
    twin = traced(*run, "--set=scaling=mine.lua", status=1)
    np.testing.assert_allclose(traced(*run, status=1)["gnorm"], twin["gnorm"], rtol=1e-3)
    assert np.nanmin(twin["credit"]) < 0.8 and np.nanmax(twin["limited"]) > 0


def test_a_long_run_on_a_constant_diagonal_costs_little_more_than_with_no_scaling(traced):
    run = "CURLY10", "--param=N=300", *PLAIN, "--set=memory=5"
    cost = {scaling: len(traced(*run, f"--set=scaling={scaling}"))
            for scaling in ("safeguarded", "stiffness", "none")}
    assert cost["safeguarded"] < 1.2 * cost["none"] < cost["stiffness"]


def test_a_multiple_of_the_identity_is_left_alone(traced, tmp_path):
    lua_file(tmp_path, """local x0 = {}
      for i = 1, 50 do x0[i] = i end
      return { x0 = x0, fg = function(x, g)
        local f = -1e3
        for i = 1, #x0 do f, g[i] = f + 2 * (x[i] + 30) ^ 2, 4 * (x[i] + 30) end
        return f
      end }""")
    run = "mine.lua", *PLAIN, "--set=first_step=unit"
    guarded, plain = traced(*run), traced(*run, "--set=scaling=stiffness")
    np.testing.assert_allclose(guarded["zeta"][2:], 4, rtol=1e-9)
    assert 3 < len(guarded) < len(plain)


def test_a_diagonal_hessian_is_still_learned_at_once(traced):
    run = "DIXMAANI", "--param=M=1000", *PLAIN
    assert len(traced(*run)) < 0.3 * len(traced(*run, "--set=scaling=none"))
