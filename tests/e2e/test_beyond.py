"""What is promised of `best` and `best-mss`, and the experiments that show it."""
import csv
import shutil
from statistics import geometric_mean

import pytest

from conftest import ROOT, SANITIZED
from made_results import read_table
from sweeping import config, records

EXPERIMENTS = ROOT / "experiments"

pytestmark = pytest.mark.skipif(SANITIZED, reason="the engine's own tests take the same paths")


def ratios(secant, folder, problems):
    (folder / "race.lua").write_text(f"""return {{
        problems = {problems}, methods = {{ "best", {{ "best", memory = 5 }}, "lbfgsb",
          grid {{ "best-mss", memory = {{ 3, 10 }} }} }},
        stop = {{ max_iterations = 10000, max_evaluations = 10000 }}, report = true }}""")
    secant("run", "race.lua", "--out", ".")
    return read_table(folder, "summary")


def test_both_need_fewer_evaluations_than_lbfgsb(secant, tmp_path):
    rows = ratios(secant, tmp_path, 'require("problems").paper')
    assert rows["best"]["solved"] == "49"
    assert max(float(rows[name]["mean"]) for name in ("best", "best m=5")) <= 0.58
    short, long = (float(rows[f"best-mss m={memory}"]["mean"]) for memory in (3, 10))
    assert short <= 0.63 and long <= 1.05 * short  # rounding moves each by about 2%


def test_five_pairs_need_fewer_evaluations_than_m1qn3(secant, tmp_path, cutest):
    with open(cutest / "rivals.csv") as file:
        theirs = {row["name"]: int(row["m1qn3"]) for row in csv.DictReader(file)
                  if not row["name"].startswith("DIXMAAN")}
    names = ", ".join(f'"{name}"' for name in theirs)
    plain = '{ { "best", memory = 5, preconditioner = "none" } }'
    secant("run", config(tmp_path, f"{{ {names} }}", plain), "--out", ".")
    shares = [run["evaluations"] / theirs[run["problem"]] for run in records(tmp_path)]
    assert len(shares) == 33 and geometric_mean(shares) <= 0.82  # rounding moves it by 0.02


@pytest.mark.parametrize("problem", ["GENHUMPS", "SCOSINE", "SSCOSINE"])
def test_the_scaling_solves_saddles_and_bad_units(secant, problem):
    secant("solve", problem, "--set", "max_evaluations=2500")
    secant("solve", problem, "--set", "max_evaluations=2500", "--set", "scaling=0", status=1)


def test_the_lead_holds_on_other_files(secant, tmp_path, collection):
    folder, _ = collection
    (tmp_path / "short.lua").write_text(f"""
        local config = dofile("{EXPERIMENTS}/collection.lua")
        local methods = {{}}
        for _, method in ipairs(config.methods) do
          if method.method == "lbfgsb" or method.method == "best" and not method.memory then
            method.trace_eigenvalues = false
            table.insert(methods, method)
          end
        end
        for _, each in ipairs(config.report.tables) do
          if not each.tau then each.methods = {{ "best", "lbfgsb" }} end
        end
        config.methods = methods
        return config""")
    secant("run", "short.lua", "--out", ".", env={"MASTSIF": folder}, timeout=3600)
    for table, equal_f, whole in ("all", 0.62, 0.64), ("held-out", 0.54, 0.60):
        assert float(read_table(tmp_path, f"{table}-equal-f")["best at 1e-10"]["mean"]) <= equal_f
        assert float(read_table(tmp_path, table)["best"]["mean"]) <= whole


def test_the_collection_leaves_out_the_papers_problems(secant, tmp_path):
    for name in "ARWHEAD", "DIXMAANA1", "BOWL":
        shutil.copy(ROOT / "tests/sif/files/quadratic.SIF", tmp_path / f"{name}.SIF")
    secant("run", EXPERIMENTS / "collection.lua", "--out", ".", env={"MASTSIF": tmp_path})
    assert read_table(tmp_path, "all")["best"]["common"] == "1"


@pytest.mark.parametrize("baselines", ["true", "false"])
def test_the_experiment_compares_two_tolerances_and_removes_ingredients(secant, tmp_path,
                                                                        baselines):
    (tmp_path / "short.lua").write_text(f"""
        local function available() return {baselines} end
        local config = (function() {(EXPERIMENTS / "beyond.lua").read_text()} end)()
        config.problems = {{ {{ "EDENSCH", N = 36 }}, {{ "DIXMAANE", M = 30 }} }}
        return config""")
    secant("run", "short.lua", "--out", ".")
    loose, tight = read_table(tmp_path, "loose"), read_table(tmp_path, "tight")
    assert len(loose) == (10 if baselines == "true" else 5)
    assert set(tight) == {f"{name} at 1e-8" for name in loose}
    ablation = read_table(tmp_path, "ablation")
    assert len(ablation) == 14 and float(ablation["without scaling"]["mean"]) > 1
