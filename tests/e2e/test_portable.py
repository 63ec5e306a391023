"""The library and the plugins of its methods ask no more of a system than C and POSIX give."""
import json
import re
import shutil
import sys

import pytest

from conftest import BUILD, ROOT, SANITIZED
from installing import call, clean_environment

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizers bring imports of their own")

HEADERS = """assert ctype dirent dlfcn errno fcntl fenv float inttypes limits locale math pthread
    setjmp signal stdarg stdatomic stdbool stddef stdint stdio stdlib string strings time unistd
    sys/mman sys/resource sys/stat sys/types sys/wait""".split()
# Each has a way for other systems, or for other processors.
HOMES = {"core/lib/support/system.c": {"sys/syscall"},
         "core/lib/registry/shared_object.c": {"link"},
         "core/lib/support/number.c": {"xlocale"},
         "core/lib/space/kernels/passes.c": {"omp"},
         "core/lib/space/kernels/pack.h": {"immintrin"}}
OPTIONAL = {"problem", "solver", "lua", "python"}
KINDS = [each.name for each in (ROOT / "plugins").iterdir()
         if each.is_dir() and each.name not in OPTIONAL]
FOLDERS = ["core/lib", "core/include", *(f"plugins/{kind}" for kind in KINDS)]


def test_they_include_only_standard_headers():
    beyond, unhidden = {}, set()
    for file in (file for folder in FOLDERS for file in (ROOT / folder).rglob("*.[ch]")):
        name, text = str(file.relative_to(ROOT)), file.read_text()
        headers = set(re.findall(r"^#include <(?!secant/)(.*)\.h>", text, re.M)) - set(HEADERS)
        if headers:
            beyond[name] = headers
        if re.search(r"#define _\w+_SOURCE", text):
            unhidden.add(file.name)
    assert beyond == {**HOMES, "core/include/secant/mpi.h": {"mpi"}}
    assert unhidden == {"system.c", "shared_object.c"}


def test_they_are_compiled_without_extensions():
    inside = tuple(str(ROOT / folder) for folder in FOLDERS)
    compiled = json.loads((BUILD / "compile_commands.json").read_text())
    commands = [each["command"] for each in compiled
                if str((BUILD / each["file"]).resolve()).startswith(inside)
                and not each["output"].startswith("tests/")]
    assert len(commands) > 200
    assert {macro for each in commands for macro in re.findall(r"-D(_\w+_SOURCE\S*)", each)
            if "FORTIFY" not in macro} == {"_XOPEN_SOURCE=700"}


def test_they_import_only_what_posix_declares(tmp_path):
    files = [BUILD / "core/libsecant.so",
             *(file for kind in KINDS for file in (BUILD / "plugins").glob(f"{kind}-*.so"))]
    imports = re.findall(r" U ([a-z]\w*?)(?:64)?@GLIBC", call("nm", "-Du", *files).stdout)
    assert len(files) > 50 and "dlopen" in imports
    (tmp_path / "uses.c").write_text(
        "".join(f"#include <{header}.h>\n" for header in HEADERS) +
        "void use(void) {\n" + "".join(f"(void)&{name};\n" for name in set(imports)) + "}\n")
    done = call("cc", "-std=c11", "-D_XOPEN_SOURCE=700", "-fsyntax-only", tmp_path / "uses.c",
                status=1)
    undeclared = set(re.findall(r"error: \W*(\w+)\W+undeclared", done.stderr))
    made_by_compilers = {"sincos", "bcmp"}
    assert undeclared - made_by_compilers == {"dladdr", "madvise", "syscall"}, done.stderr


def test_without_the_plugins_that_need_linux(tmp_path):
    (tmp_path / "secant/plugins").mkdir(parents=True)
    shutil.copy(BUILD / "core/libsecant.so", tmp_path)
    for file in (BUILD / "plugins").glob("*.so"):
        if not file.name.endswith("-python.so"):
            shutil.copy(file, tmp_path / "secant/plugins")
    (tmp_path / "fit.py").touch()
    script = """import secant
assert secant.minimize(lambda x: (x @ x, 2 * x), [1, 2], jac=True).success
secant.problem("fit.py")"""
    done = call(sys.executable, "-Bc", script, cwd=tmp_path, status=1, env={
        **clean_environment(), "PYTHONPATH": str(ROOT / "python"),
        "SECANT_LIBRARY": str(tmp_path / "libsecant.so")})
    assert re.search("ValueError: cannot read 'fit.py'.* only on Linux", done.stderr), done.stderr


def test_the_runner_of_cross_builds_fails_what_it_should():
    program = BUILD / "tests/runner/check-runner"
    assert call(program, "fails/*", status=1).stdout.endswith("\n0 passed, 38 failed, 0 skipped\n")
    assert call(program, "[ps]*").stdout.endswith("\n2 passed, 0 failed, 1 skipped\n")
    call(program, "misspelt/*", status=1)
