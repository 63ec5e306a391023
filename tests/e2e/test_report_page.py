"""report.html, driven in headless Chromium."""
import json
import re
import shutil
import subprocess

import h5py
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from conftest import PROGRAM
from made_results import FORMULA_NAME, MARKUP_NAME, write_results

SCRIPT_NAME = "</script><img src=x onerror=alert(1)><!--"
COSTS = {MARKUP_NAME: [9, 100, 20000], FORMULA_NAME: [30, None, 12], SCRIPT_NAME: [3000, 25, 11]}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """The page alone, far from its figures. Its long trace has one spike, and no other. The trace
    of 100 rows has eigenvalues in every third."""
    folder = tmp_path_factory.mktemp("page")
    with h5py.File(write_results(folder / "results.h5", COSTS, name=SCRIPT_NAME), "a") as file:
        longest = max(file["traces"].values(), key=len)
        longest["radius", 12345] = 7777.0
        thinned = next(trace for trace in file["traces"].values() if len(trace) == 100)
        rows = thinned[:]
        for name in "lambda_min", "lambda_max", "rank":
            rows[name][rows["iteration"] % 3 > 0] = float("nan")
        thinned[:] = rows
    subprocess.run([PROGRAM, "report", folder, "--out", folder / "whole"], check=True)
    return (folder / "whole" / "report.html").rename(folder / "alone.html").as_uri()


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromedriver"):
        pytest.skip("no chromedriver")
    options = webdriver.ChromeOptions()
    for flag in ("--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                 "--window-size=1400,1000", "--disable-background-networking",
                 "--host-resolver-rules=MAP * ~NOTFOUND"):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser, address):
    """Each test ends by checking that the page logged nothing and fetched nothing."""
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(address)
    yield browser
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requested = {event["params"]["request"]["url"] for event in events
                 if event["method"] == "Network.requestWillBeSent"}
    assert requested - {"data:,"} == {address}
    assert browser.get_log("browser") == []


def texts(page, selector):
    return page.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)",
        selector)


def column(page, name):
    position = texts(page, "#run-table th").index(name) + 1
    return texts(page, f"#run-table td:nth-child({position})")


def click(page, selector):
    element = page.find_element(By.CSS_SELECTOR, selector)
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    element.click()


def test_runs_sort_by_number_in_both_directions(page):
    heading = f"#run-table th:nth-child({texts(page, '#run-table th').index('evaluations') + 1})"
    ascending = ["9", "11", "12", "25", "30", "40", "100", "3,000", "20,000"]
    click(page, heading)
    assert column(page, "evaluations") == ascending
    click(page, heading)
    assert column(page, "evaluations") == ascending[::-1]


def test_runs_filter_by_words_and_by_status(page):
    page.find_element(By.ID, "filter").send_keys("p1")
    assert column(page, "problem") == ["P1"] * 3
    Select(page.find_element(By.ID, "status")).select_by_value("not converged")
    assert column(page, "method") == [FORMULA_NAME]
    assert texts(page, "#count") == ["1 of 9 runs"]
    click(page, "#run-table tbody tr")
    assert Select(page.find_element(By.ID, "problem")).first_selected_option.text == "P1"
    assert texts(page, "#messages li") == ["=1+1: max_iterations. gave up"]


def test_a_problem_shows_each_methods_curves_and_rejected_steps(page):
    Select(page.find_element(By.ID, "problem")).select_by_visible_text("P1")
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
    Select(page.find_element(By.ID, "problem")).select_by_visible_text("P2")
    radius = json.loads(texts(page, "#trace-2")[0])["radius"]
    assert len(radius["y"]) <= 1000 and radius["x"][-1] == 20000
    assert radius["x"][radius["y"].index(7777)] == 12346
    assert "1000" in texts(page, "#plots figure:nth-child(3) text")


def drawn(page, panel, kind):
    """The points of each path of that class in a panel."""
    paths = page.find_elements(By.CSS_SELECTOR, f"#plots figure:nth-child({panel}) .{kind}")
    return [[(float(x), float(y)) for x, y in re.findall(r"[ML](\S+) ([\d.]+)", outline)]
            for outline in (path.get_attribute("d") for path in paths)]


@pytest.mark.parametrize("panel", [7, 8])
def test_eigenvalues_and_ranks_are_joined_across_rows_that_lack_them(page, panel):
    Select(page.find_element(By.ID, "problem")).select_by_visible_text("P1")
    curve = page.find_element(By.CSS_SELECTOR, f"#plots figure:nth-child({panel}) .curve")
    assert [curve.get_attribute("d").count(letter) for letter in "ML"] == [1, 33]
    points, crosses = (drawn(page, panel, kind)[0] for kind in ("curve", "rejected"))
    assert [x for x, _ in crosses] == [x for x, _ in points[3::5]]


def drag(page, panel, start, length):
    plot = page.find_element(By.CSS_SELECTOR, f"#plots figure:nth-child({panel}) > svg")
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", plot)
    ActionChains(page).move_to_element_with_offset(plot, start, 0).click_and_hold().move_by_offset(
        length, 0).release().perform()


def x_ticks(page, panel):
    return texts(page, f"#plots figure:nth-child({panel}) text[text-anchor=middle]")[:-1]


@pytest.mark.parametrize("problem, line", [("P0", 2), ("P2", 0)])
def test_a_long_curve_is_a_median_within_a_band(page, problem, line):
    """The radius runs through 1, 2, 3 and 4, whether its trace is whole or thinned."""
    Select(page.find_element(By.ID, "problem")).select_by_visible_text(problem)
    median, band = (drawn(page, 3, kind)[line] for kind in ("curve", "band"))
    assert 30 < len(median) < 60 and drawn(page, 3, "rejected")[line] == []
    lows, highs = band[:len(median)], band[:len(median) - 1:-1]
    assert all(high[1] <= middle[1] <= low[1] > high[1]
               for low, middle, high in zip(lows, median, highs))


def test_a_drag_zooms_every_panel_down_to_single_steps(page):
    whole = x_ticks(page, 1)
    drag(page, 4, 0, 8)
    zoomed = x_ticks(page, 1)
    assert 1000 < float(zoomed[0]) < float(zoomed[-1]) < 1600
    assert all(x_ticks(page, panel) == zoomed for panel in range(2, 9))
    assert drawn(page, 3, "band")[2] == [] and len(drawn(page, 3, "rejected")[2]) > 5
    ActionChains(page).double_click().perform()
    assert x_ticks(page, 1) == whole
    drag(page, 2, 40, -30)
    click(page, "#unzoom")
    assert x_ticks(page, 1) == whole


def test_names_stay_text(page):
    for selector in ("#run-table td", "#table-summary td", "#figure-ratios text"):
        assert set(COSTS) <= set(texts(page, selector))
    assert texts(page, "h1") == [SCRIPT_NAME]
    assert texts(page, "main b, img") == []
