"""A config's `diagnose` and `keep_iterations`."""
import resource
import shutil
import subprocess

import h5py
import numpy as np
import pytest

from conftest import PROGRAM, SANITIZED
from sweeping import UNRULY, config, made, records, trace

PROBLEMS = '{ { "DIXMAANM", M = 7 }, { "TORSION", N = 12 } }'
METHODS = '{ "paper", "best", "lbfgsb" }'


@pytest.fixture
def run(secant, tmp_path):
    """Runs a config, and gives how many runs it made."""
    def sweep(rest, *flags, out="out", problems=PROBLEMS, methods=METHODS):
        path = config(tmp_path, problems, methods, rest)
        return made(secant("run", path, "-o", out, "-j", 1, "--no-report", *flags))
    return sweep


def kept(path):
    """A run's id → an iteration → all of its attributes and datasets."""
    with h5py.File(path) as results:
        return {id: {int(row): {**group.attrs, **{name: data[:].tolist()
                                                  for name, data in group.items()}}
                     for row, group in rows.items()}
                for id, rows in results.get("kept", {}).items()}


def test_diagnose_reaches_each_method_of_the_engine(run, tmp_path):
    methods = '{ "best", { "paper", diagnose_every = 1 }, { diagnose = false }, "lbfgsb" }'
    run("", methods=methods, out="plain")
    run("diagnose = true, diagnose_every = 3", methods=methods)
    plain, diagnosed = records(tmp_path / "plain"), records(tmp_path / "out")
    for column in "method", "evaluations", "f":
        assert [each[column] for each in plain] == [each[column] for each in diagnosed]
    traces = [trace(tmp_path / "out", each) for each in diagnosed[:4]]
    assert ["model_error" in rows.dtype.names for rows in traces] == [True, True, False, False]
    assert [np.isfinite(rows["model_error"][2:8]).sum() for rows in traces[:2]] == [2, 6]
    assert plain[3]["id"] == diagnosed[3]["id"] and plain[0]["id"] != diagnosed[0]["id"]


def test_a_kept_iteration_is_that_of_its_row(run, tmp_path):
    run("keep_iterations = { 5, 4, 5, 100000 }")
    stored = kept(tmp_path / "out/results.h5")
    for each in records(tmp_path / "out"):
        rows, models = trace(tmp_path / "out", each), stored[each["id"]]
        assert sorted(models) == ([] if each["method"] == "lbfgsb" else [4, 5])
        for k, model in models.items():
            assert (model["iteration"], model["n"], model["zeta"], model["pairs"]) == (
                k, each["n"], rows["zeta"][k], rows["pairs"][k])
            assert np.shape(model["y"]) == (model["pairs"], each["n"])
            vectors = np.array(model["vectors"])
            assert vectors @ vectors.T == pytest.approx(np.eye(model["rank"]), abs=1e-6)
            assert ("binding" in model) == (each["problem"] == "TORSION")
            assert ("scaling" in model) == (each["method"] == "best")
    paper = records(tmp_path / "out")[0]
    rows, (before, after) = trace(tmp_path / "out", paper), map(stored[paper["id"]].get, (4, 5))
    assert rows["accepted"][4] and np.linalg.norm(after["g"]) == pytest.approx(rows["gnorm"][4])
    assert after["s"][0] == pytest.approx(np.subtract(after["x"], before["x"]))
    assert after["y"][0] == pytest.approx(np.subtract(after["g"], before["g"]))


def test_only_runs_that_lack_them_are_made_again(run, tmp_path):
    def rows():
        return sorted(kept(tmp_path / "out/results.h5").get(first, []))
    assert run("") == 6
    first = records(tmp_path / "out")[0]["id"]
    assert run("keep_iterations = { 3 }") == 6 and rows() == [3]
    assert run("keep_iterations = { 2, every = 4 }") == 6 and rows()[:4] == [2, 4, 8, 12]
    assert run("keep_iterations = { every = 8 }") == 0 and rows()[:2] == [8, 16]
    assert run("") == 0 and rows() == []
    assert run("keep_iterations = { 2, 12 }") == 0 and rows() == [2, 12]
    assert run('keep_iterations = "all"') == 6
    assert rows() == list(range(2, records(tmp_path / "out")[0]["iterations"] + 1))


def test_they_outlast_shards_and_the_loss_of_the_journal(run, secant, tmp_path):
    rest = "keep_iterations = { 1, 3, 6 }, keep_x = true"
    run(rest, out="whole")
    whole = kept(tmp_path / "whole/results.h5")
    assert run(rest, "--shard", "0/2") == run(rest, "--shard", "1/2") == 3
    secant("merge", "out", "--no-report")
    assert kept(tmp_path / "out/results.h5") == whole
    shutil.rmtree(tmp_path / "out/journal")
    assert run(rest, "--shard", "0/2") == run(rest + ", name = 'renamed'") == 0
    assert kept(tmp_path / "out/results.h5") == whole


def test_a_run_that_crashes_has_those_before_it(run, tmp_path):
    crashing = {"problems": f'{{ {{ "{UNRULY}", FAULT = "abort" }} }}', "methods": '{ "best" }'}
    assert [run(rest, **crashing) for rest in ("", "keep_iterations = 1", "keep_iterations = 1")
            ] == [1, 1, 0]
    (crashed,) = records(tmp_path / "out")
    assert crashed["status"] == "crashed"
    assert kept(tmp_path / "out/results.h5")[crashed["id"]][1]["x"] == [1] * 8


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need all of the address space")
def test_too_little_room_is_an_error_that_keeping_fewer_mends(run, tmp_path):
    large = {"problems": '{ { "DIXMAANM", M = 20000 } }', "methods": '{ "paper" }'}
    path = config(tmp_path, rest='keep_iterations = "all", stop = { max_iterations = 30 }', **large)
    subprocess.run([PROGRAM, "run", path, "-o", tmp_path / "out", "-j", "1", "--no-report"],
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
                   capture_output=True, check=True)
    (full,) = records(tmp_path / "out")
    assert full["status"] == "error" and full["iterations"] > 1
    assert "keep_iterations: iteration" in full["message"] and "28 MiB" in full["message"]
    assert run("stop = { max_iterations = 30 }", **large) == 1


def test_solve_keeps_them_also_when_it_is_watched_or_resumed(secant, tmp_path):
    def solve(rows, *flags, status=0):
        secant("solve", "DIXMAANM", "--param", "M=7", "--trace", "t.h5", "--keep-iterations", rows,
               *flags, status=status)
        (models,) = kept(tmp_path / "t.h5").values()
        return models
    whole = solve("all")
    assert solve("2, 7", "--set", "max_seconds=100") == {k: whole[k] for k in (2, 7)}
    limit = ("--set", "max_iterations=5")
    assert list(solve("every=4", *limit, "--save-state", "s", status=1)) == [4]
    assert solve("every=4", *limit, "--resume", "s", status=1) == {8: whole[8]}
    assert "needs --trace" in secant("solve", "COSINE", "--keep-iterations", 3, status=2).stderr


@pytest.mark.parametrize("rest, words", [
    ("keep_iterations = { 3, 0 }", "keep_iterations[2]: expected an iteration"),
    ("keep_iterations = { 1.5 }", "keep_iterations[1]"), ("keep_iterations = true", '"all"'),
    ("keep_iterations = { every = 0 }", "keep_iterations.every"),
    ("keep_iterations = { evry = 2 }", "the nearest is 'every'"),
    ("diagnose = 1", "c.lua: diagnose: expected true or false"),
    ("diagnose_every = 0", "c.lua: diagnose_every: expected a whole number")])
def test_bad_values_are_named(secant, tmp_path, rest, words):
    assert words in secant("run", config(tmp_path, rest=rest), "--dry-run", status=2).stderr
