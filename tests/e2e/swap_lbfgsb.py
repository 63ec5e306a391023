"""A pytest plugin for other packages' tests: secant.drop_in answers each call for L-BFGS-B.

It writes the outcome of each test that made such a call to the file $SWAP_REPORT. The scaling is
$SWAP_SCALING, or else that of `drop_in` itself.
"""
import json
import os

import pytest

import secant

calls, outcomes = [], {}


def counted(*arguments, **options):
    calls.append(None)
    return secant.drop_in(*arguments, **options)


@pytest.fixture(autouse=True)
def swapped(monkeypatch):
    monkeypatch.setattr(secant._replace, "drop_in", counted)
    with secant.replace_lbfgsb(scaling=os.environ.get("SWAP_SCALING", "learned")):
        yield


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    report = (yield).get_result()
    if call.when == "call":
        if calls:
            outcomes[f"{item.path.name}::{item.nodeid.partition('::')[2]}"] = report.outcome
        calls.clear()


def pytest_sessionfinish():
    with open(os.environ["SWAP_REPORT"], "w") as file:
        json.dump(outcomes, file, indent=0)
