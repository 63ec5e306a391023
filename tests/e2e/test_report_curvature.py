"""The table and the figures that set ζ and ζᶜ beside the true curvature."""
import re
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest

from browsing import drawn, load, texts, watched
from made_results import SVG, figure_texts, read_table, typical_ratio, write_results, write_traces

FAMILIES = list("AAABCDEFG")


def diagnosed_runs():
    """The truth is in every second row, and now and then negative or missing."""
    random = np.random.default_rng(1)
    runs = []
    for method, bias in ("stiff", 8), ("soft", 0.5):
        for p, family in enumerate(FAMILIES):
            rows = 12 + 40 * p
            trace = pandas.DataFrame(random.lognormal(size=(rows, 5)), columns=[
                "zeta", "zeta_c", "true_zeta", "true_zeta_c", "model_error"])
            trace.zeta_c *= bias * (1 + p)
            trace.loc[1::10, "true_zeta_c"] *= -1
            trace.loc[3::14, "true_zeta"] = np.nan
            trace.loc[::2, ["true_zeta", "true_zeta_c", "model_error"]] = np.nan
            runs.append({"method": method, "problem": f"P{p}", "family": family, "trace": trace})
    return runs + [{**run, "method": "outside", "trace": {"zeta": [np.nan] * 5}}
                   for run in runs[:len(FAMILIES)]]


def test_the_table_is_of_medians_by_run_and_then_over_families(secant, tmp_path):
    runs = diagnosed_runs()
    secant("report", write_traces(tmp_path / "results.h5", runs))
    table = read_table(tmp_path, "curvature")
    assert set(table) == {"stiff", "soft"}
    for method, row in table.items():
        traces = [run["trace"] for run in runs if run["method"] == method]
        for sign, column in ("ζ", "zeta"), ("ζᶜ", "zeta_c"):
            logs = [np.log((each[column] / each[f"true_{column}"]).loc[lambda q: q > 0])
                    for each in traces]
            for name, of in (f"{sign}/true", np.positive), (f"{sign} off by", np.abs):
                medians = np.exp([np.median(of(each)) for each in logs])
                assert float(row[name]) == pytest.approx(typical_ratio(medians, FAMILIES))
        errors = np.exp([np.log(each.model_error).median() for each in traces])
        assert float(row["model error"]) == pytest.approx(typical_ratio(errors, FAMILIES))
        rows = pandas.concat(traces).dropna(subset="model_error")
        assert [int(row[name]) for name in ("rows", "true ζ ≤ 0", "true ζᶜ ≤ 0", "incomplete")] == [
            len(rows), 0, (rows.true_zeta_c < 0).sum(), rows.true_zeta.isna().sum()]
    said = " ".join(secant("show", tmp_path).stdout.split())
    assert "ζᶜ off by" in said and "with no diagnosed run: outside" in said
    assert "\\zeta" in (tmp_path / "tables" / "curvature.tex").read_text()


def marks_of(folder, colour):
    """Their middles, less that of the legend."""
    paths = ElementTree.parse(folder / "figures" / "curvature.svg").iter(f"{SVG}path")
    outlines = [np.array(re.findall(r"[\d.]+", path.get("d")), dtype=float).reshape(-1, 2)
                for path in paths if colour in path.get("fill", "") + path.get("style", "")]
    return np.array([(each.min(0) + each.max(0)) / 2 for each in outlines])[:-1]


def test_the_figure_has_the_model_upwards_and_the_truth_across(secant, tmp_path):
    trace = {"zeta": [1.0, 1.0, 1.0], "true_zeta": [np.nan, 1, 100],
             "difference_error": [np.nan, 1e-8, 1e-8], "zeta_c": [1.0, 1.0, 100],
             "true_zeta_c": [-5.0, 1, 1]}
    secant("report", write_traces(tmp_path / "results.h5",
                                  [{"method": "a", "problem": "P", "trace": trace}]))
    soft, exact, exact_c, stiff = marks_of(tmp_path, "rgb(0%")
    assert soft[1] == pytest.approx(exact[1]) and soft[0] > exact[0] + 100
    assert stiff[0] == pytest.approx(exact_c[0]) and stiff[1] < exact_c[1] - 100
    page = (tmp_path / "report.html").read_text()
    assert "true ζᶜ in 1," in page and "In 1 of the runs, the products" in page


def test_curves_draw_the_truth_too(secant, browser, tmp_path):
    figures = [{"name": "z", "kind": "curves", "column": "zeta_c", "problems": "P1"}]
    secant("report", write_traces(tmp_path / "results.h5", diagnosed_runs(), {"figures": figures}))
    assert "stiff, true" in figure_texts(tmp_path, "z")
    with watched(browser):
        page = load(browser, f"{(tmp_path / 'report.html').as_uri()}#lines=soft")
        titles = texts(page, "#plots h3")
        number = titles.index("ζᶜ, and the truth in pale lines") + 1
        assert [len(line) for line in drawn(page, f"#plots figure:nth-child({number})", "curve")] \
            == [6, 12]
        assert not any("true_" in title for title in titles)


def test_results_without_the_truth_say_how_to_get_it(secant, tmp_path):
    report = {"figures": [{"name": "empty", "kind": "curvature"}]}
    secant("report", write_results(tmp_path / "results.h5", {"a": [5], "b": [6]}, report=report))
    assert not (tmp_path / "tables" / "curvature.csv").exists()
    assert "No positive true value" in figure_texts(tmp_path, "empty")
    assert "diagnose = true" in secant("show", tmp_path, "--table", "curvature").stdout
