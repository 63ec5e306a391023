"""When a ratio becomes a verdict."""
import numpy as np
import pytest
from scipy import stats

from made_results import read_table, write_results
from sweeping import said


@pytest.fixture
def summary(secant, tmp_path):
    def make(costs, *flags, **details):
        path = write_results(tmp_path / "results.h5", costs, traces=False, **details)
        secant("report", path, "--baseline", "a", *flags)
        return read_table(tmp_path, "summary")
    return make


@pytest.mark.parametrize("families, verdict", [("AB", "too few"), ("AABBCCDD", "too few"),
                                               ("ABCDE", "cheaper")])
def test_a_verdict_needs_five_families(secant, summary, tmp_path, families, verdict):
    costs = {"a": [100] * len(families), "b": [50 + p for p in range(len(families))]}
    assert summary(costs, families=families)["b"]["verdict"] == verdict
    shown = said(secant("show", tmp_path))
    assert ("cheaper" in shown) != ("no verdict from fewer than 5 families" in shown)
    assert (": no verdict" in (tmp_path / "report.html").read_text()) == (verdict == "too few")


def test_only_families_that_both_solved_count(summary):
    assert summary({"a": [100] * 6, "b": [50, 51, 52, 53, None, None]})["b"]["verdict"] == "too few"


def test_verdicts_follow_holms_method(summary):
    random = np.random.default_rng(3)
    shifts = np.linspace(-0.45, 0.45, 24)
    costs = np.ceil(1000 * np.exp(shifts[:, None] + random.normal(0, 0.4, (len(shifts), 20))))
    listed = {"a": [1000] * 20, **{f"m{i}": list(map(int, row)) for i, row in enumerate(costs)}}
    p = stats.ttest_1samp(np.log(costs / 1000), 0, axis=1).pvalue
    order = np.argsort(p)
    passed = order[np.logical_and.accumulate(p[order] <= 0.05 / np.arange(len(p), 0, -1))]
    rows = summary(listed)
    assert {name for name, row in rows.items() if row["verdict"] in ("cheaper", "costlier")} == {
        f"m{i}" for i in passed}
    lucky = f"m{order[len(passed)]}"
    assert summary(listed, "--methods", f"a,{lucky}")[lucky]["verdict"] != "unclear"
    leading = summary(listed, report={"tables": [{"name": "summary", "top": 12}]})
    assert all(row["verdict"] == rows[name]["verdict"] for name, row in leading.items())


def test_a_failure_is_charged_its_budget(summary, tmp_path):
    costs = {"a": [100] * 7 + [None], "b": [50] * 5 + [None, None, None]}
    row = summary(costs, settings={"max_evaluations": 10000})["b"]
    assert (float(row["ratio"]), row["verdict"]) == (pytest.approx(0.5), "cheaper")
    assert float(row["charged"]) == pytest.approx((0.5 ** 5 * 100 ** 2) ** (1 / 8))
    assert "goes against the verdict for b" in (tmp_path / "tables" / "summary.md").read_text()


def test_with_no_limit_a_failure_costs_the_most_that_either_spent(summary):
    row = summary({"a": [100, 10], "b": [None, None]})["b"]
    assert float(row["charged"]) == pytest.approx((1 * 40 / 10) ** 0.5)
