"""The direction of dependencies, and an engine without opinions."""
import re
from graphlib import TopologicalSorter

from conftest import BUILD, ROOT
from installing import call

LAYERS = ["core/lib", "analysis", "core/lab", "core/cli"]  # each may use those before it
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
             for name in "support linalg registry method state run engine".split()]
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


def engine_code():
    """Without comments and strings."""
    return {file.name: re.sub(r'/\*.*?\*/|"(?:\\.|[^"\\])*"', "", file.read_text(), flags=re.S)
            for file in sources("core/lib/engine")}


def test_the_engine_has_no_constants_but_those_of_rounding():
    reals = {name: re.findall(r"\b\d+(?:\.\d*|e[-+]?\d+)|DBL_EPSILON", code)
             for name, code in engine_code().items()}
    assert {name for name in reals if reals[name]} == {"rounding.h"}


def test_the_engine_reads_no_key_of_an_ingredient_and_no_plugins_name():
    code = "".join(engine_code().values())
    assert set(re.findall(r"\bKEY_(\w+)", code)) == {
        "THREADS", "STOP_RULE", "MAX_ITERATIONS", "MAX_EVALUATIONS", "FACES",
        "FACE_SHARE", "SINGLE_FROM"}
    assert not re.search(r"strcmp|name_equal", code)
