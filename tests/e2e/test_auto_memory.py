"""memory=auto: what it chooses, what it takes, and what the records say."""
import json
import shutil
import subprocess

import pytest

from conftest import PROGRAM, ROOT, SANITIZED
from made_results import read_table
from sweeping import config, made, records

SIZES = '{ { "ARWHEAD", N = 3 }, { "ARWHEAD", N = 50000 }, { "TORSION", N = 40 } }'


def chosen(secant, *arguments):
    done = secant("solve", *arguments, "--set=max_iterations=0", "--json", status=None)
    return json.loads(done.stdout)["memory"]


@pytest.mark.parametrize("arguments, memory", [
    ("ARWHEAD --param=N=2", 16), ("ARWHEAD --param=N=500", 128), ("ARWHEAD --param=N=10000", 128),
    ("ARWHEAD --param=N=100000", 40), ("ARWHEAD --param=N=200000", 24),
    ("ARWHEAD --param=N=1000000", 11), ("ARWHEAD --param=N=1600000", 5),
    ("TORSION --param=N=10", 128), ("TORSION --param=N=200", 100),
    ("ARWHEAD --param=N=2000 --set=memory_bytes=1e6", 21), ("ARWHEAD --set=solver=lbfgsb", 5),
    ("ARWHEAD --method=lbfgsb --set=memory=AUTO", 128), ("ARWHEAD --set=init=option4", 128),
    ("ARWHEAD --method=paper --set=memory=auto", 128)])
def test_the_record_holds_the_number(secant, arguments, memory):
    assert chosen(secant, *arguments.split()) == memory


@pytest.mark.parametrize("arguments, memory", [
    ("--param=N=500 --method=best-mss", 64), ("--param=N=2 --method=best-mss", 16),
    ("--param=N=500 --method=best-mss --set=memory=100", 100), ("--set=most_memory=3", 3)])
def test_most_memory_limits_only_the_choice(secant, arguments, memory):
    assert chosen(secant, "ARWHEAD", *arguments.split()) == memory


def test_the_run_stores_that_many_pairs(traced):
    assert traced("NONDQUAR", "--param=N=4", "--set=max_iterations=60", "--set=pairs=none",
                  "--set=gtol=0", status=1)["pairs"][-1] == 32


@pytest.mark.parametrize("value", ["0", "129", "2.5", "automatic"])
def test_a_bad_value_is_told_of_auto(secant, value):
    complaint = secant("solve", "ARWHEAD", f"--set=memory={value}", status=2).stderr
    assert f"memory must be an integer from 1 to 128, or auto, not '{value}'" in complaint


def peak_bytes(*arguments):
    """From a process of its own, whose only child is the program."""
    script = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True);"
              "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    return 1024 * int(subprocess.check_output(["python3", "-c", script, PROGRAM, "solve",
                                               *arguments, "--set=max_iterations=40"]))


@pytest.mark.skipif(SANITIZED, reason="the sanitizers take memory of their own")
def test_it_adds_no_more_than_its_bytes():
    run = "NONDQUAR", "--set=single_from=inf", "--set=gtol=0"
    taken = peak_bytes(*run, "--param=N=700000") - peak_bytes(*run, "--param=N=10")
    assert 200e6 < taken <= 256e6


def test_sweeps_keep_the_number_and_know_one_method_by_it(secant, tmp_path):
    secant("run", config(tmp_path, SIZES, '{ "best", "paper" }'), "--out", "out")
    wanted = [24, 3, 80, 3, 128, 3]
    assert [run["memory"] for run in records(tmp_path / "out")] == wanted
    shutil.rmtree(tmp_path / "out/journal")
    path = config(tmp_path, SIZES, '{ "best", "paper" }', "name = 'renamed'")
    assert made(secant("run", path, "--out", "out")) == 0
    assert [run["memory"] for run in records(tmp_path / "out")] == wanted
    secant("run", config(tmp_path, '{ { "COSINE", N = 9 } }', '{ "best", "paper" }'), "--out", "b")
    secant("report", "out", "b", "--out", ".")
    assert set(read_table(tmp_path, "summary")) == {"best", "paper"}
    assert "memory=auto" in (tmp_path / "report.html").read_text()


def test_a_journal_from_before_it_opens(secant, tmp_path):
    shutil.copytree(ROOT / "tests/sweep/third-layout-journal", tmp_path / "old/journal")
    secant("merge", "old")
    assert [(run["method"], run["memory"], run["status"]) for run in records(tmp_path / "old")] == [
        ("paper", 3, "converged"), ("best", 5, "converged")]


def test_a_released_run_keeps_its_memory_and_plugins_through_every_pause(secant):
    """8466214 saved the state, by `solve COSINE --param N=1000 --set max_iterations=1`."""
    def go_on(state, iterations):
        record = json.loads(secant(
            "solve", "COSINE", "--param=N=1000", "--json", "--set=gtol=0", f"--resume={state}",
            f"--set=max_iterations={iterations}", "--save-state=next", status=1).stdout)
        assert (record["memory"], record["init"]) == (120, "steered")
        return record["iterations"], record["f"]
    released = ROOT / "tests/released/second/states/auto-memory.state"
    whole = go_on(released, 6)
    assert go_on(released, 2) != go_on("next", 4) == whole
    assert chosen(secant, "COSINE", "--param=N=1000") == 128
