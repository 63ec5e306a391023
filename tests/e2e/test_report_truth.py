"""Comparisons at equal f go by the true f, where a trace has it."""
import numpy as np
import pytest

from browsing import load, texts, watched
from made_results import read_table, write_traces
from sweeping import said


def noisy_runs():
    """`lucky` draws a low f at once. Truly, it touches 1 in its fifth row, and ends at 3. Each
    method drew its own noise at the start."""
    traces = {"sound": {"f": [101.0, 50, 2, 1, 1, 1], "true_f": [100.0, 50, 1, 0, 0, 0]},
              "lucky": {"f": [99.0, -9, -9, -9, -9, -10], "true_f": [100.0, 60, 40, 20, 1, 3]}}
    return [{"method": method, "problem": f"P{p}", "trace": trace}
            for method, trace in traces.items() for p in range(6)]


@pytest.fixture
def results(tmp_path):
    return write_traces(tmp_path / "results.h5", noisy_runs())


def test_targets_and_final_values_are_true_ones(secant, results, tmp_path):
    secant("report", results, "--tau", 0.02)
    assert [read_table(tmp_path, "problems")["P0"][name] for name in ("sound", "lucky")] == ["3", "5"]
    assert read_table(tmp_path, "summary")["lucky"]["verdict"] == "costlier"
    summary = said(secant("show", results, "--tau", 0.02))
    assert "on 6, f is the true f" in summary
    assert "6 runs reached the target, and ended above it" in summary
    secant("report", results)
    minima, early = (read_table(tmp_path, name)["P0"] for name in ("minima", "early"))
    assert (minima["lowest by"], minima["lowest f"], minima["highest f"]) == ("sound", "0", "3")
    assert (early["worst by"], float(early["worst accuracy"])) == ("lucky", 0.01)
    assert float(read_table(tmp_path, "final-f")["none"]["gap"]) == pytest.approx(0.03)


def test_a_summary_by_the_stopping_rule_warns_and_adds_equal_f(secant, results):
    summary = said(secant("show", results))
    assert "on 6 the stopping test saw noise" in summary and "ratio by gradient" in summary
    assert "-10 0.0009 0.006 0000000000000006 3" in said(secant("show", results, "--runs"))


def test_a_true_f_that_some_runs_lack_is_pointed_out(secant, tmp_path):
    runs = noisy_runs()
    runs[6]["trace"] = {"f": [101.0, 0], "true_f": [np.nan, 7]}
    summary = said(secant("show", write_traces(tmp_path / "results.h5", runs), "--tau", 0.02))
    assert "on 1 of those some runs have only the noisy f" in summary


def test_the_page_draws_it_first(secant, results, browser, tmp_path):
    secant("report", results)
    with watched(browser):
        page = load(browser, f"{(tmp_path / 'report.html').as_uri()}#accuracy=1e-1")
        assert texts(page, "#plots h3")[:2] == ["true f − f* (f* = 0)", "f, with its noise"]
        assert "On 6, f is the true f" in texts(page, "#scope")[0]
