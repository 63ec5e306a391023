"""The build's NOTICES.txt, against what the compiler read and the linker was given."""
import json
import re
import shutil
from pathlib import Path

import pytest

from conftest import BUILD, PROGRAM, SANITIZED
from installing import call

pytestmark = pytest.mark.skipif(SANITIZED, reason="it runs nothing of the build's")

# Code gets into a binary from an archive, or from headers that have no library to link.
# A new one of either needs an entry in packaging/notices.py, and then here.
ARCHIVES = {"liblbfgsb.a": "L-BFGS-B", "libgsl.a": "GSL", "libgslcblas.a": "GSL"}
HEADER_PACKAGES = {"liblbfgspp-dev": "LBFGS++", "libeigen3-dev": "Eigen"}
ONLY_LINKED = (r"libc6|linux-libc|lib(gcc|stdc\+\+|clang|omp|gfortran)|lib(cairo2|freetype|glib|"
               r"gsl|harfbuzz|hdf5|jansson|lapacke|lbfgs-|lua|nlopt|openblas|pango|xxhash)")


def installed_targets():
    targets = json.loads((BUILD / "meson-info/intro-targets.json").read_text())
    return [str(Path(target["filename"][0]).relative_to(BUILD)) for target in targets
            if target["installed"] and target["type"] != "custom"]


def holders(component):
    entry = re.search(rf"^{re.escape(component)}: .*\n.*\n  Held in: (.*)",
                      (BUILD / "NOTICES.txt").read_text(), re.M)
    return set(entry[1].split(", ")) if entry else set()


@pytest.fixture(scope="module")
def commands():
    return call("ninja", "-C", BUILD, "-t", "commands", *installed_targets()).stdout


def test_each_archive_that_is_linked_in_has_its_notice(commands):
    linked = [(archive, Path(output).name)
              for output, rest in re.findall(r" -o (\S+)(.*)", commands)
              for archive in re.findall(r" (?:-l:|/\S*/)(lib\w+\.a)\b", rest)]
    assert linked
    for archive, binary in linked:
        assert binary in holders(ARCHIVES[archive])


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="it asks dpkg whose a header is")
def test_each_library_of_headers_has_its_notice(commands):
    objects = re.findall(r" -o (\S+\.o) ", commands)
    read = call("ninja", "-C", BUILD, "-t", "deps", *objects).stdout
    headers = set(re.findall(r"^ +(/usr/include/\S+)", read, re.M))
    owned = {listing.stem.split(":")[0]
             for listing in Path("/var/lib/dpkg/info").glob("*-dev*.list")
             if not headers.isdisjoint(listing.read_text().splitlines())}
    assert "libc6-dev" in owned
    for package in owned:
        assert re.match(ONLY_LINKED, package) or holders(HEADER_PACKAGES[package])


def test_gsl_is_in_the_program_and_one_baseline_alone():
    symbols = call("nm", "--print-file-name", "--no-sort", *installed_targets(), cwd=BUILD).stdout
    users = {Path(file).name for file in re.findall(r"^(.*):.* gsl_", symbols, re.M)}
    assert users - {"solver-gsl-cg.so"} == {PROGRAM.name}
    assert "libgsl" not in call("ldd", BUILD / "core/libsecant.so").stdout
