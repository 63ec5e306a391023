"""The direction of dependencies, and an engine without opinions."""
import re
import subprocess
from graphlib import TopologicalSorter

import pytest

from conftest import BUILD, ROOT
from installing import call

LAYERS = ["core/lib", "analysis", "core/lab", "core/cli"]  # each may use those before it
ENGINE = ["history", "model", "step", "solver"]
SEARCHED = [ROOT / "core/lib", ROOT / "core/lab", ROOT / "core", ROOT]


def sources(folder):
    found = sorted((ROOT / folder).rglob("*.[ch]"))
    assert found
    return found


def includes(file):
    """The project's own headers, apart from the public and the generated ones."""
    for name in re.findall(r'^#include "(.*)"', file.read_text(), re.M):
        places = [(folder / name).resolve() for folder in [file.parent, *SEARCHED]]
        yield from [str(place.relative_to(ROOT)) for place in places if place.exists()][:1]


def uses(folder, allowed):
    return [(str(file), header) for file in sources(folder) for header in includes(file)
            if not header.startswith(tuple(allowed))]


def test_dependencies_point_one_way():
    for i, layer in enumerate(LAYERS):
        assert not uses(layer, LAYERS[:i + 1])
    assert not uses("analysis", ["analysis", "core/lib/support"])
    assert uses("core/cli", ["core/cli"]), "the test sees no includes"


def test_the_librarys_folders_point_one_way():
    order = [f"core/lib/{name}/"
             for name in """support linalg registry method state space run history model step
                            stopping diagnosis solver stepper""".split()]
    assert {f"core/lib/{each.name}/" for each in (ROOT / "core/lib").iterdir()
            if each.is_dir()} == set(order)
    for i, folder in enumerate(order):
        assert not uses(folder, order[:i + 1])


def test_shipped_plugins_use_only_what_a_users_can():
    outside = {header for _, header in uses("plugins", ["plugins"])}
    assert outside == {"core/lab/script/kinds/readers.h", "core/lab/script/folders.h"}


def test_no_files_call_each_other():
    """From the symbols of the objects that the build has now, through any number of files."""
    built = re.findall(r"^build (\S+\.o): c_COMPILER", (BUILD / "build.ninja").read_text(), re.M)
    objects = [name for name in built if not name.startswith("tests/")]
    symbols = re.findall(r"^(\S+): (\S+) ([A-Z]) ", call("nm", "-APg", *objects, cwd=BUILD).stdout,
                         re.M)
    homes = {}
    for file, name, kind in symbols:
        if kind != "U":
            homes.setdefault(name, []).append(file)
    callees = {file: set() for file in objects}
    for file, name, kind in symbols:
        if kind == "U":
            callees[file].update(homes.get(name, []))
    assert sum(map(len, callees.values())) > 500
    TopologicalSorter(callees).prepare()  # raises CycleError, which lists the files


def code_in(*folders):
    """Without comments and strings."""
    return {f"{folder}/{file.name}":
            re.sub(r'/\*.*?\*/|"(?:\\.|[^"\\])*"', "", file.read_text(), flags=re.S)
            for folder in folders for file in sources(f"core/lib/{folder}")}


def files_with(pattern, *folders):
    return {name for name, code in code_in(*folders).items() if re.search(pattern, code)}


def test_the_engine_has_no_constants_but_those_of_rounding():
    real = r"\b\d+(?:\.\d*|e[-+]?\d+)|DBL_EPSILON"
    assert not files_with(real, *ENGINE)
    assert "linalg/rounding.h" in files_with(real, "linalg")


def test_the_engine_reads_no_key_of_an_ingredient_and_no_plugins_name():
    code = "".join(code_in(*ENGINE).values())
    assert set(re.findall(r"\bKEY_(\w+)", code)) == {
        "THREADS", "STOP_RULE", "MAX_ITERATIONS", "MAX_EVALUATIONS", "SINGLE_FROM", "ZETA_MIN",
        "ZETA_MAX", "SCALING_SLACK", "FREE_PAIRS_FROM", "WHOLE_PAIRS", "CLEAR_SHARE"}
    assert not re.search(r"strcmp|name_equal", code)


def test_a_run_evaluates_the_objective_in_one_place():
    """The check of a gradient, with the task that ranks gather for it, makes no run. The
    products of run/hessian.c are no part of one."""
    callers = files_with(r"\bobjective\(", *ENGINE, "stopping", "space", "run")
    assert callers - {"run/gradient_check.c", "space/gathered.c", "run/hessian.c"} == {"run/run.c"}
    assert code_in("run")["run/run.c"].count("objective(") == 1


def test_only_the_space_knows_of_ranks_precision_and_masks():
    inside = r"\b(comm_\w+|float(?!\.h)|masks?|omp_\w+)\b"
    assert not files_with(inside, *ENGINE, "stopping")
    assert len(files_with(inside, "space")) > 10


@pytest.mark.parametrize("layer", ["space", "history", "step"])
def test_a_layers_private_headers_compile_only_within_it(layer):
    headers = [file for file in (ROOT / "core/lib" / layer).rglob("*.h")
               if file.name == "private.h" or file.parent.name != layer]
    assert headers
    for header in headers:
        done = subprocess.run(["cc", "-fsyntax-only", f"-I{ROOT}/core/lib",
                               f"-I{ROOT}/core/include", header], capture_output=True, text=True)
        assert done.returncode != 0 and f"private to core/lib/{layer}" in done.stderr, header
