"""experiments/real.lua, as far as NumPy and SciPy alone can run it."""
import re

import pytest

from conftest import ROOT, SANITIZED
from made_results import read_table
from sweeping import records

if SANITIZED:
    pytest.skip("its time goes to Python, and other tests cover the bridge",
                allow_module_level=True)

EXPERIMENT = ROOT / "experiments/real.lua"
FAMILIES = {name: members.split() for name, members in re.findall(
    r"^(\w+) *\|.*\|(.*)", (ROOT / "experiments/real/families.txt").read_text(), re.M)}


def test_it_lists_every_workload_of_its_files():
    assert len(FAMILIES) >= 10 and sum(map(len, FAMILIES.values())) >= 30
    for path in (ROOT / "experiments/real").glob("*.py"):
        members = path.read_text().partition(f'define("{path.stem}"')[2]
        assert set(re.findall(r'"([\w-]+)": ', members)) == set(FAMILIES.get(path.stem, []))


@pytest.mark.parametrize("family", ["factorization", "pde", "transport"])
def test_the_gradients_that_are_written_out_are_right(secant, family):
    for name in FAMILIES[family]:
        secant("check", ROOT / f"experiments/real/{family}.py", "--param", f"name={name}")


def test_a_family_runs_and_is_reported(secant, tmp_path):
    secant("run", EXPERIMENT, "--out", "out", env={"SECANT_FAMILIES": "transport"})
    runs = records(tmp_path / "out")
    assert {run["family"] for run in runs} == {"transport"}
    assert not {run["status"] for run in runs} & {"error", "crashed"}
    assert (tmp_path / "out/report.html").exists()
    assert read_table(tmp_path / "out", "defaults-all")["best"]["family"] == "all"
    assert "SECANT_STARTS" in secant("run", EXPERIMENT, env={"SECANT_STARTS": "0"}, status=2).stderr
    assert "trnsport" in secant("run", EXPERIMENT, env={"SECANT_FAMILIES": "trnsport"},
                                status=2).stderr


def test_a_workload_gives_its_laplacian_only_on_request(secant, traced):
    surface = ROOT / "experiments/real/pde.py", "--param", "name=surface", "--param", "size=100"
    assert "gives none" in secant("solve", *surface, "--set", "preconditioner=given",
                                  status=2).stderr
    plain = traced(*surface, "--set", "preconditioner=none")
    helped = [traced(*surface, "--param", f"M={form}") for form in ("matrix", "root")]
    target = plain["f"][-1] + 1e-6 * (plain["f"][0] - plain["f"][-1])
    before, *after = (trace["evaluations"][trace["f"] <= target][0] for trace in (plain, *helped))
    assert max(after) <= 0.2 * before
