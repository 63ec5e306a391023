"""Choosing transformed problems, and comparing methods under each transform."""
import numpy as np
import pytest
from scipy import stats

from made_results import figure_texts, read_rows, read_table, typical_ratio, write_traces
from sweeping import said

TRANSFORMS = {"": 0.5, "rotate": 2, "rotate noise=0.001": 1}
FAMILIES = list("AABCDEFGHI")


def transformed_runs():
    """`new` takes that many times the evaluations of `old`, and under noise ends higher."""
    random = np.random.default_rng(3)
    runs = []
    for transform, factor in TRANSFORMS.items():
        for p, family in enumerate(FAMILIES):
            for method, rows in ("old", 40), ("new", int(40 * factor * random.uniform(0.8, 1.2))):
                f = np.geomspace(1, 1e-12, rows)
                floor = 1e-4 if method == "new" else 1e-5
                trace = {"f": f - 1, "true_f": np.maximum(f, floor)}
                trace = trace if "noise" in transform else {"f": f}
                runs.append({"method": method, "problem": f"P{p}", "params": "N=10",
                             "family": family, "transform": transform, "trace": trace})
    return runs


@pytest.fixture
def results(tmp_path):
    tables = [{"name": "split", "kind": "by_transform"},
              {"name": "quiet", "skip_transforms": "*noise*"}]
    return write_traces(tmp_path / "results.h5", transformed_runs(), {"tables": tables})


def test_one_table_has_the_ratio_under_each(secant, results, tmp_path):
    secant("report", results)
    rows = read_rows(tmp_path, "split").query("method == 'new'").set_index("transform")
    chances = {}
    for transform in TRANSFORMS:
        quotients = [len(run["trace"]["f"]) / 40 for run in transformed_runs()
                     if (run["method"], run["transform"]) == ("new", transform)]
        row = rows.loc[transform or "none"]
        assert row.ratio == pytest.approx(typical_ratio(quotients, FAMILIES)) and row.common == 10
        chances[transform] = stats.wilcoxon(np.log([np.sqrt(quotients[0] * quotients[1]),
                                                    *quotients[2:]]) + 1e-9).pvalue
    assert list(rows.verdict) == ["cheaper", "costlier", "unclear"]
    assert rows.p["none"] == pytest.approx(3 * chances[""])
    assert int(read_table(tmp_path, "quiet")["new"]["common"]) == 20
    assert {"none", "rotate noise=0.001"} <= set(figure_texts(tmp_path, "by-transform"))
    summary = said(secant("show", results))
    assert "variants under 3 transforms" in summary and "Each of the 9 families" in summary
    assert "at τ = 1e-06, by transform" in summary


@pytest.mark.parametrize("flags, problems", [
    (["--transforms", "none"], 10), (["--transforms", "rotate,none"], 20),
    (["--transforms", "rotate=true noise=1e-3"], 10), (["--skip-transforms", "rotate*"], 10),
    (["--problems", "P1 N=10"], 3), (["--problems", "P1 N=10 [rotate]"], 1),
    (["--problems", "A", "--transforms", "*noise*"], 2),
])
def test_filters_choose_variants(secant, results, flags, problems):
    assert len(secant("export", results, *flags).stdout.splitlines()) == 1 + 2 * problems


def test_an_unknown_transform_is_refused_with_those_there_are(secant, results):
    refusal = secant("show", results, "--transforms", "noise=1e-3", status=2).stderr
    assert "--transforms" in refusal and "'none' 'rotate' 'rotate noise=0.001'" in refusal


def test_final_f_is_measured_from_the_least_under_any_transform(secant, results, tmp_path):
    secant("report", results)
    rows = read_rows(tmp_path, "final-f").set_index(["transform", "method"])
    noisy = rows.loc["rotate noise=0.001"]
    assert [noisy.gap["old"], noisy.gap["new"], noisy.ratio["new"]] == pytest.approx(
        [1e-5, 1e-4, 10], rel=1e-3)
    assert (noisy.verdict["new"], noisy.higher["new"]) == ("higher", 10)
    assert rows.level["none", "new"] == 10
    alone = said(secant("show", results, "--table", "final_f", "--transforms", "*noise*"))
    assert "new 0.0001 10.00" in alone and "free of noise" not in alone
