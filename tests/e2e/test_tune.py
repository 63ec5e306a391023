"""secant tune"""
import json
import shutil

import numpy as np
import pytest

from conftest import ROOT
from made_results import typical_ratio
from sweeping import DATA_READER, INIT, config, made, records

PROBLEMS = """{
  grid { { "ARWHEAD", "COSINE", "DQRTIC", "EDENSCH", "ENGVAL1", "POWER" }, N = { 20, 40 } },
  grid { { "DIXMAANA", "DIXMAANB", "DIXMAANE" }, M = 10 } }"""
SPACE = """{ update = { "mss", "lbfgs" }, memory = { min = 2, max = 6 },
  subproblem = { "obs", "cg" }, ["update.symmetrization"] = "newest",
  ["radius.gamma2"] = { min = 1.5, max = 6, log = true } }"""


@pytest.fixture
def tune(secant, tmp_path):
    def run(table, *flags, out="out", methods="nil", problems=PROBLEMS, rest="", status=0):
        path = config(tmp_path, problems, methods, f"tune = {{ {table} }}, {rest}")
        return secant("tune", path, "-o", out, *flags, status=status)
    return run


def verdict(folder):
    return json.loads((folder / "tune.json").read_text())


def test_a_race_keeps_its_budget_and_reports_what_its_runs_show(tune, secant, tmp_path):
    printed = tune(f"budget = 300, space = {SPACE}", rest="stop = { gtol = 1e-6 }").stdout
    result, runs = verdict(tmp_path / "out"), records(tmp_path / "out")
    assert 250 < result["runs"] == len({run["id"] for run in runs}) <= 300
    assert {run["memory"] for run in runs} == {2, 3, 4, 5, 6}
    assert all(1.5 <= run["radius.gamma2"] <= 6 for run in runs)
    families = {part: {problem["family"] for problem in result[part]["problems"]}
                for part in ("training", "test")}
    assert not families["training"] & families["test"]
    assert {run["method"] for run in runs if run["family"] in families["test"]} == {
        result["winner"], "paper"}
    for part, chosen in families.items():
        costs = [[run["evaluations"] if run["status"] == "converged" else np.nan for run in runs
                  if run["method"] == method and run["family"] in chosen]
                 for method in (result["winner"], "paper")]
        ratio = typical_ratio(np.divide(*costs), [run["family"] for run in runs if run["method"]
                                                  == "paper" and run["family"] in chosen])
        assert result[part]["ratio"] == pytest.approx(ratio) and f"{ratio:.3f}" in printed
    assert result["verdict"] == "too few" and result["test"]["low"] is None
    winner = secant("run", tmp_path / "out" / "winner.lua", "-o", "out")
    assert made(winner) == 0 and len(records(tmp_path / "out")) == 30


def test_the_test_set_gets_a_verdict(tune, tmp_path):
    problems = 'grid { "DQRTIC", N = { %s } }' % ", ".join(map(str, range(20, 32)))
    apart = f"""(function(all) for i, each in ipairs(all) do each.family = "f" .. i end
                               return all end)({problems})"""
    printed = tune("budget = 99, test_share = 0.5", methods='{ "best" }', problems=apart).stdout
    test = verdict(tmp_path / "out")["test"]
    assert test["low"] <= test["ratio"] <= test["high"] < 1
    assert "The verdict on the test set is: cheaper." in printed


@pytest.mark.parametrize("move", ["nothing", "the project", "side by side", "into another config"])
def test_the_winner_runs_wherever_it_goes_with_its_files(secant, tmp_path, move):
    home, moved = tmp_path / "a, b", tmp_path / "moved"
    (home / "ideas").mkdir(parents=True)
    files = {"ideas/mine.lua": INIT % 1, "rule.lua": "return { pairs = function() end }",
             "fit.lua": DATA_READER % "(...).data", "k.txt": "3"}
    for name, text in files.items():
        (home / name).write_text(text)
    config(home, '{ { "fit.lua", data = "k.txt" }, { "COSINE", N = 9 } }',
           '{ { init = "ideas/mine.lua", pairs = { "correct", "rule.lua" } } }',
           "tune = { budget = 20 }")
    secant("tune", "c.lua", cwd=home)
    winner, expected = home / "results/c/winner.lua", records(home / "results/c")
    assert str(tmp_path) not in winner.read_text()
    if move == "the project":
        winner = home.rename(moved) / "results/c/winner.lua"
    elif move == "side by side":
        moved.mkdir()
        for name in [*files, winner]:
            shutil.copy(home / name, moved)
        shutil.rmtree(home)
        winner = moved / "winner.lua"
    elif move == "into another config":
        winner = tmp_path / "other.lua"
        winner.write_text('return dofile("a, b/results/c/winner.lua")')
    secant("run", winner, "-o", "again")
    assert {run["f"] for run in records(tmp_path / "again")} == {run["f"] for run in expected}


def test_it_is_seeded_and_resumes(tune, tmp_path):
    table = f"budget = 150, space = {SPACE}"
    tune(table, "-j", "1")
    journal = max((tmp_path / "out").glob("journal/*.runs"), key=lambda path: path.stat().st_size)
    (tmp_path / "cut" / "journal").mkdir(parents=True)
    (tmp_path / "cut" / "journal" / "killed.open").write_bytes(journal.read_bytes()[:50000])
    tune(table, "-j", "2", out="cut")
    assert verdict(tmp_path / "cut") == verdict(tmp_path / "out")
    assert "runs made" not in tune(table).stderr
    assert tune(table, "--dry-run").stdout != tune(table, "--dry-run", rest="seed = 1").stdout


def test_a_method_that_fails_cheaply_does_not_win(tune, tmp_path):
    tune("budget = 90",
         methods='grid { method = "paper", max_evaluations = { 2, 3, 4, 5000, 6, 7 } }')
    assert verdict(tmp_path / "out")["winner"] == "paper max_evaluations=5000"


@pytest.mark.parametrize("table, words", [
    (f"budget = 10, space = {SPACE}", "tune.budget"),
    (f"space = {SPACE}", "budget"),
    ("budget = 200", "no candidates"),
    ("budget = 200, spaces = {}", "'space'"),
    ("budget = 200, space = { memory = { min = 5, max = 2 } }", "tune.space.memory"),
    ('budget = 200, space = { ["radius.gama2"] = { 2, 3 } }', "'radius.gamma2'"),
    ('budget = 200, space = { update = { "mss", "lbgfs" } }', "'lbfgs'"),
])
def test_mistakes(tune, table, words):
    assert words in tune(table, status=2).stderr


def test_one_family_cannot_be_split(tune):
    done = tune(f"budget = 200, space = {SPACE}", problems='{ "DIXMAANA", "DIXMAANB" }', status=2)
    assert "two families" in done.stderr


def test_the_shipped_experiment_loads(secant):
    listing = secant("tune", ROOT / "experiments" / "tune.lua", "--dry-run").stdout.splitlines()
    assert sum(line.startswith(("training", "test")) for line in listing) == 49
