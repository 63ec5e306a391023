"""What is promised of `best` where it can probe, and the experiment that shows it."""
import json

import pytest

from conftest import ROOT, SANITIZED
from made_results import read_table

EXPERIMENT = ROOT / "experiments/probing.lua"
GRIDS = ROOT / "experiments/probing/grids.py"

pytestmark = pytest.mark.skipif(SANITIZED, reason="the engine's own tests take the same paths")


def record(secant, *arguments):
    return json.loads(secant("solve", *arguments, "--json").stdout)


@pytest.mark.parametrize("problem", ["CURLY10", "CURLY20", "CURLY30"])
def test_each_curly_is_solved_within_250_evaluations(secant, problem):
    assert record(secant, problem, "--set=max_evaluations=250")["status"] == "converged"


@pytest.mark.parametrize("problem", ["TORSION", "OBSTACLE"])
def test_a_membrane_takes_a_fraction_of_lbfgsbs_evaluations(secant, problem):
    run = problem, "--param=N=37", "--set=stop_rule=absolute", "--set=gtol=1e-6"
    ours, theirs = record(secant, *run), record(secant, *run, "--method=lbfgsb")
    assert ours["f"] <= theirs["f"] + 1e-9 * abs(theirs["f"])
    assert ours["evaluations"] <= 0.2 * theirs["evaluations"]


def test_the_trace_shows_the_probes_and_when_they_serve(traced):
    trace = traced("CURLY10", "--param=N=1000")
    assert trace["probes"][-1] >= 21 and trace["probed_in_use"][-1] == 1
    assert "probes" not in traced("CURLY10", "--param=N=150").dtype.names


def test_a_scaling_of_the_users_own_is_left_alone(traced, tmp_path):
    (tmp_path / "mine.lua").write_text("return { scaling = function() end }")
    trace = traced("CURLY10", "--param=N=1000", "--set=scaling=mine.lua",
                   "--set=max_iterations=100", status=1)
    assert "probes" not in trace.dtype.names


def test_the_experiment_races_each_energy_against_no_probing(secant, tmp_path):
    (tmp_path / "short.lua").write_text(f"""
        local config = dofile("{EXPERIMENT}")
        local first_sizes = {{}}
        for i = 1, #config.problems, 2 do
          config.problems[i][1] = "{GRIDS}"
          table.insert(first_sizes, config.problems[i])
        end
        config.problems, config.stop.gtol = first_sizes, 1e-5
        return config""")
    secant("run", "short.lua", "--out", ".")
    row = read_table(tmp_path, "best")["best"]
    assert row["solved"] == row["common"] == "11" and float(row["mean"]) < 0.4


@pytest.mark.parametrize("name", ["our2", "beyond"])
def test_the_experiment_gives_another_experiments_best_a_twin(secant, name):
    runs = secant("run", EXPERIMENT, "--dry-run", env={"SECANT_SET": name}).stdout.splitlines()
    methods = {line.split(", ")[1] for line in runs if "CURLY10," in line}
    assert {"best", "best none", "best m=5", "best m=5 none"} <= methods
    assert not any("mss" in method or "without" in method for method in methods)
