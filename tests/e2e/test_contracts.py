"""What `secant check` asks under each contract, and of a file of several kinds."""
import json

import pytest

from conftest import ROOT
from plugin_making import c_plugin, lua_file

FAN_YUAN, REGULARISED = ((ROOT / f"experiments/gallery/{name}.lua").read_text()
                         for name in ("fan_yuan", "regularised"))
SHIFTED = """return { contract = "regularized", subproblem = function(model, radius)
  local z, sigma = {}, 1 / radius
  for i, g in ipairs(model.g) do z[i] = -g / (model.lambda[i] + sigma) end
  return z, { sigma = sigma }
end }"""
TIED = """local mu = 1
return function(trial, run)
  assert(trial.gnorm == run.gnorm and trial.radius == run.radius and trial.f == run.f)
  assert(-trial.slope <= trial.gnorm * trial.step_norm)
  local accept = trial.rho > 0.1
  mu = accept and 2 * mu or mu / 4
  return accept, mu * (accept and trial.gnorm_new or trial.gnorm)
end"""
DAMPED = """return { contract = "none", update = function(pairs, zeta, run)
  pairs[1].sy = 2 * pairs[1].sy
  return run.call("lbfgs", pairs, zeta)
end }"""
CARELESS = """return { contract = "none",
  radius = function() return true, 1 end,
  subproblem = function(model) return model.g end }"""
SHARED_INIT = """local seen
return { first_step = function() seen = 1 return 1 end,
  init = function(p) return seen * p[1].yy / p[1].sy, p[1].yy / p[1].sy end }"""


@pytest.fixture
def checked(secant, tmp_path):
    def run(text, *words, status=0):
        done = secant("check", *words, lua_file(tmp_path, text), "--json", status=status)
        return json.loads(done.stdout)
    return run


@pytest.mark.parametrize("text, kinds", [
    (SHIFTED, ["subproblem"]), (TIED, ["radius"]), (FAN_YUAN, ["use"]), (SHARED_INIT, ["use"]),
    (REGULARISED, ["use", "pairs"]),
    (SHARED_INIT.replace("local seen", ""), ["use", "first_step"]),
    (SHARED_INIT.replace("local seen", "").replace("seen", "run.state[1]")
     .replace("()", "(_, run)").replace("(p)", "(p, run)"), ["use"]),
    (SHARED_INIT.replace("seen * ", ""), ["use", "init", "first_step"]),
    ("return function(pairs, run) return run.sy / pairs[1].ss, run.sbs / pairs[1].ss end",
     ["init"]),
    ("""return function(trial, run)
      return trial.rho > 0.1, trial.radius * (run.f_at(2) < trial.f_new and trial.rho > 0.1 and 2
        or trial.rho > 0.1 and 1 or 0.5) end""", ["radius"])])
def test_an_honest_idea_passes_with_nothing_left_out(checked, text, kinds):
    reports = checked(text)
    assert [report["kind"] for report in reports] == kinds
    assert not any(report["untested"] for report in reports)


@pytest.mark.parametrize("text, old, new, broken", [
    (SHIFTED, "[i] + sigma", "[i] + 2 * sigma", "solves (B + sigma I)z = -g"),
    (SHIFTED, ", { sigma = sigma }", "", "reports sigma, which is not negative"),
    (SHIFTED, "1 / radius", "radius", "a rejection raises sigma"),
    (SHIFTED, "1 / radius", "1", "a rejection raises sigma"),
    (SHIFTED, "sigma = sigma", "sigma = sigma, decrease = 1", "reports the model's decrease"),
    (SHIFTED, '"regularized"', '"trust_region"', "inside the region"),
    (TIED, "mu / 4", "mu", "shrinks after a rejection"),
    (TIED, "(accept and trial.gnorm_new or trial.gnorm)", "trial.gnorm_new",
     "a finite, positive radius"),
    (FAN_YUAN, "and mu / 6", "and mu", "shrinks after a rejection"),
    (FAN_YUAN, "(accept and trial.gnorm_new or trial.gnorm)", "trial.gnorm_new",
     "a finite, positive radius"),
    (FAN_YUAN, "trial.rho > 1e-3", "trial.rho > 2", "accepts a step that the model predicted"),
    (REGULARISED, "4 * mu", "mu", "a rejection raises sigma, or shortens the step"),
    (REGULARISED, "[i] + mu", "[i] + mu + 1", "solves (B + sigma I)z = -g"),
    (REGULARISED, '"regularised"', '"trust_region"', "inside the region"),
    (SHARED_INIT, "seen = 1", "seen = 0 / 0", "finite zeta and zeta_c"),
    (SHARED_INIT, "seen = 1", "seen = nil", "runs without error"),
    (DAMPED, '"none"', '"trust_region"', "secant condition"),
    (CARELESS, "true, 1", "true, 0", "a positive radius"),
    (CARELESS, "return model.g", "return model.g, { norm = 0 / 0 }", "finite values")],
    ids=lambda value: value[:20])
def test_a_wrong_idea_fails(checked, text, old, new, broken):
    assert old in text
    assert broken in [finding["property"] for report in checked(text.replace(old, new), status=1)
                      for finding in report["findings"] if finding["verdict"] == "fail"]


def test_a_pass_under_no_contract_says_what_it_left_out(checked, secant, tmp_path):
    assert checked(DAMPED)[0]["untested"] == ["the secant condition"]
    assert "leads downhill" in checked(CARELESS, "subproblem")[0]["untested"][0]
    compiled = c_plugin(tmp_path, "radius", ("trial->rho < 0.25", "false"),
                        (".radius =", ".contract = SECANT_NO_CONTRACT, .radius ="))
    assert "not tested: which steps are accepted" in secant("check", compiled).stdout


def test_a_whole_file_takes_its_options_and_refuses_a_misspelt_kind(checked, secant, tmp_path):
    assert checked(FAN_YUAN, "--set", "use.mu=3", "use")[0]["passed"]
    assert "at least" in secant("check", "mine.lua", "--set", "mu=0", status=2).stderr
    file = lua_file(tmp_path, FAN_YUAN.replace("first_step", "frist_step"))
    assert "the nearest is 'first_step'" in secant("check", file, status=2).stderr
