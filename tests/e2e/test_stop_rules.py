"""The stopping rules in `solve`, in sweeps and in their analysis."""
import json
from collections import Counter

import pytest

from conftest import SANITIZED
from made_results import read_table
from sweeping import config, made, records

SUCCESSES = "converged", "at_precision"
CONE = """return { x0 = { 1 }, fg = function(x, g)
  local distance = math.abs(x[1] - 0.3) + 1e-300
  g[1] = 1.05 * distance ^ 0.05 * (x[1] > 0.3 and 1 or -1)
  return distance ^ 1.05
end }
"""


@pytest.mark.parametrize("flags, rule", [
    ([], "careful"), (["--method", "best-mss"], "careful"), (["--set", "gtol=1e-2"], "careful"),
    (["--method", "paper"], "relative"), (["--method", "lbfgsb"], "relative"),
    (["--set", "solver=lbfgsb"], "relative"), (["--set", "stop_rule=absolute"], "absolute"),
    (["--method", "lbfgsb", "--set", "stop_rule=careful"], "careful")])
def test_solve_prints_its_rule(secant, flags, rule):
    problem = "solve", "EDENSCH", "--param", "N=36"
    assert f"stop_rule    {rule} " in secant(*problem, *flags).stdout
    assert json.loads(secant(*problem, *flags, "--json").stdout)["stop_rule"] == rule


def test_at_precision_is_a_success_to_the_shell(secant, tmp_path):
    (tmp_path / "cone.lua").write_text(CONE)
    assert "status       at_precision" in secant("solve", "cone.lua").stdout
    assert "unbounded" in secant("solve", "INDEF", "--param", "N=10", status=1).stderr


def test_scurly10_is_solved_or_fails(secant):
    done = secant("solve", "SCURLY10", "--param", "N=10", "--json", status=None)
    record = json.loads(done.stdout)
    assert record["status"] not in SUCCESSES or record["f"] == pytest.approx(-1000, rel=0.01)


def test_a_problem_whose_start_is_not_finite_is_refused(secant, tmp_path):
    (tmp_path / "cone.lua").write_text(CONE.replace("{ 1 }", "{ 1, 0 / 0 }"))
    assert "component 2, counting from 1" in secant("solve", "cone.lua", status=2).stderr


def test_a_sweep_has_one_rule_which_is_relative_unless_set(secant, tmp_path):
    methods = '{ "best", "paper", "lbfgsb", require("methods")["best-mss"] }'
    for rest, rule in ("", "relative"), ('stop = { stop_rule = "careful" }', "careful"):
        secant("run", config(tmp_path, methods=methods, rest=rest), "--out", rule)
        assert {record["stop_rule"] for record in records(tmp_path / rule)} == {rule}
    own = config(tmp_path, methods='{ "paper", { "best", stop_rule = "careful" } }')
    assert "methods[2]: all methods of a sweep share one" in secant("run", own, status=2).stderr
    assert "different rules" in " ".join(secant("show", "relative", "careful").stdout.split())


def test_the_new_statuses_are_stored_reused_and_counted(secant, tmp_path):
    (tmp_path / "cone.lua").write_text(CONE)
    path = config(tmp_path, '{ "cone.lua", { "INDEF", N = 10 } }', '{ "best" }',
                  'stop = { stop_rule = "careful" }, report = true')
    secant("run", path, "--out", "out")
    assert [run["status"] for run in records(tmp_path / "out")] == ["at_precision", "unbounded"]
    assert read_table(tmp_path / "out", "summary")["best"]["solved"] == "1"
    (tmp_path / "copy").mkdir()
    (tmp_path / "out/results.h5").rename(tmp_path / "copy/results.h5")
    assert made(secant("run", path, "--out", "copy")) == 0
    assert "rule careful" in secant("show", "copy", "--gtol", "1e-2", status=2).stderr


@pytest.mark.skipif(SANITIZED, reason="takes minutes there, on paths that other tests take too")
def test_successes_on_the_collection_are_many_and_true(secant, tmp_path, collection):
    """A success is false if running on lowers f by more than 1e-3·max(1, |f|)."""
    folder, left_out = collection

    def run(name, problems, stop, settings=""):
        stop = f"stop = {{ max_evaluations = 20000, {stop} }}"
        methods = f'{{ {{ "best", name = "best", trace_eigenvalues = false, {settings} }} }}'
        secant("run", config(tmp_path, problems, methods, stop), "--out", name,
               env={"MASTSIF": folder}, timeout=900)
        return {record["problem"]: record for record in records(tmp_path / name)}
    careful = run("careful", "sif {}", 'stop_rule = "careful"')
    solved = [name for name, record in careful.items() if record["status"] in SUCCESSES]
    files = ", ".join(f'"{folder}/{name}.SIF"' for name in solved)
    # Among rounding errors most steps would go to OBS*, which is slow in a long memory.
    on = run("on", f"{{ {files} }}", "gtol = 0, max_iterations = 20000", '["subproblem.share"] = 0')
    false = [name for name in solved
             if careful[name]["f"] - on[name]["f"] > 1e-3 * max(1, abs(careful[name]["f"]))]
    print(Counter(record["status"] for record in careful.values()), "false:", false,
          "left out:", left_out)
    assert len(solved) >= 178 and len(false) <= 3
