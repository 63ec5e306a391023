"""The report's tables, set by pdflatex in an article."""
import re
import shutil
import subprocess

import pytest

from made_results import FORMULA_NAME, MARKUP_NAME, write_results

if not shutil.which("pdflatex"):
    pytest.skip("no pdflatex", allow_module_level=True)

PAPER_NAMES = [f"MSS Option {option} m={memory}" for memory in (3, 5, 7) for option in range(1, 10)]
ODD_NAMES = [MARKUP_NAME, FORMULA_NAME, "[a]|\\^~#{`--\x1b[2J", "-1 ζᶜ ≤ ‖Δ‖ é", "W" * 90,
             "best lbfgs geometric m=5 pairs.correct.share=1.99 radius.growth=3.89", "* _ " * 30]
FORMULAS = [r"\zeta^c_k = \frac{y^\top y}{s^T y}", r"\|g\|_\infty \le |x| < \sqrt{n-1} +",
            r"x_\max^\bar{y} f''(\hat x) \text{if so} \mathrm{d}\,\%\{", "ζᶜ ≈ 10^{-3}", r"\log x"]


def typeset(folder, body, size="10pt"):
    """With booktabs alone. Gives the text of each page."""
    (folder / "all.tex").write_text(rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}"
                                    rf"\begin{{document}}{body}\end{{document}}")
    log = subprocess.run(["pdflatex", "-halt-on-error", "all.tex"], cwd=folder, text=True,
                         errors="replace", capture_output=True, stdin=subprocess.DEVNULL)
    assert log.returncode == 0, log.stdout
    assert not re.findall(r"Overfull.*|Float too large.*", log.stdout)
    return subprocess.check_output(["pdftotext", "-layout", "all.pdf", "-"], cwd=folder,
                                   text=True).split("\f")[:-1]


def report(secant, folder, names, problems, **details):
    costs = {name: [None if (m + p) % 7 == 0 else 3 + (m * 5 + p * 3) % 11 for p in range(problems)]
             for m, name in enumerate(names)}
    secant("report", write_results(folder / "results.h5", costs, **details))


@pytest.mark.parametrize("names", [["a", "b"], PAPER_NAMES, ODD_NAMES], ids=len)
def test_every_table_fits_the_margins(secant, tmp_path, names):
    report(secant, tmp_path, names, 20, settings={"message": "‖g‖ is /a/long/path " * 12},
           report={"tables": [{"name": kind, "kind": kind} for kind in ("families", "spread")]})
    inputs = "".join(rf"\input{{{path}}}\par" for path in tmp_path.glob("tables/*.tex"))
    for size in "10pt", "11pt", "12pt":
        pages = typeset(tmp_path, inputs, size)
    assert names != ODD_NAMES or "<b>x</b> & 50%" in "".join(pages)


def test_a_long_and_wide_table_breaks_across_pages_and_loses_nothing(secant, tmp_path):
    costs = {name: [1000 * (m + 1) + p for p in range(120)] for m, name in enumerate(PAPER_NAMES)}
    secant("report", write_results(tmp_path / "results.h5", costs, traces=False))
    pages = typeset(tmp_path, r"\input{tables/problems}")
    assert len(pages) > 3 and all("problem" in page and "Option" in page for page in pages)
    assert sorted(re.findall(r"\d+,\d{3}", "".join(pages))) == sorted(
        f"{cost:,}" for row in costs.values() for cost in row)


def test_the_summary_stays_one_table_and_goes_into_a_float(secant, tmp_path):
    report(secant, tmp_path, PAPER_NAMES, 20)
    for name in "summary", "equal-f":
        (page,) = typeset(tmp_path, r"\begin{table}\centering\input{tables/%s}\end{table}" % name)
        assert page.count("method") == 1 and all(method in page for method in PAPER_NAMES)
    assert "% There is no room for the column 'p'" in (tmp_path / "tables/summary.tex").read_text()


def test_formulas_compile(secant, tmp_path):
    names = [f"m{i}" for i in range(len(FORMULAS))]
    labels = {name: f"${formula}$ at 5% \\$" for name, formula in zip(names, FORMULAS)}
    report(secant, tmp_path, names, 3, report={"math": True, "labels": labels})
    text = "".join(typeset(tmp_path, r"\input{tables/summary}\par\input{tables/problems}"))
    assert "ζ" in text and "\\" not in text and text.count("$") == 2 * len(FORMULAS)
