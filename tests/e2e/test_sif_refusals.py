"""A refusal names the file, the line and the cause."""
import pytest

from sif_writing import FILES, card, formulas_file

FREE = card("FR", "B", "'DEFAULT'")
TERM = card("N", "P", "X", "1.0")
CUBE = card("F", "", "", "U ** 3")

# A file, a line of it, the lines that replace it, and the cause. The last of them is to blame,
# unless one is marked with "!".
CASES = [
    ("sets", TERM, ["!" + card("E", "C1"), card("L", "C2"), TERM], "2 constraints and 0 variables"),
    ("sizes", FREE, [FREE, card("UP", "B", "X2", "1.0"), card("LO", "B", "X2", "2.0")],
     "the bounds of 'X2' leave it no value"),
    ("sets", card("", "Z"), [card("", "Z", "'INTEGER'")], "'Z' is an integer variable"),
    ("elements", card("M", "COS"), [card("F", "MINE")], "'MINE' is an external Fortran routine"),
    ("elements", CUBE, [card("F", "", "", "MINE( U )")], "undefined function 'MINE'"),
    ("elements", CUBE, [card("F", "", "", "U * W")], "undefined name 'W'"),
    ("elements", CUBE, [card("F", "", "", "U * ( 2")], "ends where ')' should be"),
    ("elements", CUBE, [card("F", "", "", "U U2 ) ")], "undefined name 'UU2'"),
    ("elements", CUBE, [card("F", "", "", "U , 2")], "expected an operator at ',2'"),
    ("elements", CUBE, [card("F", "", "", "U .GT. 2")], "a logical stands where a number"),
    ("elements", CUBE, [card("F", "", "", "SIN( U, U )")], "SIN cannot take 2 arguments"),
    ("elements", CUBE, [card("F", "", "", "U" + " + U" * 11)], "runs past column 65"),
    ("elements", CUBE, [CUBE, card("G+", "", "", "U")], "no G card to continue"),
    ("elements", CUBE, [CUBE, card("G", "W", "", "U")], "undefined variable 'W'"),
    ("elements", card("T", "CUBE"), [card("T", "BALL")], "undefined element type 'BALL'"),
    ("elements", card("T", "CUBE"), [card("T", "WAVE")], "defined twice"),
    ("elements", card("T", "E1", "WAVE"), [card("T", "E1", "WIDE")], "undefined element type"),
    ("elements", card("T", "E1", "WAVE"), [card("T", "E3", "WAVE"), "!" + card("T", "E2", "WAVE"),
                                           card("T", "E1", "WAVE")], "'E2' leaves its Q undefined"),
    ("elements", "GROUP USES", ["GROUP USES", card("E", "PLAIN", "E9")], "undefined element 'E9'"),
    ("elements", "GROUP USES", ["GROUP USES", card("E", "OTHER", "E1")], "undefined group 'OTHER'"),
    ("temporaries", card("A", "SUM", "", "0.1 * t"), [card("A", "SUM", "", "UNSET")],
     "'UNSET' is undefined here"),
    ("sets", TERM, [card("N", "P", "W", "1.0")], "undefined variable 'W'"),
    ("sets", TERM, [card("XN", "P", "X(I)", "1.0")], "undefined integer parameter 'I'"),
    ("sets", TERM, [card("ZN", "P", "X", "", "R")], "undefined real parameter 'R'"),
    ("sets", TERM, [card("XN", "P", "X(I", "1.0")], "no closing bracket"),
    ("sets", TERM, [card("N", "P", "X", "1,5")], "'1,5' is not a number"),
    ("sets", TERM, [card("N", "P", "'SCALE'", "0.0")], "scale cannot be zero"),
    ("sets", TERM, [card("QQ", "P")], "code 'QQ' does not belong in GROUPS"),
    ("sets", TERM, [" N\tP\tX\t1.0"], "a tab in column 3"),
    ("sets", "CONSTANTS", ["CONSTANZ"], "'CONSTANZ' is not a section"),
    ("sets", TERM, [card("IE", "K", "", "0"), card("ID", "L", "K", "1")], "division by zero"),
    ("sets", TERM, [card("IE", "K", "", "1.5")], "'1.5' is not an integer"),
    ("sets", TERM, [card("RF", "R", "SQRT", "-1.0")], "out of range"),
    ("sets", TERM, [card("IE", "K", "", "99999"), card("I*", "L", "K", "", "K")], "past the limit"),
    ("sizes", "CONSTANTS", [card("DO", "J", "1", "", "N")], "has no OD or ND card"),
    ("loops", card("DI", "I", "2"), [card("DI", "K", "2")], "not an open loop"),
]


def refusal(secant, *arguments, **options):
    done = secant("eval", *arguments, status=2, timeout=60, **options)
    assert done.stdout == ""
    return done.stderr


@pytest.mark.parametrize("name, old, new, cause", CASES, ids=[case[-1] for case in CASES])
def test_a_changed_line(secant, tmp_path, name, old, new, cause):
    lines = (FILES / f"{name}.SIF").read_text().splitlines()
    at = lines.index(old)
    blamed = next((i for i, line in enumerate(new) if line[0] == "!"), len(new) - 1)
    lines[at:at + 1] = [line.lstrip("!") for line in new]
    (tmp_path / "bad.SIF").write_text("\n".join(lines))
    message = refusal(secant, "bad.SIF")
    assert f"bad.SIF:{at + blamed + 1}: " in message and cause in message


def test_constraints_and_bounds_are_both_counted(secant, tmp_path):
    text = (FILES / "sizes.SIF").read_text().replace(" XN G(I)", " XG G(I)")
    (tmp_path / "bad.SIF").write_text(text.replace("BOUNDS\n" + FREE, card("E", "C", "G1", "1.0")))
    message = refusal(secant, "bad.SIF", "--param", "N/2=3")
    assert "6 constraints and 6 variables" in message and "such as 'G1'" in message


@pytest.mark.parametrize("end", ["NAME", "SQUARED", "ELEMENTS      ", "P * U * Q", "GROUPS     "])
def test_a_cut_off_file(secant, tmp_path, end):
    text = (FILES / "elements.SIF").read_text()
    (tmp_path / "cut.SIF").write_text(text[:text.index(end)])
    message = refusal(secant, "cut.SIF")
    assert "cut.SIF:" in message and "cut off" in message


@pytest.mark.parametrize("param, cause", [
    ("M=3", "unknown parameter 'M'; the valid ones are: N/2, SHIFT"),
    ("N/2=2.5", "N/2 must be an integer"),
    ("N/2=10-1", "N/2 must be an integer"),
    ("N/2=1e1 5", "N/2 must be an integer"),
    ("N/2=1e12", "within the limit"),
    ("SHIFT=nan", "SHIFT must be a finite number"),
    ("N/2=0", "no free variable"),
    ("N/2=1000000000", "2000000000 passes, more than the limit of 10000000"),
])
def test_a_bad_parameter(secant, param, cause):
    message = refusal(secant, FILES / "sizes.SIF", "--param", param)
    assert "sizes.SIF:" in message and cause in message


def test_a_huge_nest_of_loops_is_refused_before_it_runs(secant, tmp_path):
    loops = [card("DO", index, "1", "", "N") for index in "IJK"]
    (tmp_path / "nest.SIF").write_text("\n".join(
        ["NAME", card("IE", "1", "", 1), card("IE", "N", "", 1000), "VARIABLES", *loops,
         card("X", "X(UNSET)"), card("ND"), "ENDATA"]))
    assert "nest.SIF:7: the loop over K and those around it" in refusal(secant, "nest.SIF")


def test_expression_depth(secant, tmp_path):
    secant("eval", formulas_file(tmp_path / "deep.SIF", ["(" * 199 + "U" + ")" * 199], (1, 1)))
    path = formulas_file(tmp_path / "deep.SIF", ["(" * 100000 + "U" + ")" * 100000], (1, 1))
    assert "deeper than the limit of 200" in refusal(secant, path)


def test_a_missing_file_names_the_paths_tried(secant):
    message = refusal(secant, "GONE.SIF", env={"MASTSIF": "/no/such/folder"})
    assert "/no/such/folder/GONE.SIF" in message and "MASTSIF" in message
