"""The values, gradients and products in a run's record."""
import json
import shutil

import h5py
import pytest

from conftest import ROOT
from sweeping import QUADRATIC, UNRULY, config, contents, made, records

OF_PRECONDITIONERS = "solves", "jacobians", "preconditioner_seconds", "own_preconditioner"


def test_counts_reach_the_records_of_merged_crashed_and_resumed_runs(secant, tmp_path):
    def run(rest):
        path = config(tmp_path, f'{{ "{UNRULY}", "exits.lua" }}',
                      '{ { "best", init = "asks.lua" } }', rest)
        return made(secant("run", path, "-o", "out", "--no-report"))

    def counts(record):
        return [record[name] for name in ("values", "gradients", "products")]
    (tmp_path / "asks.lua").write_text("""return function(pairs, run)
      if run.iteration == 2 then run.f_at { g = -1e-3 } run.hessp { g = 1 } end
      return pairs[1].yy / pairs[1].sy, pairs[1].yy / pairs[1].sy
    end""")
    (tmp_path / "exits.lua").write_text(
        QUADRATIC.replace("x, g)", "x, g, run)") % "if run.iteration == 3 then os.exit(3) end")
    rest = "transforms = { { noise = 1e-12 } }"
    run(rest)
    first = records(tmp_path / "out")
    assert [each["status"] for each in first] == ["converged", "crashed"]
    for each in first:
        assert counts(each) == [each["evaluations"], each["evaluations"] - 1, 1]
    assert "differences of g without the noise" in first[0]["message"]
    before = contents(tmp_path / "out")
    shutil.rmtree(tmp_path / "out/journal")
    assert run(rest + ", name = 'renamed'") == 0 and contents(tmp_path / "out") == before

    flags = ("solve", UNRULY, "--set", "init=asks.lua", "--transform", "noise=1e-12")
    said = secant(*flags, "--set", "max_iterations=2", "--save-state", "s", status=1).stdout
    assert "gradients    3\nproducts     1\n" in said
    resumed = json.loads(secant(*flags, "--resume", "s", "--json").stdout)
    assert counts(resumed) == counts(json.loads(secant(*flags, "--json").stdout))


@pytest.mark.parametrize("old", ["format-1", "second-layout", "third-layout", "fourth-layout",
                                 "fifth-layout"])
def test_an_older_journal_has_a_value_and_a_gradient_for_each_evaluation(secant, tmp_path, old):
    shutil.copytree(ROOT / f"tests/sweep/{old}-journal", tmp_path / "old/journal")
    for source in "journal", "results.h5":
        if source == "results.h5":
            for journal in (tmp_path / "old/journal").glob("*.runs"):
                journal.unlink()
            drop_new_columns(tmp_path / "old/results.h5")
        secant("merge", "old", "--no-report")
        for each in records(tmp_path / "old"):
            assert each["values"] == each["gradients"] == each["evaluations"]
            assert (each["products"], each["transform"]) == (0, "") and "true_f" not in each
            assert not any(each[name] for name in OF_PRECONDITIONERS)
        assert any(each["values"] > 0 for each in records(tmp_path / "old"))


def drop_new_columns(path):
    with h5py.File(path, "r+") as results:
        table = results["runs"][:]
        old = [name for name in table.dtype.names
               if name not in ("values", "gradients", "products", "transform", *OF_PRECONDITIONERS)]
        del results["runs"], results.attrs["contents"]
        results["runs"] = table[old].astype([(name, table.dtype[name]) for name in old])


def test_solve_says_nothing_new_of_a_plain_run(secant):
    record = json.loads(secant("solve", "COSINE", "--json").stdout)
    assert record["values"] == record["gradients"] == record["evaluations"]
    assert (record["products"], record["true_f"], record["transform"]) == (0, None, "")
    assert not {"values", "products", "true_f", "transform"} & {
        line.split()[0] for line in secant("solve", "COSINE").stdout.splitlines()}
