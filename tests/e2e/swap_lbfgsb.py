"""A pytest plugin for other packages' tests: secant.drop_in answers each call for L-BFGS-B.

It writes the outcome of each test that made such a call to the file $SWAP_REPORT.
"""
import json
import os

import pytest
from scipy.optimize import _lbfgsb_py, _minimize

import secant

calls, outcomes = [], {}


def counted(*arguments, **options):
    calls.append(None)
    return secant.drop_in(*arguments, **options)


def pytest_configure():
    _lbfgsb_py._minimize_lbfgsb = _minimize._minimize_lbfgsb = counted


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
