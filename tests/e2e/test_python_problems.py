"""Problems written in Python: alone, and in sweeps."""
import importlib.util
import json
import os
import sys
import sysconfig
import venv
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import SANITIZED
from python_writing import BODY_LINE, problem
from sweeping import config, contents, is_alive, made, records, started, trace, wait_until


def solved(secant, *arguments, status=0, env=None):
    return json.loads(secant("solve", *arguments, "--json", status=status, env=env).stdout)


def sweep(secant, *flags, env=None):
    return secant("run", "c.lua", "--out", "out", "--no-report", *flags, env=env)


UNRULY = {
    "tidy": "",
    "raises": "if calls[0] == 4: raise KeyError('my key')",
    "raises_deeper": "if calls[0] == 4: np.linalg.cholesky(-np.eye(2))",
    "exits": "if calls[0] == 4: import sys; sys.exit(3)",
    "hangs": "if calls[0] == 4: import time; time.sleep(1000)",
    "segfaults": "if calls[0] == 4: import ctypes; ctypes.string_at(0)",
    "dies": "if calls[0] == 4: import os; os._exit(7)",
    "prints": "import os; print('chatter'); os.write(1, b'raw chatter')",
    "too_long": "g = np.append(g, 0)",
    "column": "g = g[:, None]",
    "vector_f": "f = g",
    "only_f": "return f",
    "no_gradient": "g = None",
    "complex": "g = g + 0j",
    "text": "f = '1.5'",
    "lists": "return [f, list(g)]",
    "single": "f, g = np.float32(f), g.astype(np.float32)",
    "scribbles": "x[:] = 99",
    "outside": "if x[4] > 1.001: return np.inf, None",
}


def test_each_unruly_objective_gets_its_record_and_the_sweep_goes_on(secant, tmp_path):
    for name, body in UNRULY.items():
        problem(tmp_path / f"{name}.py", body)
    config(tmp_path, "{ %s }" % ", ".join(f'"{name}.py"' for name in UNRULY), '{ "best" }',
           "limits = { idle_seconds = 5 }")
    done = sweep(secant)
    runs = {run["problem"]: run for run in records(tmp_path / "out")}
    for name, status, words in [
            ("raises", "error", f"raises.py:{BODY_LINE}: KeyError: 'my key'"),
            ("raises_deeper", "error", f"raises_deeper.py:{BODY_LINE}: LinAlgError"),
            ("exits", "error", f"exits.py:{BODY_LINE}: SystemExit: 3"),
            ("hangs", "timeout", "idle_seconds"), ("segfaults", "crashed", "SIGSEGV"),
            ("dies", "crashed", "exit(7)"),
            ("too_long", "error",
             "too_long.py:7: the gradient has shape (6,), but x0 has shape (5,)"),
            ("column", "error", "(5, 1)"), ("vector_f", "error", "f must be a scalar"),
            ("only_f", "error", "must return (f, g)"), ("no_gradient", "error", "NoneType"),
            ("complex", "error", "complex"), ("text", "error", "f must be real")]:
        assert runs[name]["status"] == status and words in runs[name]["message"], name
    tidy = trace(tmp_path / "out", runs["tidy"])["f"]
    for name in "raises", "hangs", "segfaults", "dies":
        assert list(trace(tmp_path / "out", runs[name])["f"][:2]) == list(tidy[:2]), name
    for name in "prints", "lists", "scribbles":
        assert list(trace(tmp_path / "out", runs[name])["f"]) == list(tidy), name
    for name in "tidy", "single", "outside":
        assert runs[name]["status"] == "converged" and runs[name]["f"] < 1e-6, name
    assert "raw chatter" in done.stderr and "chatter" not in done.stdout
    assert made(sweep(secant)) == 0


def test_solve_outlives_a_crash_and_keeps_its_json_clean(secant, tmp_path):
    run = solved(secant, problem(tmp_path / "p.py", "print('hello'); " + "import ctypes; "
                                 "calls[0] == 3 and ctypes.string_at(0)"), status=1)
    assert (run["status"], run["evaluations"]) == ("crashed", 3)


def test_eval_and_check_see_the_objective(secant, tmp_path):
    at = json.loads(secant("eval", problem(tmp_path / "p.py"), "--json").stdout)
    assert (at["f"], at["g"]) == (20, [-6, -8, -10, -12, -14])
    secant("check", "p.py")
    assert "component 3" in secant("check", problem(tmp_path / "q.py", "g[2] *= 2"),
                                   status=1).stdout


def test_x_has_the_shape_of_x0(secant, tmp_path):
    (tmp_path / "p.py").write_text("""def problem():
    return dict(x0=[[1, 2, 3], [4, 5, 6]], fg=lambda x: (x[1, 0], 2 * x),
                lower=None, upper=[1e999])""")
    at = json.loads(secant("eval", "p.py", "--json").stdout)
    assert (at["f"], at["g"]) == (4, [2, 4, 6, 8, 10, 12])


def test_parameters_arrive_as_numbers_booleans_or_text(secant, tmp_path):
    problem(tmp_path / "p.py", setup="print(sorted(params.items()))", parameters="**params")
    flags = [f"--param={each}" for each in ("a=3", "b=-2.50", "c=1e3", "d=false", "e=1_0", "N/2=é")]
    assert ("[('N/2', 'é'), ('a', 3), ('b', -2.5), ('c', 1000.0), ('d', False), ('e', '1_0')]"
            in secant("eval", "p.py", *flags).stderr)


@pytest.mark.parametrize("text, flags, named", [
    ("x = 1\ndef problem(:\n", [], "p.py:2: SyntaxError"),
    ("\nimport not_installed\n", [], "p.py:2: ModuleNotFoundError"),
    ("def objective(x): pass", [], "must define problem("),
    ("def problem(): return [1], print", [], "p.py:1: problem must return a dict"),
    ("def problem(): return dict(x0=[1], fg=print, familly='a')", [], "the nearest is 'family'"),
    ("def problem(): return dict(x0=[], fg=print)", [], "x0 is empty"),
    ("def problem(): return dict(x0=[1, 2], fg=print, lower=[0] * 3)", [], "lower has shape (3,)"),
    ("def problem(size=1, seed=2): pass", ["--param", "sise=3"], "'size'; there are: size, seed"),
    ("def problem(size): pass", [], "'size'")])
def test_a_bad_file_is_refused_with_its_line(secant, tmp_path, text, flags, named):
    (tmp_path / "p.py").write_text(text)
    assert named in secant("solve", "p.py", *flags, status=2).stderr


def test_a_sweep_refuses_an_error_in_loading_but_records_a_crash(secant, tmp_path):
    problem(tmp_path / "p.py", setup="1 / 0")
    config(tmp_path, '{ "p.py", "q.py" }', '{ "best" }')
    problem(tmp_path / "q.py")
    assert "p.py:4: ZeroDivisionError" in secant("run", "c.lua", status=2).stderr
    problem(tmp_path / "p.py", top="import os; os.abort()")
    sweep(secant)
    first, second = records(tmp_path / "out")
    assert "SIGABRT" in first["message"] and "while loading" in first["message"]
    assert (first["status"], second["status"]) == ("crashed", "converged")


@pytest.mark.parametrize("program", ["no-such-python", "/bin/true"])
def test_a_wrong_interpreter_is_named(secant, tmp_path, program):
    said = secant("solve", problem(tmp_path / "p.py"), status=2, env={"SECANT_PYTHON": program})
    assert program in said.stderr and "SECANT_PYTHON" in said.stderr


@pytest.fixture
def environment(tmp_path):
    """A virtual environment that has this one's packages; gives its program and its own folder."""
    venv.create(tmp_path / "venv", symlinks=True)
    packages = next(tmp_path.glob("venv/lib/python*/site-packages"))
    (packages / "outer.pth").write_text(f"{Path(np.__file__).parents[1]}\n"
                                        f"{sysconfig.get_path('purelib')}\n")
    return tmp_path / "venv/bin/python3", packages


def test_it_runs_in_the_environment_that_is_named_or_active(secant, tmp_path, environment):
    program, packages = environment
    (packages / "only_here.py").touch()
    problem(tmp_path / "p.py", top="import only_here")
    assert "only_here" in secant("solve", "p.py", status=2).stderr
    secant("solve", "p.py", env={"SECANT_PYTHON": str(program)})
    secant("solve", "p.py", env={"SECANT_PYTHON": "", "PATH": f"{program.parent}:{os.defpath}"})


def test_outside_an_environment_the_first_python_with_numpy_is_taken(secant, tmp_path):
    for folder, flags in ("bare", "-S"), ("full", ""):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "python3").write_text(f'#!/bin/sh\nexec {sys.executable} {flags} "$@"')
        (tmp_path / folder / "python3").chmod(0o755)
    if sys.prefix != sys.base_prefix:
        pytest.skip("the tests run in a virtual environment")
    unset = {"SECANT_PYTHON": "", "CONDA_PREFIX": "", "PYTHONPATH": "", "PYTHONHASHSEED": "0"}
    problem(tmp_path / "p.py")
    secant("solve", "p.py", env={**unset, "PATH": f"{tmp_path}/bare"}, status=2)
    secant("solve", "p.py", env={**unset, "PATH": f"{tmp_path}/bare:{tmp_path}/full"})


def test_an_active_environment_without_numpy_is_not_passed_over(secant, tmp_path):
    venv.create(tmp_path / "bare", symlinks=True)
    path = f"{tmp_path}/bare/bin:{Path(sys.executable).parent}"
    said = secant("solve", problem(tmp_path / "p.py"), status=2,
                  env={"SECANT_PYTHON": "", "PATH": path, "PYTHONPATH": ""})
    assert "No module named 'numpy'" in said.stderr


def test_imports_are_paid_by_the_worker_and_not_by_the_run(secant, tmp_path, environment):
    program, packages = environment
    for path in packages / "eager.py", packages / "lazy.py", tmp_path / "beside.py":
        path.write_text(f"print('importing {path.stem}')")
    problem(tmp_path / "p.py", top="import eager, beside", setup="import lazy")
    config(tmp_path, '{ "p.py" }', '{ "best" }', "replicates = 12")
    said = sweep(secant, "--jobs", "1", env={"SECANT_PYTHON": str(program)}).stderr
    # One worker tries the problem before the sweep, and one makes the runs.
    assert [said.count("importing " + name) for name in ("eager", "beside", "lazy")] == [2, 2, 3]


THREAD = "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"


@pytest.mark.parametrize("threads", ["", THREAD], ids=["forked", "with threads"])
def test_no_run_changes_the_next(secant, tmp_path, threads):
    (tmp_path / "state.py").write_text("seen = []")
    problem(tmp_path / "p.py", "f += len(state.seen) + shift", f"import random, state; {threads}",
            "state.seen.append(1); shift = random.random() + np.random.rand() + hash('a') % 7")
    config(tmp_path, '{ "p.py" }', 'grid { method = "best", memory = { 1, 2, 3, 4 } }')
    sweep(secant, "--jobs", "1")
    alone = contents(tmp_path / "out")
    assert len({trace(tmp_path / "out", run)["f"][0] for run in records(tmp_path / "out")}) == 1
    sweep(secant, "--jobs", "2", "--force")
    assert contents(tmp_path / "out") == alone


STAND_IN_FOR_TORCH = """import random
generator = random.Random()
manual_seed, get_rng_state, set_rng_state = generator.seed, generator.getstate, generator.setstate
def equal(a, b): return a == b
def rand(count): return [generator.random()]
"""


@pytest.fixture(params=["stand-in", "installed"])
def torch_path(request, tmp_path):
    """PyTorch is too large for every machine, so its generator's interface is also mimicked."""
    if request.param == "installed" and (SANITIZED or not importlib.util.find_spec("torch")):
        pytest.skip("no PyTorch")
    if request.param == "installed":
        return {}
    (tmp_path / "site-packages").mkdir()
    (tmp_path / "site-packages" / "torch.py").write_text(STAND_IN_FOR_TORCH)
    return {"PYTHONPATH": str(tmp_path / "site-packages")}


def test_every_worker_draws_the_same_numbers_from_torch(secant, tmp_path, torch_path):
    draw = "shift = float(torch.rand(1)[0])"
    places = {"top": {"top": f"import torch; {draw}"},
              "setup": {"top": "import torch", "setup": draw},
              "late": {"setup": f"import torch; {draw}"},
              "own": {"top": "import torch; torch.manual_seed(5)", "setup": draw}}
    for name, where in places.items():
        problem(tmp_path / f"{name}.py", "f += shift", **where)
    names = ", ".join(f'"{name}.py"' for name in places)
    secant("run", config(tmp_path, f"{{ {names} }}", '{ "paper", "best" }', "replicates = 2"),
           "-j", "2", "-o", "out", "--no-report", env=torch_path)
    shifts = {}
    for run in records(tmp_path / "out"):
        shifts.setdefault(run["problem"], [set(), set()])[run["replicate"]].add(round(run["f"], 5))
    assert all(len(drawn) == 1 for by_start in shifts.values() for drawn in by_start)
    assert {name for name, (first, second) in shifts.items() if first == second} == {"top", "own"}
    assert shifts["setup"] == shifts["late"] and shifts["own"] != shifts["top"]


def test_a_file_that_seeds_the_generators_gets_its_own_numbers(secant, tmp_path):
    problem(tmp_path / "p.py", top="import random; random.seed(7); np.random.seed(8)",
            setup="print(random.random() == random.Random(7).random(), "
                  "np.random.rand() == np.random.RandomState(8).rand())")
    assert "True True" in secant("eval", "p.py").stderr


def write_k(folder, form, k):
    if form == "k.h5":
        with h5py.File(folder / form, "w") as file:
            file["k"] = k
    elif form == "k.npy":
        np.save(folder / form, k)
    else:
        (folder / form).write_text(f"k = {k}" if form.endswith(".py") else str(k))


@pytest.mark.parametrize("form, top, setup", [
    ("helper.py", "from helper import k", ""), ("helper.py", "", "from helper import k"),
    ("k", "k = float(open('k').read())", ""), ("k.npy", "", "k = np.load(__file__[:-4] + 'k.npy')"),
    ("k.h5", "import h5py", "k = h5py.File('k.h5')['k'][()]")])
def test_editing_what_it_loads_or_reads_makes_its_runs_again(secant, tmp_path, form, top, setup):
    problem(tmp_path / "p.py", "f += k", top, setup)
    config(tmp_path, '{ "p.py", "ARWHEAD" }', '{ "best", "paper" }')
    for k, expected in (1, 4), (2, 2):
        write_k(tmp_path, form, k)
        assert [made(sweep(secant, "--jobs", "1")) for _ in range(2)] == [expected, 0]
        assert [round(run["f"], 5) for run in records(tmp_path / "out")[:2]] == [k, k]


def test_editing_the_file_counts_but_a_log_or_a_move_does_not(secant, tmp_path):
    project = tmp_path / "project"
    problem(project / "p.py", "log.write('call\\n')", "import helper; log = open('log', 'a')")
    (project / "helper.py").touch()
    config(project, '{ "p.py" }', '{ "best", "paper" }')
    secant("run", "c.lua", "--out", "out", cwd=project)
    calls = sum(run["evaluations"] for run in records(project / "out"))
    assert (project / "log").read_text() == "call\n" * calls
    moved = project.rename(tmp_path / "moved")
    assert made(secant("run", "c.lua", "--out", "out", cwd=moved)) == 0
    problem(moved / "p.py", top="import helper")
    assert made(secant("run", "c.lua", "--out", "out", cwd=moved)) == 2


def test_scratch_files_of_a_command_are_no_inputs(secant, tmp_path):
    problem(tmp_path / "p.py", top="import subprocess, tempfile", body="""
        with tempfile.TemporaryDirectory() as scratch:
            subprocess.run("mkdir a; echo 2 > a/k", shell=True, cwd=scratch,
                           stdin=open("/dev/null"))
            f += float(open(scratch + "/a/k").read())""")
    config(tmp_path, '{ "p.py" }', '{ "best" }')
    sweep(secant)
    with h5py.File(tmp_path / "out/results.h5") as results:
        (table,) = results["traces"].values()
        assert "inputs" not in table.attrs and table["f"][0] == 22


def test_copies_of_a_file_have_their_own_neighbours(secant, tmp_path):
    for k, folder in enumerate("ab"):
        problem(tmp_path / folder / "p.py", "f += k", "from helper import k")
        write_k(tmp_path / folder, "helper.py", k)
    config(tmp_path, '{ "a/p.py", "b/p.py" }', '{ "best" }')
    sweep(secant, "--jobs", "1")
    assert [round(run["f"], 5) for run in records(tmp_path / "out")] == [0, 1]


def test_its_memory_counts_against_the_limit(secant, tmp_path):
    problem(tmp_path / "p.py", "calls.append(np.ones(size))", parameters="size")
    config(tmp_path, 'grid { "p.py", size = { 2e7, 1 } }', '{ "best" }',
           'limits = { memory = "1G" }')
    sweep(secant)
    large, small = records(tmp_path / "out")
    assert "memory limit" in large["message"] and small["status"] == "converged"


@pytest.mark.parametrize("command", [["solve", "p.py"], ["run", "c.lua"]], ids=lambda each: each[0])
def test_its_processes_die_with_the_program(tmp_path, command):
    problem(tmp_path / "p.py", top="import os, subprocess",
            body="subprocess.run('echo $PPID $$ > new;"
            " mv new pids; exec sleep 1000', shell=True)")
    config(tmp_path, '{ "p.py" }', '{ "best" }')
    with started(tmp_path, *command):
        wait_until((tmp_path / "pids").exists)
    wait_until(lambda: not any(map(is_alive, (tmp_path / "pids").read_text().split())))


def test_a_family_is_the_configs_or_the_problems_or_a_parameter(secant, tmp_path):
    problem(tmp_path / "own.py", more="'family': 'mine'")
    problem(tmp_path / "glm.py", setup="assert family == 'poisson'", parameters="family")
    problem(tmp_path / "any.py", parameters="**params")
    config(tmp_path, """{ "own.py", { "glm.py", family = "poisson" }, { "any.py", family = "a" },
                          { "./own.py", family = "b", start_point = { 1, 2, 3, 4, 5 } } }""",
           '{ "best" }')
    sweep(secant)
    assert [run["family"] for run in records(tmp_path / "out")] == ["mine", "glm", "a", "b"]


def test_list_shows_its_parameters_and_runs_nothing(secant, tmp_path):
    problem(tmp_path / "p.py", top="raise SystemExit", parameters="data, N=10")
    shown = " ".join(secant("list", "p.py").stdout.split())
    assert "option data required option N default 10" in shown


def test_it_can_be_tuned_on(secant, tmp_path):
    problem(tmp_path / "p.py", "f, g = k * f, k * g", parameters="k", more="'family': str(k)")
    config(tmp_path, 'grid { "p.py", k = { 1, 3, 9, 27 } }', '{ "best" }', "tune = { budget = 20 }")
    secant("tune", "c.lua", "--out", "out")
    assert {run["family"] for run in records(tmp_path / "out")} == {"1", "3", "9", "27"}
