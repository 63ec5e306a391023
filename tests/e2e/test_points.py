"""Point files, kept solutions and warm starts."""
import io
import json
import shutil

import h5py
import numpy as np
import pytest

from conftest import ROOT
from sweeping import QUADRATIC, config, made, records, trace

X = [1.5, -2000.25, 3e-5, 4]
SMALL = ["ARWHEAD", "--param", "N=4"]


def npy(array, **options):
    file = io.BytesIO()
    np.lib.format.write_array(file, np.asanyarray(array), **options)
    return file.getvalue()


def read(secant, tmp_path, content, status=0):
    (tmp_path / "x").write_bytes(content if isinstance(content, bytes) else content.encode())
    return secant("eval", *SMALL, "--point", "x", "--json", status=status)


@pytest.mark.parametrize("content", [
    "1.5 -2000.25\t3e-5 4", "1.5,-2000.25,3e-5,4\n", "1,5;-2000,25;3e-5;4\r\n", json.dumps(X),
    "[ 1.5e+00 -2.00025e+03\n  3.0e-05  4.0e+00]", "1.5,-2000.25\n3e-5,4.0\n",
    "a,b,c,d\n1.5,-2000.25,3e-5,4", "Run 5\n\nvalue\n1.5\n-2000.25\n3e-5\n4",
    ",0\n0,1.5\n1,-2000.25\n2,3e-5\n3,4\n", "i;x;g\n1;1,5;9\n2;-2000,25;9\n3;3e-5;9\n4;4;9",
    "Run 5, March\n1.5,\n-2000.25,\n3e-5,\n4", "initial x\n1.5\n-2000.25\n3e-5\n4",
    "row number,x,\n1,1.5,\n2,-2000.25,\n3,3e-5,\n4,4,",
    npy(X), npy(np.array(X, ">f8"), version=(2, 0)), npy(np.asfortranarray(np.reshape(X, (2, 2))))],
    ids=lambda content: ascii(content[:30]))
def test_a_point_may_be_rows_csv_or_npy(secant, tmp_path, content):
    assert json.loads(read(secant, tmp_path, content).stdout)["x"] == X


@pytest.mark.parametrize("kind", ["<f4", "<i8", ">i2", "i1"])
def test_npy_of_other_types(secant, tmp_path, kind):
    assert json.loads(read(secant, tmp_path,
                           npy(np.array([1, -2, 0, 4], kind))).stdout)["x"] == [1, -2, 0, 4]


@pytest.mark.parametrize("content, named", [
    ("1,5\n2,5\n", "x:1: expected one finite number, not '1,5'"), ("1 2\n3 4o", "x:2"),
    ("one\n2\n3\n4", "line 1 starts with no number"), (npy(X[:3]), "holds 3 numbers"),
    (npy(X)[:-1], "cut off"), (npy(X)[:9], "expected a vector"), (npy([1j] * 4), "float64"),
    (npy([1, 2, np.nan, 4]), "entry 2"), (npy([]), "holds 0 numbers")], ids=range(9))
def test_a_bad_point_is_refused(secant, tmp_path, content, named):
    assert named in read(secant, tmp_path, content, status=2).stderr


@pytest.mark.parametrize("content, named", [
    ("index,x\n1,\n2,\n3,\n4,\n", "x:2: a cell is empty"), (",0\n0,\n1,\n2,\n3,\n", "x:2: a cell"),
    ('"","x"\n"1",\n"2",\n"3",\n"4",\n', "x:2: a cell"), ("k;value\n1;\n2;\n3;\n4;", "x:2: a cell"),
    ("k\tx\n1\t\n2\t\n3\t\n4\t\n", "x:2: a cell"), ("k,x\n1,1.5\n2\n3\n", "x:3: a cell"),
    ("k,x,g\n1,,5\n2,,6\n", "x:2: a cell"), ("k,x\n1,#N/A\n2,#N/A\n3,1.5", "x:2: a cell"),
    ("index x\n1\n2\n3\n4\n", "x:1: only the index"), ("index\n0\n1\n2\n3\n", "only the index"),
    ("k x\n1 1.5\n2\n3\n", "x:3: this row has 1 number"), ("i,a,b,x\n1,2,3,4\n", "holds 1 number")])
def test_an_index_never_stands_in_for_x(secant, tmp_path, content, named):
    assert named in read(secant, tmp_path, content, status=2).stderr


@pytest.mark.parametrize("name", ["x.txt", "x.npy"])
def test_solve_goes_on_from_a_saved_point(secant, traced, tmp_path, name):
    flags = [*SMALL, "--json", "--set", "max_iterations=3"]
    first = json.loads(secant("solve", *flags, "--save-point", name, status=1).stdout)
    assert (np.load if name == "x.npy" else np.loadtxt)(tmp_path / name).shape == (4,)
    assert traced(*SMALL, "--point", name)["f"][0] == first["f"]
    second = json.loads(secant("solve", *flags, "--point", name, status=None).stdout)
    assert first["problem_id"] == second["problem_id"]
    assert first["id"] != second["id"] and first["start_id"] != second["start_id"]


def points(folder):
    with h5py.File(folder / "results.h5") as results:
        return {key: list(value) for key, value in results.get("points", {}).items()}


def sweep(secant, *flags):
    return made(secant("run", "c.lua", "--out", "out", *flags))


PROBLEMS = '{ { "ARWHEAD", N = 4 }, "dies.lua" }'
METHODS = '{ "best", { "paper", max_iterations = 2 } }'


def test_keep_x_keeps_each_last_iterate(secant, tmp_path):
    (tmp_path / "dies.lua").write_text(QUADRATIC % "os.exit(3)")
    config(tmp_path, PROBLEMS, METHODS)
    sweep(secant)
    ids = [run["id"] for run in records(tmp_path / "out")]
    assert "keep_x" in secant("export", "out", "--point", "--run", ids[0], status=2).stderr
    config(tmp_path, PROBLEMS, METHODS, "keep_x = true")
    assert [sweep(secant), sweep(secant)] == [2, 0]
    kept = points(tmp_path / "out")
    assert set(kept) == set(ids[:2])
    for run in records(tmp_path / "out")[:2]:
        chosen = "export", "out", "--point", "--problem", "ARWHEAD", "--method", run["method"]
        assert json.loads(secant(*chosen, "--json").stdout) == kept[run["id"]]
        assert json.loads(read(secant, tmp_path, secant(*chosen).stdout).stdout)["f"] == run["f"]
    config(tmp_path, PROBLEMS, METHODS)
    assert sweep(secant) == 0 and not points(tmp_path / "out")


def test_points_pass_through_shards_and_outlive_the_journal(secant, tmp_path):
    config(tmp_path, rest="keep_x = true")
    for shard in "0/2", "1/2":
        sweep(secant, "--shard", shard)
    secant("merge", "out")
    kept = points(tmp_path / "out")
    assert [len(kept[run["id"]])
            for run in records(tmp_path / "out")] == [20] * 4 + [30] * 4 + [10] * 4
    shutil.rmtree(tmp_path / "out/journal")
    config(tmp_path, rest="keep_x = true, name = 'renamed'")
    assert sweep(secant, "--dry-run") == sweep(secant) == 0
    assert points(tmp_path / "out") == kept


def test_a_journal_from_before_points_opens(secant, tmp_path):
    shutil.copytree(ROOT / "tests/sweep/second-layout-journal", tmp_path / "old/journal")
    secant("merge", "old")
    runs = records(tmp_path / "old")
    assert [(run["method"], run["family"], run["n"]) for run in runs] == [
        ("paper", "own", 3), ("best", "own", 3)]
    for run in runs:
        assert run["start_id"] and trace(tmp_path / "old", run)["f"][-1] == run["f"]


def test_a_config_starts_from_a_file_or_a_list(secant, tmp_path):
    project = tmp_path / "project"
    project.mkdir()
    np.save(project / "warm.npy", [0.0, 0, 0, 0])
    config(project, """{ { "ARWHEAD", N = 4 }, { "ARWHEAD", N = 4, start_point = "warm.npy" },
      { "ARWHEAD", N = 4, start_point = { 2, 0, 0, 0 } } }""", '{ "best", "paper" }')
    command = "run", "project/c.lua", "--out", "out"
    assert "3 problems" in secant(*command).stdout
    runs = records(tmp_path / "out")[::2]
    assert [trace(tmp_path / "out", run)["f"][0] for run in runs] == [9, 9, 17]
    assert len({run["start_id"] for run in runs}) == len({run["params"] for run in runs}) == 3
    np.save(project / "warm.npy", [0.0, 0, 0, 1])
    assert made(secant(*command)) == 2


@pytest.mark.parametrize("start, rest, named", [
    ('"missing.txt"', "", "missing.txt"), ("{ 1, 2 }", "", "holds 2 numbers"),
    ("{ 1, 'a' }", "", "problems[1].start_point"), ("{ 1, 2, 3, 4 }", "keep_x = 1", "keep_x")])
def test_a_bad_start_is_refused_before_anything_runs(secant, tmp_path, start, rest, named):
    config(tmp_path, '{ { "ARWHEAD", N = 4, start_point = %s } }' % start, rest=rest)
    assert named in secant("run", "c.lua", "--out", "out", status=2).stderr
    assert not (tmp_path / "out").exists()


def test_a_problem_keeps_a_parameter_of_that_name(secant, tmp_path):
    (tmp_path / "p.lua").write_text("""return {
      x0 = function(run) return { run.options.start_point } end,
      fg = function(x, g) g[1] = 2 * x[1]; return x[1] ^ 2 end }""")
    config(tmp_path, '{ { "p.lua", start_point = 3 } }', '{ "best" }')
    sweep(secant)
    assert trace(tmp_path / "out", records(tmp_path / "out")[0])["f"][0] == 9
