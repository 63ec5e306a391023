"""The curves and the table of runs in report.html, driven in headless Chromium."""
import json
import subprocess

import h5py
import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from browsing import (choose, chosen, click, column, drag, drawn, load, panel, read_by_keys, texts,
                      watched, x_ticks)
from conftest import PROGRAM
from made_results import FORMULA_NAME, MARKUP_NAME, write_results

SCRIPT_NAME = "</script><img src=x onerror=alert(1)><!--"
COSTS = {MARKUP_NAME: [9, 100, 20000], FORMULA_NAME: [30, None, 12], SCRIPT_NAME: [3000, 25, 11]}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """The page alone, far from its figures. Its long trace has one spike, and no other. The trace
    of 100 rows has eigenvalues in every third, and values that differ only in their tenth digit."""
    folder = tmp_path_factory.mktemp("page")
    with h5py.File(write_results(folder / "results.h5", COSTS, name=SCRIPT_NAME), "a") as file:
        longest = max(file["traces"].values(), key=len)
        longest["radius", 12345] = 7777.0
        longest["gnorm", 19990:] = 28.6 + np.arange(10.0)[::-1]
        thinned = next(trace for trace in file["traces"].values() if len(trace) == 100)
        rows = thinned[:]
        rows["zeta"] = 1 + 1e-9 * rows["iteration"]
        rows["f"][90:] = -9999 + 1e-9 * np.arange(10)[::-1]
        for name in "lambda_min", "lambda_max", "rank":
            rows[name][rows["iteration"] % 3 > 0] = float("nan")
        thinned[:] = rows
    subprocess.run([PROGRAM, "report", folder, "--out", folder / "whole"], check=True)
    return (folder / "whole" / "report.html").rename(folder / "alone.html").as_uri()


@pytest.fixture
def page(browser, address):
    with watched(browser):
        yield load(browser, address)


def test_runs_sort_by_number_in_both_directions(page):
    heading = f"#run-table th:nth-child({texts(page, '#run-table th').index('evaluations') + 1})"
    heading += " button"
    ascending = ["9", "11", "12", "25", "30", "40", "100", "3,000", "20,000"]
    click(page, heading)
    assert column(page, "evaluations") == ascending
    click(page, heading)
    assert column(page, "evaluations") == ascending[::-1]


def test_runs_filter_by_words_and_by_status(page):
    page.find_element(By.ID, "filter").send_keys("p1")
    assert column(page, "problem") == ["P1"] * 3
    choose(page, "status", "not converged")
    assert column(page, "method") == [FORMULA_NAME]
    assert texts(page, "#count") == ["1 of 9 runs"]
    click(page, "#run-table tbody tr")
    assert chosen(page, "problem") == "P1"
    assert texts(page, "#messages li") == ["=1+1: max_iterations. gave up"]


def test_a_problem_shows_each_methods_curves_and_rejected_steps(page):
    choose(page, "problem", "P1")
    assert texts(page, "#chips small") == ["100", "max_iterations", "25"]
    assert [title[0] for title in texts(page, "#plots h3")] == list("f‖ΔρζζLR")
    radius = "#plots figure:nth-child(3) "

    def strokes(kind):
        return [path.get_attribute("d").count("M" if kind == "rejected" else "L")
                for path in page.find_elements(By.CSS_SELECTOR, f"{radius} .{kind}")]
    assert (strokes("curve"), strokes("rejected")) == ([99, 39, 24], [20, 8, 5])
    click(page, "#chips button")
    assert strokes("curve") == [39, 24]
    click(page, "#log-x")
    click(page, "#gap")
    assert texts(page, "#plots h3")[0] == "f"


def test_a_thinned_trace_keeps_its_spike(page):
    choose(page, "problem", "P2")
    radius = json.loads(texts(page, "#trace-2")[0])["radius"]
    assert len(radius["y"]) <= 1000 and radius["x"][-1] == 20000
    assert radius["x"][radius["y"].index(7777)] == 12346
    assert "1000" in texts(page, "#plots figure:nth-child(3) text")


@pytest.mark.parametrize("number", [7, 8])
def test_eigenvalues_and_ranks_are_joined_across_rows_that_lack_them(page, number):
    choose(page, "problem", "P1")
    curve = page.find_element(By.CSS_SELECTOR, f"{panel(number)} .curve")
    assert [curve.get_attribute("d").count(letter) for letter in "ML"] == [1, 33]
    points, crosses = (drawn(page, panel(number), kind)[0] for kind in ("curve", "rejected"))
    assert [x for x, _ in crosses] == [x for x, _ in points[3::5]]


@pytest.mark.parametrize("problem, line", [("P0", 2), ("P2", 0)])
def test_a_long_curve_is_a_median_within_a_band(page, problem, line):
    """The radius runs through 1, 2, 3 and 4, whether its trace is whole or thinned."""
    choose(page, "problem", problem)
    median, band = (drawn(page, panel(3), kind)[line] for kind in ("curve", "band"))
    assert 30 < len(median) < 60 and drawn(page, panel(3), "rejected")[line] == []
    lows, highs = band[:len(band) // 2], band[::-1][:len(band) // 2]
    assert len(lows) == len(median) - 1  # the last row stands for itself
    assert all(high[1] <= middle[1] <= low[1] > high[1]
               for low, middle, high in zip(lows, median, highs))


def test_a_drag_zooms_every_panel_down_to_single_steps(page):
    whole = x_ticks(page, 1)
    drag(page, 4, 0, 8)
    zoomed = x_ticks(page, 1)
    assert 1000 < float(zoomed[0]) < float(zoomed[-1]) < 1600
    assert all(x_ticks(page, number) == zoomed for number in range(2, 9))
    assert drawn(page, panel(3), "band")[2] == [] and len(drawn(page, panel(3), "rejected")[2]) > 5
    ActionChains(page).double_click().perform()
    assert x_ticks(page, 1) == whole
    drag(page, 2, 40, -30)
    click(page, "#unzoom")
    assert x_ticks(page, 1) == whole


def test_a_thinned_trace_ends_where_its_run_did(page, address):
    choose(page, "problem", "P2")
    assert read_by_keys(page, 2, Keys.END) == f"28.6 at 20,000: {MARKUP_NAME}"
    load(page, f"{address}#problem=P2&zoom=19985-20000")
    assert read_by_keys(page, 2, Keys.END, Keys.LEFT * 3) == f"31.6 at 19,997: {MARKUP_NAME}"
    assert len(drawn(page, panel(3), "rejected")[0]) == 4


def test_close_values_get_enough_digits(page, address):
    load(page, f"{address}#problem=P1&zoom=93-100&gap=off")
    for number, last, before in [(1, "-9999", "-9998.999999999"),
                                 (5, "1.000000099", "1.000000098")]:
        assert read_by_keys(page, number, Keys.END).startswith(f"{last} at 100")
        assert read_by_keys(page, number, Keys.LEFT).startswith(f"{before} at 99")
        ticks = texts(page, f"{panel(number)} text[text-anchor=end]")
        assert len(set(ticks)) == len(ticks) >= 3
        heights = [y for _, y in drawn(page, panel(number), "curve")[0]]
        assert len(set(heights)) == len(heights) == 9
        edges = [page.find_element(By.CSS_SELECTOR, f"{panel(number)} {part}").rect["x"]
                 for part in ("> svg", "text[text-anchor=end]")]
        assert edges == sorted(edges)


def test_names_stay_text(page):
    for selector in ("#run-table td", "#standings td", "#legend li", "#baseline option",
                     "#table-summary td", "#figure-ratios text"):
        assert set(COSTS) <= set(texts(page, selector))
    assert texts(page, "h1") == [SCRIPT_NAME]
    assert texts(page, "main b, img") == []
