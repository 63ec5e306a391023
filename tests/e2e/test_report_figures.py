"""Figures for print: curves, panels, swept settings, colours and mathematics."""
import csv
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from made_results import (FIRST_F, SVG, figure_texts, read_table, typical_ratio, write_results)
from sweeping import config, records, said


@pytest.fixture
def report(secant, tmp_path):
    def make(costs, finals=None, status=0, **spec):
        path = write_results(tmp_path / "results.h5", costs, finals=finals, report=spec)
        return secant("report", path, status=status)
    return make


def elements(folder, name, tag):
    return list(ElementTree.parse(folder / "figures" / f"{name}.svg").iter(SVG + tag))


def place_of(text):
    return [float(number) for number in re.findall(r"[\d.]+", text.get("transform"))[:2]]


def points_of(path):
    return np.array(re.findall(r"[ML] (\S+) (\S+)", path.get("d")), dtype=float)


def open_lines(folder, name):
    return [points_of(path) for path in elements(folder, name, "path")
            if "Z" not in path.get("d") and len(points_of(path)) > 2][::-1]


def y_scale(folder, name):
    """From places to values, on a logarithmic axis."""
    ticks = [(place_of(text)[1], np.log(float(text.text)))
             for text in elements(folder, name, "text") if text.get("text-anchor") == "end"]
    fit = np.poly1d(np.polyfit(*zip(*ticks), 1))
    return lambda places: np.exp(fit(places))


def test_no_axis_says_best(report, tmp_path):
    report({"one": [10, 20], "two": [20, None]})
    for figure in tmp_path.glob("figures/*.svg"):
        assert not any("best" in text for text in figure_texts(tmp_path, figure.stem))


def test_a_long_curve_is_a_median_with_a_band_that_ends_where_the_run_did(report, tmp_path):
    report({"a": [3000, 100]},
           figures=[{"name": name, "kind": "curves", "problems": name} for name in ("P0", "P1")])
    long, short = ((tmp_path / "figures" / f"P{p}.svg").read_text() for p in (0, 1))
    assert [len(re.findall(r"fill-opacity\W+0\.\d", each)) for each in (long, short)] == [1, 0]
    line = open_lines(tmp_path, "P0")[0]
    assert len(line) < 70
    assert y_scale(tmp_path, "P0")(line[[0, -1], 1]) == pytest.approx([100, 0.9e-3], rel=0.01)


@pytest.mark.parametrize("more, least", [({}, -7), ({"f_star": -10}, -10)])
def test_f_less_its_least_value_is_a_curve(report, tmp_path, more, least):
    report({"a": [5], "b": [9]}, {("a", 0): 2, ("b", 0): -7}, methods=["a", "b"],
           figures=[{"name": "gap", "kind": "curves", "column": "f - f*", **more}])
    a, b = (y_scale(tmp_path, "gap")(line[:, 1]) for line in open_lines(tmp_path, "gap"))
    assert a == pytest.approx(np.linspace(FIRST_F, 2, 5) - least, rel=1e-3)
    assert b[:-1] == pytest.approx(np.linspace(FIRST_F, -7, 9)[:-1] - least, rel=1e-3)
    assert b[-1] < b[-2] and "f − f∗" in figure_texts(tmp_path, "gap")


@pytest.mark.parametrize("problems, named", [(["P3", "P0"], [3, 0]), ("P1*", [1, 10, 11, 12, 13]),
                                             ("*", range(12))])
def test_several_problems_are_named_panels(report, tmp_path, problems, named):
    report({"a": list(range(5, 19))},
           figures=[{"name": "f", "kind": "curves", "problems": problems}])
    names = [text for text in elements(tmp_path, "f", "text") if (text.text or " ")[0] == "P"]
    assert [text.text for text in names] == [f"P{p}" for p in named]
    lines = open_lines(tmp_path, "f")[::-1]
    assert len(lines) == len(names)
    for text, line in zip(names, lines):
        x, y = place_of(text)
        assert line[0, 0] < x < line[-1, 0] and 0 < line[0, 1] - y < 20
    assert ("The first 12" in (tmp_path / "report.html").read_text()) == (problems == "*")


def legend_colours(folder, name, labels):
    samples = {round(points_of(path)[0, 1]) + 1000 * round(points_of(path)[-1, 0] + 5): path
               for path in elements(folder, name, "path") if len(points_of(path)) == 2}
    for text in elements(folder, name, "text"):
        x, y = place_of(text)
        if text.text in labels and text.get("text-anchor") == "start":
            sample = ElementTree.tostring(samples[round(y) + 1000 * round(x)], encoding="unicode")
            yield text.text, re.search(r"stroke\W+(rgb\(.*?\))", sample)[1]


def test_a_method_has_one_colour_in_all_figures(report, tmp_path):
    names = [f"m{i}" for i in range(28)]
    figures = [{"name": f"f{k}", "methods": names[k::8], "added": "m27"} for k in range(8)]
    figures += [{"name": f"g{k}", "methods": names[k:k + 5]} for k in range(0, 25, 5)]
    report({name: [9 + (m * 7) % 28, 40 - m] for m, name in enumerate(names)}, figures=figures)
    colours = {}
    for figure in tmp_path.glob("figures/*.svg"):
        shown = dict(legend_colours(tmp_path, figure.stem, names))
        assert len(set(shown.values())) == len(shown)
        for name, colour in shown.items():
            colours.setdefault(name, set()).add(colour)
    assert len(colours) == 28 and all(len(each) == 1 for each in colours.values())


SIX = 'grid { { "ARWHEAD", "COSINE", "DQRTIC", "EDENSCH", "ENGVAL1", "NONDQUAR" }, N = 20 }'


@pytest.mark.parametrize("memories, baseline, partners", [
    ("{ 2, 3, 8 }", "paper at the same m", {2: 2, 3: 3}), ("3", "paper m=3", {2: 3, 3: 3, 5: 3})])
def test_a_ratio_against_m_pairs_the_baseline_by_m(secant, tmp_path, memories, baseline, partners):
    item = '{ { name = "m", kind = "by_setting", setting = "m" } }'
    done = secant("run", config(
        tmp_path, SIX, f'{{ "best", grid {{ method = "best", memory = {{ 5, 2, 3 }} }}, '
        f'grid {{ method = "paper", memory = {memories} }} }}',
        f'report = {{ baseline = "paper m=3", tables = {item}, figures = {item} }}'), "-o", ".")
    costs = {}
    for run in records(tmp_path):
        costs.setdefault(run["method"], []).append(
            run["evaluations"] if run["status"] == "converged" else np.nan)
    expected = {m: typical_ratio(np.divide(costs[f"best m={m}"], costs[f"paper m={other}"]))
                for m, other in partners.items()}
    with open(tmp_path / "tables" / "m.csv") as file:
        assert {int(row["m"]): float(row["ratio"]) for row in csv.DictReader(file)
                if row["method"] == "best"} == pytest.approx(expected)
    assert f"to {baseline}, by m" in said(done) and f": {4 - len(partners)}. " in said(done)
    scale = y_scale(tmp_path, "m")
    drawn = [scale(points_of(path)[:, 1]) for path in elements(tmp_path, "m", "path")
             if len(points_of(path)) == len(partners)]
    assert any(each == pytest.approx(list(expected.values()), rel=1e-3) for each in drawn)


def test_a_lua_plugins_option_is_a_setting_too(secant, tmp_path):
    (tmp_path / "mine.lua").write_text("return function(p, run) return run.options.k, 1 end")
    methods = '{ "paper", grid { init = "mine.lua", ["init.k"] = { 0.5, 40, 2 } } }'
    spec = 'report = { tables = { { name = "k", kind = "by_setting", setting = "init.%s" } } }'
    secant("run", config(tmp_path, SIX, methods, spec % "k"), "-o", ".")
    assert [line.split(",")[:2] for line in (tmp_path / "tables/k.csv").read_text().split("\n")[1:4]
            ] == [["mine", "0.5"], ["mine", "2"], ["mine", "40"]]
    assert "unknown setting 'init.kk'; the nearest is 'init.k'" in secant(
        "run", config(tmp_path, SIX, methods, spec % "kk"), status=2).stderr


LABEL = r"$\zeta^c_{k+1} \le \|g\|$ <b> \$"


def test_mathematics_is_set_in_every_format_where_it_is_asked_for(secant, report, tmp_path):
    report({"a": [5], "$x^2$": [6]}, labels={"a": LABEL}, math=True,
           figures=[{"name": "f", "x_label": "$m$ pairs", "title": "$n_0$"}])
    plain = "ζ^c_(k+1) ≤ ‖g‖ <b> $"
    assert set(read_table(tmp_path, "summary")) == {plain, "$x^2$"}
    assert plain in secant("show", tmp_path).stdout
    assert {"ζck+1 ≤ ‖g‖ <b> $", "$x^2$", "m pairs"} <= set(figure_texts(tmp_path, "f"))
    scripts = {span.text: float(span.get("dy")) for span in elements(tmp_path, "f", "tspan")}
    assert scripts["c"] < 0 < scripts["k"]
    printed = subprocess.check_output(["pdftotext", tmp_path / "figures/f.pdf", "-"], text=True)
    assert "ζ" in printed and "zeta" not in printed
    formula = r"$\zeta{}^{c}_{k+ 1}\le \Vert{}g\Vert{}$"
    for name, rest in [("summary.tex", r" \textless{}b"), ("summary.md", r" &lt;b&gt; \$")]:
        text = (tmp_path / "tables" / name).read_text()
        assert formula + rest in text and r"\$x" in text
    page = (tmp_path / "report.html").read_text()
    assert "<i>ζ</i><sup><i>c</i></sup><sub><i>k</i>+1</sub>" in page
    assert "<h3><i>n</i><sub>0</sub></h3>" in page
    assert not any("\ufdd0" in path.read_text() for path in tmp_path.rglob("*")
                   if path.suffix in (".html", ".svg", ".csv", ".md", ".tex"))


def test_without_the_key_a_dollar_sign_is_text(report, tmp_path):
    report({"a": [5]}, labels={"a": LABEL})
    assert LABEL in read_table(tmp_path, "summary")
    assert LABEL in figure_texts(tmp_path, "profile-evaluations")


@pytest.mark.parametrize("label, words", [
    (r"$\input{x}$", r"there is no command \input"), ("$x", "no second $"), ("$$", "it is empty"),
    ("$x^a^b$", "two scripts"), ("$x_{k$", "'{' is not closed"), ("$x}$", "'}' was not opened"),
    ("$5%$", "'%' cannot stand"), (r"$\frac{a}$", "argument is missing"), ("$é$", "'é' cannot"),
    (r"$\bar{xy}$", "one letter"), (r"$\text{\x}$", "plain words"), ("$" + "{" * 99 + "$", "deep")])
def test_a_formula_that_is_not_understood_is_refused(report, label, words):
    error = report({"a": [5]}, labels={"a": label}, math=True, status=2).stderr
    assert 'report.labels["a"]: in the formula' in error and words in error
