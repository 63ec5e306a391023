"""Data files as people save them: the same problem, or a message with the line and the cause."""
import json

import numpy as np
import pytest

X = np.array([[1.5, -2000.25], [0.125, 3], [4, 1234.5], [-7e-3, 0]])
LABELS = ["oui é", "non", "non", "oui é"]
PLAIN = "a,b,y\n1.5,-2000.25,oui é\n0.125,3,non\n4,1234.5,non\n-7e-3,0,oui é\n"
GERMAN = PLAIN.replace(",", ";").replace(".", ",")
HEADER, *ROWS = PLAIN.splitlines()


def evaluate(secant, tmp_path, content, *params, name="d.csv", status=0):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return secant("eval", name, "--json", *(f"--param={each}" for each in params), status=status,
                  env={"LC_ALL": "de_DE.UTF-8"})


def each_line(change, text=PLAIN):
    return "".join(change(i, line) + "\n" for i, line in enumerate(text.splitlines()))


SAME = {
    "plain": [PLAIN], "decimal commas": [GERMAN], "tabs": [GERMAN.replace(";", "\t")],
    "bars": [PLAIN.replace(",", " | ")],
    "blanks": [PLAIN.replace("oui é", '"oui é"').replace(",", "  ")],
    "excel": [("sep=;\n" + GERMAN).replace("\n", "\r\n").encode("utf-8-sig")],
    "utf-16": [PLAIN.encode("utf-16")], "latin-1": [PLAIN.encode("latin-1")],
    "old mac": [PLAIN.replace("\n", "\r").rstrip()], "no header": ["\n".join(ROWS)],
    "title": ["Trial 7, March\n\nExported,2024\n,,\n" + PLAIN],
    "padded title": ["Results;;\n;;\n" + GERMAN],
    "title and no header": ["Results\n" + "\n".join(ROWS)],
    "full title": ["one,two,three\n" + PLAIN, "target=y"],
    "header by its line": ["one,two,three\n" + PLAIN, "header=2"],
    "empty rows": [each_line(lambda i, line: line + "\n,,\n \n")],
    "comments": ["# made, by, hand\n" + each_line(lambda i, line: line + "\n#9,9,non")],
    "numpy's header": ["# " + PLAIN, "target=Y"],
    "joined files": ["\n".join([HEADER, *ROWS[:2], HEADER, *ROWS[2:]])],
    "empty columns": [each_line(lambda i, line: f",{line},,")],
    "pandas' index": [each_line(lambda i, line: f"{i - 1 if i else ''},{line}")],
    "R's row names": [each_line(lambda i, line: f'"{i}",{line}' if i else '"a","b","y"')],
    "quoted": [each_line(lambda i, line: '"' + line.replace(";", '","') + '"', GERMAN)],
    "thousands": [PLAIN.replace("-2000.25", '"−2,000.25"').replace("1234.5", "1\u00a0234.5")],
    "thousands with points": [GERMAN.replace("2000", "2.000")],
    "ignored text": [each_line(lambda i, line: f'{i},"say ""a,\nb""",{line}'
                               if i else "id,note," + line), "ignore=1, note"],
    "order numbers": [each_line(lambda i, line: f"#{i},{line}" if i else "id," + line),
                      "ignore=id"],
    "one order number": [each_line(lambda i, line: f"{'#' * (i == 2)}k,{line}"), "ignore=1"],
    "target by name": [each_line(lambda i, line: "{2},{0},{1}".format(*line.split(","))),
                       "target=y"],
    "target by number": [each_line(lambda i, line: "{0},{2},{1}".format(*line.split(","))),
                         "target=2"],
    "target from the end": [PLAIN, "target=-1"],
    "booleans": [PLAIN.replace("oui é", "TRUE").replace("non", "FALSE")],
    "numeric labels": [PLAIN.replace("oui é", "10", 1).replace("oui é", "1e1").replace("non", "9")],
    "incomplete rows": [PLAIN + "NA,1,non\n2,2,\n#N/A,1,non", "skip_incomplete=true"],
    "libsvm": ["# c\n+1 1:1.5 2:-2000.25\n-1 qid:3 1:.125\t2:3 # c\n\n-1 1:4 2:1234.5\n1 1:-7e-3"],
    "libsvm from 0": ["1 0:1.5 1:-2000.25\r\n0 0:.125 1:3 \r\n0 0:4 1:1234.5\r\n1 0:-7e-3\r\n"],
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_data_gives_the_same_problem(secant, tmp_path, form):
    done = evaluate(secant, tmp_path, *SAME[form], "model=logistic")
    slopes = 0.5 - (np.array(LABELS) == "oui é")
    assert json.loads(done.stdout)["g"] == pytest.approx([*slopes @ X / 4, 0], 1e-14)


@pytest.mark.parametrize("content, params, named", [
    (PLAIN + "1,,non", [], "d.csv:6: column 2, 'b', has no value; skip_incomplete"),
    (PLAIN + "1,2", [], "d.csv:6: column 3, 'y', has no value"),
    (PLAIN + "#DIV/0!,2,non", [], "d.csv:6: column 1, 'a', has '#DIV/0!'"),
    (PLAIN + "1,2,5,non", [], "d.csv:6: this row has 4 columns, but the table has 3"),
    (PLAIN + "1e999,2,non", [], "d.csv:6: column 1, 'a', has '1e999', which is not a finite"),
    (PLAIN + '"1,5",2,non', [], "d.csv:6: column 1, 'a', has '1,5', but the file's decimal mark"),
    (PLAIN.replace("1.5,-2000.25", "x,z"), [], "d.csv:2: column 1"),
    (PLAIN + "1,2,bof", [], "d.csv:6: 'bof' is a third label"),
    (PLAIN + "1,2,NON.", ["model=softmax"], "d.csv:6: the labels 'NON.' and 'non' differ only"),
    (PLAIN + "1,2,oui\u00a0e\u0301", ["model=softmax"], "d.csv:6: the labels"),
    (PLAIN, ["model=poisson"], "d.csv:2: the target 'oui é' is not a finite number"),
    (PLAIN, ["model=poisson", "ignore=y"], "d.csv:2: model=poisson takes no negative target"),
    (PLAIN, ["model=softmax", "ignore=y"], "d.csv:2: the target '-2000.25' names no class"),
    (PLAIN, ["model=least_squares", "target=a"], "d.csv:2: column 3, 'y', has 'oui é'"),
    (PLAIN, ["target=z"],
     "d.csv:1: no column is 'z'; they count from 1 to 3, and the header has: a,"),
    (PLAIN, ["target=0"], "no column is '0'"), (PLAIN, ["ignore=a,b"], "has no features"),
    (PLAIN, ["traget=y"], "no parameter 'traget'; it has: data, target"),
    (PLAIN, ["data=other.csv"], "takes one file"), (PLAIN, ["header=9"], "no row starts on this"),
    (PLAIN.replace("b,", "y,"), ["target=y"], "2 columns are named 'y'"),
    ("a;y\n1,250;0\n2,500;1\n", [], "d.csv:2: the mark in '1,250' may be decimal"),
    ("a;y\n1;0\n2.500;1\n", [], "d.csv:3: the mark in '2.500'"),
    ("0,1,2\n0.5,2,1\n3,4,0\n", [], "d.csv:1: this row may be the header"),
    ("2020,2021,y\n" + "1,2,p\n3,4,q\n" * 9, ["model=softmax"],
     "d.csv:1: this row may be the header"),
    ("a,y\n1,k\n2,k\n", [], "every row has the label 'k'"),
    (HEADER, [], "d.csv"), ("", [], "no table"), ("1\n2\n", [], "no table"),
    (b"BZh\0\1", [], "not a text"),
    ("1 1:2\n0 2:1,5\n", [], "d.csv:2: expected INDEX:VALUE"),
    ("1 1:2\n0 2:1 2:3\n", [], "d.csv:2: '2:3' follows index 2"),
    ("1 1:2\n2:1\n", [], "d.csv:2: a line starts with one target"),
    ("1 99999999999:2\n", [], "d.csv:1: the index")])
def test_a_bad_file_is_refused_with_its_line_and_cause(secant, tmp_path, content, params, named):
    assert named in evaluate(secant, tmp_path, content, "model=logistic", *params, status=2).stderr


@pytest.mark.parametrize("decimal, value", [("point", 1250), ("comma", 1.25)])
def test_a_doubtful_mark_can_be_settled(secant, tmp_path, decimal, value):
    done = evaluate(secant, tmp_path, "a;y\n1,250;-1\n", f"decimal={decimal}")
    assert json.loads(done.stdout)["g"] == [value, 1]


def test_numbers_are_rounded_as_python_rounds_them(secant, tmp_path):
    random = np.random.default_rng(0)
    values = random.normal(size=6000) * 10.0**random.integers(-40, 40, 6000)
    texts = [f"{value:.{digits}{form}}" for value, digits, form in
             zip(values, random.integers(0, 22, 6000), random.choice(list("efg"), 6000))]
    texts += ["4.9e-324", "1.7976931348623157e308", "9007199254740993", "5.", "+.5E+1"]
    done = evaluate(secant, tmp_path, ",".join(texts) + ",-1\n", "intercept=false",
                    "storage=sparse")
    assert json.loads(done.stdout)["g"] == [float(text) for text in texts]


def test_damaged_files_never_crash_the_reader(secant, tmp_path):
    random = np.random.default_rng(0)
    forms = [form[0] for form in SAME.values() if isinstance(form[0], str)]
    for case in range(120):
        text = list(forms[case % len(forms)])
        for place in random.integers(len(text), size=4):
            text[place] = random.choice([*',;"\n#:. \té', "", "\u00a0", "1e"])
        done = evaluate(secant, tmp_path, "".join(text), "model=softmax", status=None)
        assert done.returncode == 0 or (done.returncode == 2 and "d.csv" in done.stderr), text
