"""Drives report.html in headless Chromium."""
import json
import re
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select


@contextmanager
def chromium():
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


def load(page, address):
    page.get("about:blank")
    page.get(address)
    return page


@contextmanager
def watched(browser):
    """Ends by checking that the pages logged nothing, and fetched nothing but themselves."""
    browser.get("about:blank")
    browser.get_log("performance")
    yield browser
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requested = {event["params"]["request"]["url"] for event in events
                 if event["method"] == "Network.requestWillBeSent"}
    assert requested and all(re.match(r"data:|file:.*\.html$", url) for url in requested)
    assert browser.get_log("browser") == []


def texts(page, selector):
    return page.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)",
        selector)


def rows_of(page, table):
    """Each row as a dict, by the headings."""
    headings, cells = texts(page, f"{table} th"), texts(page, f"{table} tbody td")
    return [dict(zip(headings, cells[at:])) for at in range(0, len(cells), len(headings))]


def column(page, name, table="#run-table"):
    return [row[name] for row in rows_of(page, table)]


def centred(page, selector):
    element = page.find_element(By.CSS_SELECTOR, selector)
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    return element


def click(page, selector):
    centred(page, selector).click()


def choose(page, control, text):
    Select(centred(page, f"#{control}")).select_by_visible_text(text)


def chosen(page, control):
    return Select(page.find_element(By.ID, control)).first_selected_option.text


def panel(number):
    return f"#plots figure:nth-child({number})"


def drawn(page, plot, kind):
    """The points of each path of that class in a plot."""
    paths = page.find_elements(By.CSS_SELECTOR, f"{plot} .{kind}")
    return [[(float(x), float(y)) for x, y in re.findall(r"[ML](\S+) ([\d.]+)", outline)]
            for outline in (path.get_attribute("d") for path in paths)]


def drag(page, number, start, length):
    plot = centred(page, f"{panel(number)} > svg")
    ActionChains(page).move_to_element_with_offset(plot, start, 0).click_and_hold().move_by_offset(
        length, 0).release().perform()


def x_ticks(page, number):
    return texts(page, f"{panel(number)} text[text-anchor=middle]")[:-1]


def press(page, *keys):
    ActionChains(page).send_keys(*keys).perform()


def read_by_keys(page, number, *keys):
    """What a panel's readout says after the keys."""
    page.execute_script("arguments[0].focus()", centred(page, f"{panel(number)} > svg"))
    press(page, *keys)
    return texts(page, f"{panel(number)} .readout")[0]
