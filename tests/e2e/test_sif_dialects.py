"""What real files hold beyond the specification."""
import pytest

from sif_writing import card, evaluate

TRIANGLE = [card("", "X", "X", "2.0", "Y", "3.0"), card("", "Y", "Y", "4.0")]
WHOLE = TRIANGLE + [card("", "Y", "X", "3.0")]
ODDITIES = {
    "a triangle in QMATRIX": {"quadratic": ["QMATRIX", *TRIANGLE]},
    "all of QMATRIX": {"quadratic": ["QMATRIX", *WHOLE]},
    "FR in the start point": {"start": [card("FR", "B", "'DEFAULT'")]},
    "cards before the first section": {"preamble": [card("", "X"), card("XN", "G")]},
    "cards before NAME": {"before": [card("RE", "ONE", "", "1.0")],
                          "start": [card("Z", "S", "X", "", "ONE")]},
}


def write(path, before=(), preamble=(), variables=(), groups=(), bounds=(), start=(),
          quadratic=("QUADRATIC", *TRIANGLE)):
    """f = x² + 3xy + 2y² + x, from (1, 2)."""
    path.write_text("\n".join([
        *before, "NAME          ODD", *preamble, "VARIABLES", card("", "X"), card("", "Y"),
        *variables, "GROUPS", card("N", "G", "X", "1.0"), *groups, "BOUNDS",
        card("FR", "B", "'DEFAULT'"), *bounds, "START POINT", *start,
        card("", "S", "X", "1.0", "Y", "2.0"), *quadratic, "ENDATA", ""]))
    return path


@pytest.mark.parametrize("parts", ODDITIES.values(), ids=ODDITIES)
def test_is_read_unless_it_has_constraints(secant, tmp_path, parts):
    found = evaluate(secant, write(tmp_path / "free.SIF", **parts))
    assert (found["f"], found["g"]) == (16, [9, 11])
    path = write(tmp_path / "bound.SIF", groups=[card("E", "C", "Y", "1.0")], **parts)
    assert "1 constraint and 0 variables" in secant("eval", path, status=2).stderr


@pytest.mark.parametrize("parts", [
    {"variables": [card("", "Y", "INTEGER")]},
    {"variables": [card("", "Y", "ZERO-ONE")]},
    {"variables": [card("", "M", "MARKER", "", "INTORG")]},
    {"bounds": [card("BV", "B", "Y")]},
])
def test_integers_are_refused_as_such(secant, tmp_path, parts):
    message = secant("eval", write(tmp_path / "odd.SIF", **parts), status=2).stderr
    assert "integer variable" in message and "continuous problems only" in message
