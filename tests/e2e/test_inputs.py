"""A run is reused only while every file that it read is unchanged."""
import json
import shutil

import h5py
import pytest

from plugin_making import compile_source
from sweeping import DATA_READER, INIT, QUADRATIC, config, made, records, trace


@pytest.fixture
def run(secant, tmp_path):
    """Runs own.lua, and gives the number of runs that it made."""
    def sweep(*flags, problems='{ "own.lua" }', methods='{ "paper" }', folder=tmp_path):
        path = config(folder, problems, methods)
        return made(secant("run", path, "-o", "out", "--no-report", *flags, cwd=folder))
    return sweep


def starting_at(code):
    """A problem whose start is (k, 0, 0), where the code gives k."""
    return f"{code}\n" + QUADRATIC.replace("1, 2, 3", "k, 0, 0") % ""


def first_f(folder, index=0):
    return trace(folder / "out", records(folder / "out")[index])["f"][0]


@pytest.mark.parametrize("name, text, code", [
    ("a9a", "%d", 'local k = io.open("a9a"):read("n")'),
    ("a9a", "%d", 'local k = io.lines("a" .. 9 .. "a", "n")()'),
    ("mes données", "%d", 'io.input("mes données"); local k = io.read("n")'),
    ("a9a", "%d", 'local k = io.open("a9a", "rb"):read("n"); io.open("log", "a"):write(k)'),
    ("a9a", "%d", 'local k = coroutine.wrap(function() return io.open("a9a"):read("n") end)()'),
    ("a9a", "%d", 'os.execute("true"); os.rename("a9a", "a9a"); local k = io.lines("a9a", "n")()'),
    ("model2.lua", "return %d", 'local k = require("model" .. 2)'),
    ("model2.txt", "return %d", 'local k = dofile(("model%d.txt"):format(2))'),
])
def test_what_lua_reads_is_an_input(run, tmp_path, name, text, code):
    (tmp_path / name).write_text(text % 2)
    (tmp_path / "own.lua").write_text(starting_at(code))
    assert (run(), run(), first_f(tmp_path)) == (1, 0, 2)
    first = records(tmp_path / "out")[0]
    (tmp_path / name).write_text(text % 4)
    assert (run(), run(), first_f(tmp_path)) == (1, 0, 8)
    assert all(records(tmp_path / "out")[0][key] != first[key] for key in ("id", "problem_id"))
    (tmp_path / name).write_text(text % 2)
    assert (run(), records(tmp_path / "out")[0]) == (0, first)


def test_a_file_that_a_parameter_names_with_no_dot(run, tmp_path):
    (tmp_path / "own.lua").write_text(DATA_READER % "(...).data")
    for value, count in [("2", 1), ("2", 0), ("4", 1)]:
        (tmp_path / "a9a").write_text(value)
        assert run(problems='{ { "own.lua", data = "a9a" } }') == count
    assert first_f(tmp_path) == 16


def test_a_file_that_is_named_but_never_read_is_no_input(run, tmp_path):
    (tmp_path / "own.lua").write_text(starting_at(
        'local k = (...).k; if k < 0 then require("other"); io.open("notes.txt") end'))
    for text, count in [("return 1", 1), ("return 2", 0)]:
        (tmp_path / "other.lua").write_text(text)
        (tmp_path / "notes.txt").write_text(text)
        assert run(problems='{ { "own.lua", k = 1 } }') == count


@pytest.mark.parametrize("name, text, code", [
    ("k", "4", 'local file = io.open("k"); local k = file and file:read("n") or 2'),
    ("k.lua", "return 4", 'local found, k = pcall(require, "k"); k = found and k or 2'),
    ("problems.lua", "return { k = 4 }", 'local k = require("problems").k or 2'),
])
def test_a_file_that_appears_where_one_was_sought(run, tmp_path, name, text, code):
    (tmp_path / "own.lua").write_text(starting_at(code))
    assert (run(), run()) == (1, 0)
    (tmp_path / name).write_text(text)
    assert (run(), first_f(tmp_path)) == (1, 8)


def test_an_inline_init_and_a_late_read(run, tmp_path):
    methods = '{ "paper", { init = function() local k = require("k"); return k, k end } }'
    (tmp_path / "own.lua").write_text(QUADRATIC % "")
    for k, count in [(1, 2), (1, 0), (2, 1)]:
        (tmp_path / "k.lua").write_text(f"return {k}")
        assert run(methods=methods) == count
    assert len({record["problem_id"] for record in records(tmp_path / "out")}) == 1


def test_a_run_that_died_of_its_data_is_made_again_when_they_change(run, tmp_path):
    (tmp_path / "own.lua").write_text(QUADRATIC % 'if io.lines("k", "n")() < 0 then os.exit(3) end')
    for k, status in [("-1", "crashed"), ("1", "converged")]:
        (tmp_path / "k").write_text(k)
        assert (run(), run(), records(tmp_path / "out")[0]["status"]) == (1, 0, status)


@pytest.mark.parametrize("code", [
    'local old = io.open("count"); old = old and old:read("n") or 0\n'
    'local new = io.open("count", "w"); new:write(old + 1); new:close()',
    'os.execute("echo " .. x[1] .. " > answer"); local file = io.open("answer"); file:close()',
    'local file = io.open("/dev/urandom"); file:read(1); file:close()',
])
def test_what_a_run_makes_itself_is_no_input(run, tmp_path, code):
    (tmp_path / "own.lua").write_text(QUADRATIC % code)
    keys = {"methods": '{ "paper", "best" }'}
    assert (run("-j1", **keys), run(**keys), len(records(tmp_path / "out"))) == (2, 0, 2)


def test_a_copied_project_looks_at_its_own_files(run, tmp_path):
    first = tmp_path / "first"
    (first / "lib").mkdir(parents=True)
    (first / "lib" / "own.lua").write_text(starting_at('local k = require("k")'))
    (first / "lib" / "k.lua").write_text("return 2")
    keys = {"problems": '{ "lib/own.lua" }'}
    assert run(folder=first, **keys) == 1
    copy = shutil.copytree(first, tmp_path / "copy")
    assert run(folder=copy, **keys) == 0
    (copy / "lib" / "k.lua").write_text("return 4")
    assert (run(folder=copy, **keys), first_f(copy)) == (1, 8)


def test_two_copies_of_a_script_load_their_own_modules(run, tmp_path):
    for folder, k in [("a", 2), ("b", 4)]:
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "own.lua").write_text(starting_at('local k = require("k")'))
        (tmp_path / folder / "k.lua").write_text(f"return {k}")
    assert run(problems='{ "a/own.lua", "b/own.lua" }') == 2
    assert (first_f(tmp_path, 0), first_f(tmp_path, 1)) == (2, 8)


def test_the_results_file_alone_knows_the_inputs(run, secant, tmp_path):
    (tmp_path / "own.lua").write_text(DATA_READER % '"a9a"')
    (tmp_path / "a9a").write_text("2")
    run()
    record = records(tmp_path / "out")[0]
    with h5py.File(tmp_path / "out" / "results.h5") as results:
        assert results["traces"][record["id"]].attrs["inputs"].split()[1:] == ["data", "a9a"]
    alone = json.loads(secant("solve", "own.lua", "--method", "paper", "--json").stdout)
    assert all(alone[key] == record[key] for key in ("id", "problem_id", "start_id", "family"))
    shutil.rmtree(tmp_path / "out" / "journal")
    assert (run("--dry-run"), run()) == (0, 0)
    (tmp_path / "out" / "results.h5").unlink()
    assert (run(), records(tmp_path / "out")) == (0, [record])
    shutil.rmtree(tmp_path / "out" / "journal")
    (tmp_path / "a9a").write_text("4")
    assert (run("--dry-run"), run()) == (1, 1)


def test_a_merge_leaves_out_runs_that_a_shard_found_stale(run, secant, tmp_path):
    (tmp_path / "own.lua").write_text(QUADRATIC % "")
    (tmp_path / "mine.lua").write_text('local k = require("k")\n' + INIT % "k")
    keys = {"methods": 'grid { init = "mine.lua", memory = { 2, 3 } }'}
    (tmp_path / "k.lua").write_text("return 1")
    run(**keys)
    (tmp_path / "k.lua").write_text("return 2")
    assert run("--shard", "0/2", **keys) == 1
    assert "1 of 2 runs are missing" in secant("merge", "out", status=1).stderr
    assert run("--shard", "1/2", **keys) == 1
    (tmp_path / "k.lua").unlink()
    secant("merge", "out")
    assert len(records(tmp_path / "out")) == 2


def test_a_compiled_problem_with_a_bare_file_name_and_its_own_family(run, tmp_path):
    compile_source("""#include <secant/plugin.h>
    static double k;
    static bool create(secant_context *context) {
        context->n = 1;
        context->family = "compiled";
        return fscanf(fopen(context->extra[0].value, "r"), "%lf", &k) == 1;
    }
    static void start(secant_context *context, double *x) { *x = k; }
    static double evaluate(secant_context *context, const double *x, double *g) {
        return (*g = *x) * *x / 2;
    }
    static const secant_plugin plugin = {.kind = SECANT_PROBLEM, .name = "fit", .create = create,
        .open_options = true, .start = start, .evaluate = evaluate};
    SECANT_EXPORT(&plugin);""", tmp_path / "fit.so")
    for value, count in [("2", 1), ("2", 0), ("4", 1)]:
        (tmp_path / "a9a").write_text(value)
        assert run(problems='{ { "fit.so", data = "a9a" } }') == count
    assert (first_f(tmp_path), records(tmp_path / "out")[0]["family"]) == (8, "compiled")
