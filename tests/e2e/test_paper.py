"""The experiments that reproduce the paper."""
import h5py
import pandas
import pytest

from conftest import ROOT, SANITIZED
from made_results import figure_texts, read_table

EXPERIMENTS = ROOT / "experiments"


def run_shortened(secant, folder, name, preamble=""):
    """Runs an experiment on two small problems."""
    (folder / "short.lua").write_text(f"""{preamble}
        local config = (function() {(EXPERIMENTS / name).read_text()} end)()
        config.problems = {{ {{ "EDENSCH", N = 36 }}, {{ "ENGVAL1", N = 50 }} }}
        return config""")
    return secant("run", "short.lua", "--out", ".").stdout


@pytest.mark.skipif(SANITIZED, reason="the shortened runs take the same paths")
def test_the_whole_paper(secant, tmp_path):
    printed = secant("run", EXPERIMENTS / "paper.lua", "--out", tmp_path).stdout
    assert [line[:8] for line in printed.splitlines() if line.startswith("Table")] == [
        f"Table {number}." for number in range(2, 7)]
    assert printed.splitlines()[-1] == str(tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 15e6
    for number in range(1, 8):
        assert "L-BFGS-B m=5" in figure_texts(tmp_path, f"figure{number}")
    with h5py.File(tmp_path / "results.h5") as file:
        runs = pandas.DataFrame(file["runs"][:])
    assert len(runs) == runs.id.nunique() == 49 * 28
    assert (runs.iterations <= 2 * runs.n).all()
    costs = runs[runs.status == b"converged"].pivot(index="problem", columns="method",
                                                    values="evaluations")
    assert costs[b"MSS Option 4 m=3"].count() >= 48
    for number in range(2, 7):
        rows = read_table(tmp_path, f"table{number}")
        del rows["L-BFGS-B m=5"]
        own = costs[[name.encode() for name in rows]]
        assert [int(row["solved"]) for row in rows.values()] == list(own.count())
        assert [int(row["evaluations"]) for row in rows.values()] == list(own.dropna().sum())


def test_the_paper_needs_no_outside_solver(secant, tmp_path):
    printed = run_shortened(secant, tmp_path, "paper.lua",
                            "local function available() return false end")
    assert "L-BFGS-B" not in printed and "12,457" in printed
    assert len(list(tmp_path.glob("figures/figure?.pdf"))) == 7
    assert read_table(tmp_path, "summary")["MSS Option 4 m=3"]["verdict"] == "baseline"


@pytest.mark.skipif(SANITIZED, reason="the shortened runs take the same paths")
def test_solved_counts_agree_with_the_other_implementation(secant, tmp_path):
    secant("run", EXPERIMENTS / "crosscheck.lua", "--out", tmp_path)
    rows = read_table(tmp_path, "crosscheck")
    assert len(rows) == 16
    for name in rows:
        row = rows.get(f"{name}, 2n iterations", rows[name])
        assert abs(int(row["solved"]) - int(row["solved (other)"])) <= 2, name
        assert float(row["mean"]) == pytest.approx(float(row["mean (other)"]), rel=0.25), name


def test_the_crosscheck_prints_both_implementations(secant, tmp_path):
    assert "mean (other)" in run_shortened(secant, tmp_path, "crosscheck.lua")
    assert read_table(tmp_path, "crosscheck")["L-PSB oBB"]["solved (other)"] == "45"
