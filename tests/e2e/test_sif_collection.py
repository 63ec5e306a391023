"""CUTEst's own files against reference values, when they are at hand."""
import csv

import numpy as np
import pytest

from conftest import SANITIZED
from sif_writing import evaluate

WITHOUT_FILE = {"JIMACK"}  # it calls external Fortran


def error_of(found, row, point):
    f, gnorm, gdot = (float(row[key + point]) for key in ("f", "gnorm", "gdot"))
    g = np.array(found["g"])
    return np.max([abs(found["f"] - f) / max(1, abs(f)),
                   abs(np.linalg.norm(g) - gnorm) / max(1, gnorm),
                   abs(g @ np.cos(np.arange(1, len(g) + 1)) - gdot) / max(1, gnorm)])


@pytest.mark.parametrize("table", ["corpus.csv", pytest.param("paper.csv", marks=pytest.mark.skipif(
    SANITIZED, reason="the corpus takes the same paths"))])
def test_reference_values(secant, cutest, tmp_path, table):
    with open(cutest / table) as stream:
        rows = [row for row in csv.DictReader(stream) if row["name"] not in WITHOUT_FILE]
    assert rows
    for row in rows:
        problem = [cutest / "sif" / f"{row['name']}.SIF", *row["params"].split()]
        first = evaluate(secant, *problem)
        assert first["n"] == int(row["n"]), row["name"]
        x = np.array(first["x"], dtype=float)
        x += 0.05 * np.sin(np.arange(1, len(x) + 1)) * np.where(abs(x) < 1e-10, 1, abs(x))
        second = evaluate(secant, *problem, point=(tmp_path / "x.txt", x))
        assert error_of(first, row, "0") <= float(row["tol"]), row["name"]
        assert error_of(second, row, "1") <= float(row["tol"]), row["name"]
