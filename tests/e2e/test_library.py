"""What the library, the plugins and the headers show to the programs that use them."""
import os
import re
import shutil
import sys

import pytest

from conftest import BUILD, ROOT, SANITIZED
from installing import call

LIBRARY = BUILD / "core" / "libsecant.so"
INCLUDE = ROOT / "core" / "include"
HEADERS = sorted(header.name for header in (INCLUDE / "secant").glob("*.h"))
STRICT = ["-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror", f"-I{INCLUDE}"]


def symbols(path, which):
    """The dynamic symbols that are "defined", or "undefined"."""
    listing = call("readelf", "--wide", "--dyn-syms", path).stdout
    rows = re.findall(r"(?:GLOBAL|WEAK|UNIQUE) +\w+ +(\w+) ([^@\s]+)", listing)
    return {name for section, name in rows
            if (section == "UND") == (which == "undefined") and not name.startswith("__odr_asan")}


def test_the_library_exports_what_its_headers_declare_and_nothing_else():
    text = "".join((INCLUDE / "secant" / header).read_text() for header in HEADERS)
    declared = set(re.findall(r"^SECANT_API [^(;]*\b(secant_\w+)\(", text, re.MULTILINE))
    assert "secant_minimize" in declared
    assert symbols(LIBRARY, "defined") == declared


def test_the_library_has_a_soname():
    assert "soname: [libsecant.so.0]" in call("readelf", "--dynamic", LIBRARY).stdout


def test_the_library_needs_no_lua_hdf5_or_mpi():
    loaded = re.findall(r"^\s(\S+) =>", call("ldd", LIBRARY).stdout, re.MULTILINE)
    assert "libc.so.6" in loaded
    assert not [name for name in loaded if re.search("lua|hdf5|mpi", name)]


def test_the_library_calls_nothing_that_prints_or_exits():
    banned = re.compile(r"_*(v?printf|puts|perror|stdout|stderr|exit|Exit|abort)(_chk)?")
    called = symbols(LIBRARY, "undefined")
    assert "dlopen" in called
    assert not list(filter(banned.fullmatch, called))


def test_each_plugin_exports_one_symbol_and_needs_none_of_the_librarys():
    plugins = list((BUILD / "plugins").glob("*.so"))
    exported = symbols(LIBRARY, "defined")
    assert plugins
    for plugin in plugins:
        assert symbols(plugin, "defined") == {"secant_entry"}, plugin.name
        assert not symbols(plugin, "undefined") & exported, plugin.name


@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize("compiler", ["cc -xc -std=c99", "cc -xc -std=c11", "c++ -xc++ -std=c++11"])
def test_a_header_compiles_alone_and_twice(header, compiler, tmp_path):
    (tmp_path / "user").write_text(f"#include <secant/{header}>\n" * 2)
    command = compiler.split()
    if header == "mpi.h":  # MPI's own C++ bindings are not so clean
        command = ["mpi" + command[0], *command[1:], "-DOMPI_SKIP_MPICXX", "-DMPICH_SKIP_MPICXX"]
        if not shutil.which(command[0]):
            pytest.skip("MPI is not installed")
    call(*command, *STRICT, "-fsyntax-only", tmp_path / "user")


def test_cxx_sees_c_names(tmp_path):
    (tmp_path / "user.cc").write_text("""#include <secant/registry.h>
        static const secant_plugin plugin = {};
        SECANT_EXPORT(&plugin);
        extern "C" bool used() { return secant_version() && secant_library_path(); }""")
    call("c++", *STRICT, "-shared", "-fPIC", "user.cc", "-ouser.so", cwd=tmp_path)
    assert "secant_entry" in symbols(tmp_path / "user.so", "defined")
    assert {"secant_version", "secant_library_path"} <= symbols(tmp_path / "user.so", "undefined")


if SANITIZED:
    def test_the_python_binding_with_the_sanitizers_preloaded():
        # ASan must find C++'s throw, which SciPy uses. Python itself never frees everything.
        runtimes = [call("cc", f"-print-file-name={name}").stdout.strip()
                    for name in ("libasan.so", "libstdc++.so")]
        environment = {**os.environ, "LD_PRELOAD": " ".join(runtimes),
                       "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"}
        done = call(sys.executable, "-m", "pytest", "-q", env=environment,
                    *(ROOT / f"tests/e2e/test_{name}.py"
                      for name in ("python", "python_home", "endings", "check_gradient",
                                   "drop_in", "drop_in_inputs", "resume", "doubtful_endings",
                                   "differences", "diagnosis", "hessians", "requests", "mended",
                                   "python_preconditioners", "regression_preconditioner",
                                   "stepper", "result_extras")))
        assert " passed" in done.stdout and "skipped" not in done.stdout
