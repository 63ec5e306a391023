"""`secant check` passes what ships, and says what is wrong with broken plugins."""
import json

import pytest

from conftest import SANITIZED
from plugin_making import KINDS, ROOT, c_plugin, lua_file, squares

OBS = ROOT / "experiments/gallery/paper/subproblem.lua"


def failures(secant, *arguments):
    (report,) = json.loads(secant("check", *arguments, "--json", status=1).stdout)
    assert not report["passed"]
    return {f["property"]: f["detail"] for f in report["findings"] if f["verdict"] == "fail"}


@pytest.mark.parametrize("kind", KINDS)
def test_every_shipped_plugin_passes(secant, kind):
    if SANITIZED and kind == "problem":
        pytest.skip("takes a minute there, and the problems' own tests evaluate them all")
    plugins = json.loads(secant("list", kind, "--json").stdout)
    reports = json.loads(secant("check", kind, "--json").stdout)
    assert [r["name"] for r in reports] == [p["name"] for p in plugins if "extension" not in p]
    assert reports and all(r["passed"] and len(r["findings"]) >= 3 for r in reports)


@pytest.mark.parametrize("kind", ["init", "update", "subproblem", "radius"])
def test_every_choice_of_a_shipped_option_passes(secant, kind):
    for plugin in json.loads(secant("list", kind, "--json").stdout):
        for option in plugin["options"]:
            for value in ["true", "false"] if option["type"] == "boolean" else option.get(
                    "choices", []):
                secant("check", kind, plugin["name"], "--set", f"{kind}.{option['name']}={value}")


LAST = "scales->zeta_c = newest;"
BROKEN = [
    ("pairs", "revision->drop[0] = false;", "revision->weights[0] = -1;",
     "finite weights that are not negative", "-1"),
    ("pairs", "= 1 - theta;", "= theta / 0;", "finite coefficients", "not finite"),
    ("scaling", "(1 + by->rate * lead)", "0", "runs without error", "of the diagonal"),
    ("first_step", "start->radius = length;", "start->radius = 0;", "runs without error", "Δ = 0"),
    ("eigenvalues", "fmax(lambda[i], ", "1e9 + fmax(0, ", "solves convex quadratics", "max_iter"),
    ("init", LAST, "scales->zeta_c = newest / (pairs->count - 1);", "finite values", "inf"),
    ("init", LAST, "static int calls; scales->zeta_c = ++calls;", "repeatable", "global state"),
    ("init", LAST, "abort();", "runs without error", "signal 6"),
    ("init", LAST, "exit(0);", "runs without error", "exited with status 0"),
    ("init", LAST, 'context->host->fail(context, "why");', "runs without error", "why"),
    ("update", "compact->columns = 2;", "compact->columns = 2; compact->middle[1] = 1;",
     "symmetry", "M[0][1] = 1"),
    ("update", "-zeta /", "-1.001 * zeta /", "secant condition", "|Bs - y|"),
    ("update", "columns = 2", "columns = 3", "at most two columns a pair", "3"),
    ("update", ".keep = keep,", ".spans_pairs = true,", "spans_pairs", "outside the range of Psi"),
    ("projection", "!step->decompose(step)", "false", "runs without error", "step of nan times"),
    ("update", "return pair->sy >", "return 0 >", "keeps pairs", "refused every pair"),
    ("subproblem", "copysign(radius,", "copysign(1.01 * radius,", "inside the region", "1.01"),
    ("subproblem", "-g / lambda", "-0.1 * g / lambda", "Cauchy decrease", "Cauchy point"),
    ("subproblem", "fabs(z));", "fabs(z) / 2);", "reports the step's length", "norm"),
    ("subproblem", "0.5 * lambda", "lambda", "reports the model's decrease", "decrease"),
    ("subproblem", "fabs(g) < lambda * radius", "lambda >= 0", "finite values", "singular"),
    ("radius", "trial->rho > 1e-4", "true", "rejects a point outside the domain", "-inf"),
    ("radius", "trial->rho > 1e-4", "false", "accepts a step that the model predicted", "rho = 1"),
    ("radius", "trial->rho < 0.25", "false", "shrinks after a rejection", "new radius"),
    ("problem", "g[i + 1] = 200", "g[i + 1] += 200", "finite values", "component 2 "),
    ("problem", "double f = 0;", "double f = 1e-15 * rand();", "repeatable", "global state"),
    ("solver", "work->current.f, work->current.g);\n    }", "1, work->current.g);\n    }",
     "reports f and g of its iterate", "f = 1 "),
    ("solver", "MAX_HALVINGS = 100", "MAX_HALVINGS = 1", "converges", "line_search_failed"),
]


@pytest.mark.parametrize("kind, old, new, broken, detail", BROKEN,
                         ids=[f"{case[0]}: {case[3]}" for case in BROKEN])
def test_a_broken_plugin_fails(secant, tmp_path, kind, old, new, broken, detail):
    assert detail in failures(secant, c_plugin(tmp_path, kind, (old, new)))[broken]


def test_an_update_that_takes_the_pairs_in_the_wrong_order_fails(secant, tmp_path):
    library = c_plugin(tmp_path, "update", ("first[0]", "first[count - 1]"),
                       ("second[count]", "second[2 * count - 1]"),
                       ("pairs, 0, 0", "pairs, count - 1, count - 1"))
    assert list(failures(secant, library)) == ["secant condition"]


@pytest.mark.parametrize("body, broken, detail", [
    ("return 0 / 0, 1", "finite values", "nan"),
    ("return 1, pairs[2].yy", "runs without error", "mine.lua:1:"),
    ("return 1", "runs without error", "two numbers"),
    ("return 1, tonumber(('%p'):format(pairs))", "repeatable", "zeta"),
])
def test_a_broken_lua_init_fails(secant, tmp_path, body, broken, detail):
    init = lua_file(tmp_path, f"return function(pairs) {body} end")
    assert detail in failures(secant, init)[broken]


def test_a_plugin_that_hangs_fails(secant, tmp_path):
    init = lua_file(tmp_path, "return function() while true do end end")
    assert "0.2 s" in failures(secant, init, "--max-seconds", "0.2")["runs without error"]


def test_state_and_seeded_random_numbers_are_allowed(secant, tmp_path):
    secant("check", lua_file(tmp_path, """local calls = 0
      return function() calls = calls + 1; return calls, 1 + math.random() end"""))


def test_a_gradient_of_the_wrong_sign_leads_to_its_worst_component(secant, tmp_path):
    problem = lua_file(tmp_path, squares(7, "-2 * i * (x[i] - 1)"))
    for method in ("paper", "best"):
        record = json.loads(secant("solve", problem, "--method", method, "--json", status=1).stdout)
        assert record["status"] != "converged" and "secant check" in record["message"]
    text = secant("check", problem, status=1).stdout
    assert "component 7 of 7" in text and "g is -28, but differences give 28 (the sign" in text


@pytest.mark.parametrize("n, wrong", [(2, 0), (1000, 617), (30000, 0), (30000, 20001)])
def test_one_slightly_wrong_component_is_found(secant, tmp_path, n, wrong):
    library = c_plugin(tmp_path, "problem", ("return f;", f"g[{wrong}] *= 1.01; return f;"))
    found = failures(secant, library, "--param", f"N={n}")
    assert f"component {wrong + 1} of {n}," in found["gradient matches finite differences"]


def test_a_mistake_that_the_start_point_hides_is_found(secant, tmp_path):
    problem = lua_file(tmp_path, squares(3, "2 * i * (x[1] - 1)"))
    assert "near the start" in failures(secant, problem)["gradient matches finite differences"]
    (tmp_path / "x").write_text("1\n1\n1\n")
    secant("check", problem, "--point", "x")


@pytest.mark.parametrize("x0, f, g", [
    ("1e-7", "t - math.log(t > 0 and t or 0 / 0)", "1 - 1 / t"),
    ("1", "math.cos(1e6 * t)", "-1e6 * math.sin(1e6 * t)"),
    ("1", "1e18 + t * t", "2 * t"),
    ("1", "(1e9 + t * t) - 1e9", "2 * t"),
    ("0", "t ^ 3", "3 * t * t"),
    ("1e12", "t ^ 4", "4 * t ^ 3"),
])
def test_a_true_gradient_passes_where_differences_are_hard(secant, tmp_path, x0, f, g):
    secant("check", lua_file(tmp_path, f"""return {{ x0 = {{ {x0} }}, fg = function(x, g)
      local t = x[1]; g[1] = {g}; return {f} end }}"""))


@pytest.mark.parametrize("arguments, named", [
    (["optoin4"], "'option4'"), (["none.so"], "none.so"), (["mss", "--set", "rank=1"], "rank"),
    (["lbfgsb", "--set", "rank=1"], "rank"), (["POWELLSG", "--param", "N=0"], "N"),
    (["init", "lua"], "nothing to check"), (["bb", "--point", "x"], "--point")])
def test_bad_input_is_no_finding(secant, arguments, named):
    assert named in secant("check", *arguments, status=2).stderr


def solver_along_gradient(contract, length, facts="nil"):
    return f"""return {{ contract = "{contract}", subproblem = function(model, radius)
      local linalg = require("linalg")
      local gnorm = linalg.norm(model.g)
      local u = linalg.multiply(-1 / gnorm, model.g)
      local curvature = linalg.multiply(u, linalg.diagonal(model.lambda), u)
      local t = {length}
      return linalg.multiply(t, u), {facts}
    end }}"""


CUBIC_CAUCHY = """curvature > 0 and 2 * gnorm / (curvature + (curvature ^ 2 + 4 * gnorm / %s) ^ 0.5)
  or (-curvature + (curvature ^ 2 + 4 * gnorm / %s) ^ 0.5) * %s / 2"""


@pytest.mark.parametrize("text, broken", [
    (solver_along_gradient("cubic", CUBIC_CAUCHY % (("radius",) * 3), "{ sigma = t / radius }"),
     None),
    (solver_along_gradient("trust_region", CUBIC_CAUCHY % (("radius",) * 3)), "inside the region"),
    (solver_along_gradient("cubic", "radius"), "reports sigma, the weight times the length"),
    (solver_along_gradient("cubic", "radius", "{ sigma = 1 }"), "Cauchy decrease"),
    (solver_along_gradient("cubic", CUBIC_CAUCHY % (1, 1, 1), "{ sigma = t }"),
     "a smaller radius gives a larger weight"),
    (solver_along_gradient("line_search", "radius"), None),
    (solver_along_gradient("line_search", "-radius"), "a downhill direction"),
    (f'return {{ contract = "line_search", subproblem = dofile("{OBS}") }}',
     "a smaller radius keeps the direction"),
], ids=range(8))
def test_a_solver_is_held_to_the_contract_that_it_declares(secant, tmp_path, text, broken):
    if broken:
        assert broken in failures(secant, lua_file(tmp_path, text))
    else:
        secant("check", lua_file(tmp_path, text))


def test_only_a_line_search_may_lengthen_a_rejected_step(secant, tmp_path):
    rule = """return { contract = "%s", radius = function(trial)
      local short = trial.rho > 0 and trial.slope_new < 0.9 * trial.slope
      return trial.rho > 0 and not short, trial.step_norm * (short and 4 or 0.5)
    end }"""
    secant("check", lua_file(tmp_path, rule % "line_search"))
    found = failures(secant, lua_file(tmp_path, rule % "trust_region"))
    assert "shrinks after a rejection" in found


def test_a_file_is_checked_as_each_kind_that_it_defines(secant, tmp_path):
    file = lua_file(tmp_path, """return {
      init = function() return 1, 1 end,
      update = function(mean, value) return (mean + value) / 2 end, -- a helper
      radius = function(trial) return trial.rho > 0, trial.radius / 2 end }""")
    reports = json.loads(secant("check", file, "--json").stdout)
    assert [report["kind"] for report in reports] == ["init", "radius"]
