"""What `meson setup` and the Python package make of other versions of libraries, by stand-ins."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import ROOT, SANITIZED
from installing import call

pytestmark = pytest.mark.skipif(SANITIZED, reason="it builds nothing")


def set_up(folder, without, **stand_ins):
    """The system's libraries, less those that match `without`; a stand-in is (version, flags)."""
    files = folder / "pkgconfig"
    files.mkdir()
    for place in call("pkg-config", "--variable=pc_path", "pkg-config").stdout.strip().split(":"):
        for file in Path(place).glob("*.pc"):
            if not re.match(without, file.stem) and not (files / file.name).exists():
                (files / file.name).symlink_to(file)
    for name, (version, flags) in stand_ins.items():
        (files / f"{name}.pc").write_text(
            f"Name: {name}\nDescription: a stand-in\nVersion: {version}\nCflags: {flags}\n")
    # Without these, meson would go on to ask the system's h5cc and CMake.
    (folder / "machine.ini").write_text("[binaries]\n" + "".join(
        f"{tool} = 'false'\n" for tool in ("cmake", "h5cc", "h5pcc", "hdf5")))
    done = subprocess.run(
        ["meson", "setup", folder / "build", ROOT, "-Dbaselines=disabled", "--native-file",
         folder / "machine.ini"], capture_output=True, text=True,
        env={**os.environ, "PKG_CONFIG_LIBDIR": str(files), "PKG_CONFIG_PATH": ""})
    return done.returncode, done.stdout


def test_lua_5_5_is_refused_with_the_reason(tmp_path):
    status, output = set_up(tmp_path, "lua", lua=("5.5.0", ""))
    assert status == 1
    assert "needs Lua 5.4, whose bytecode it reads, and found only Lua 5.5" in output


@pytest.mark.parametrize("version", ["1.10.6", "1.12.0"])
def test_an_hdf5_without_file_locking_is_refused(tmp_path, version):
    status, output = set_up(tmp_path, "hdf5", hdf5=(version, ""))
    assert status == 1 and "1.10.7" in output and version in output


def test_the_serial_hdf5_and_lua_5_4_are_preferred_and_a_later_library_is_noted(tmp_path):
    status, output = set_up(
        tmp_path, "hdf5|lua$|gsl", lua=("5.5.0", "-DWRONG"), hdf5=("1.14.3", "-DWRONG"),
        gsl=("3.0", ""), **{"hdf5-serial": ("1.14.3", "-DSERIAL")})
    commands = (tmp_path / "build/compile_commands.json").read_text()
    assert status == 0 and "-DSERIAL" in commands and "-DWRONG" not in commands
    assert "gsl 3.0 is later than" in output


@pytest.mark.parametrize("source, complaint", [
    ('const char *secant_version(void) { return "0.1.0"; }', "is Secant 0.1.0, which is older"),
    ("int other;", "is not Secant's library")])
def test_the_package_refuses_an_older_or_a_foreign_library(tmp_path, source, complaint):
    (tmp_path / "library.c").write_text(source)
    call("cc", "-shared", "-fPIC", "library.c", "-o", "library.so", cwd=tmp_path)
    done = call(sys.executable, "-c", "import secant", cwd=tmp_path, status=1,
                env={"PYTHONPATH": str(ROOT / "python"), "SECANT_LIBRARY": "library.so"})
    assert f"ImportError: {tmp_path}/library.so {complaint}" in done.stderr
