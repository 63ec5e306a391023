"""The wheel that pip makes, built once from the source archive of a clone, both then deleted."""
import base64
import csv
import email
import hashlib
import re
import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

import wheel_trial
from conftest import ROOT, SANITIZED
from installing import CHEAP, call, clean_environment
from python_writing import solver

if SANITIZED:
    pytest.skip("makes its own builds, which are not sanitized", allow_module_level=True)

GLIBC = r"ld-linux|lib(c|m|mvec|dl|rt|pthread|gcc_s)\.so"
NOT_BUNDLED = {"solver-gsl-cg.so": "libgsl", "solver-nlopt.so": "libnlopt"}


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call("git", "clone", repository.as_uri(), folder / "source")
    call(sys.executable, "-c", f"import backend; backend.build_sdist({str(folder)!r})",
         cwd=folder / "source", env={**clean_environment(), "PYTHONPATH": "packaging"})
    shutil.rmtree(folder / "source")
    (archive,) = folder.glob("secant-*.tar.gz")
    # The tests reach no network, so the build tools are the system's. With the same build folder
    # and flags as the installed copy, ccache compiles for both at once.
    call(sys.executable, "-m", "pip", "wheel", "--no-index", "--no-build-isolation", "--no-deps",
         "--no-cache-dir", f"--config-settings=setup-args={CHEAP[0]}",
         "--config-settings=builddir=build", archive, cwd=folder)
    archive.unlink()
    (made,) = folder.glob("*.whl")
    return made


@pytest.fixture(scope="module")
def python(wheel):
    return wheel_trial.install(wheel, sys.executable, wheel.parent)


@pytest.fixture(scope="module")
def package(python):
    (folder,) = python.parents[1].glob("lib/*/site-packages/secant")
    return folder


def metadata_file(package, name):
    (folder,) = package.parent.glob("secant-*.dist-info")
    return (folder / name).read_text()


def test_the_readmes_example_and_the_optional_parts_run(python, tmp_path):
    assert "works on Python" in wheel_trial.use(python, tmp_path)


def test_the_wheel_is_for_any_python_and_has_the_programs_version(wheel, package, secant):
    version = secant("--version").stdout.split()[1]
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    assert wheel.name == f"secant-{version}-{tag}.whl"
    assert email.message_from_string(metadata_file(package, "WHEEL")).get_all("Tag") == [tag]
    metadata = email.message_from_string(metadata_file(package, "METADATA"))
    assert {"ase", "torch"} <= set(metadata.get_all("Provides-Extra"))


def test_the_record_lists_each_file_with_its_hash(wheel):
    with zipfile.ZipFile(wheel) as archive:
        (record,) = (name for name in archive.namelist() if name.endswith("/RECORD"))
        rows = list(csv.reader(archive.read(record).decode().splitlines()))
        assert sorted(row[0] for row in rows) == sorted(archive.namelist())
        for name, digest, size in (row for row in rows if row[0] != record):
            content = archive.read(name)
            assert (base64.urlsafe_b64decode(digest[len("sha256="):] + "="), int(size)) == (
                hashlib.sha256(content).digest(), len(content))


def test_the_package_is_complete(package):
    def files(folder):
        return {path.name for path in folder.iterdir() if path.is_file()}
    assert files(package) == files(ROOT / "python/secant") >= {"py.typed"}


def test_only_two_baselines_need_more_than_the_wheel_and_glibc(package):
    outside = {}
    for binary in package.rglob("*.so*"):
        for name, place in re.findall(r"(\S+) => (\S+)", call("ldd", binary).stdout):
            if not re.match(GLIBC, name) and package not in Path(place).parents:
                outside.setdefault(binary.name, name.split(".")[0])
    assert outside == NOT_BUNDLED


def test_no_binary_names_a_folder_of_this_machine(package):
    binaries = list(package.rglob("*.so*"))
    paths = re.findall(r"R(?:UN)?PATH.*\[(.*)\]", call("readelf", "-d", *binaries).stdout)
    assert paths and all(re.fullmatch(r"\$ORIGIN[^:]*", path) for path in paths)
    for binary in binaries:
        content = binary.read_bytes()
        for text in f"/{sysconfig.get_config_var('MULTIARCH')}/", "/pip-":
            assert text.encode() not in content, binary


def test_each_bundled_library_and_l_bfgs_b_have_their_notices(package):
    notices = metadata_file(package, "NOTICES.txt")
    held = set(", ".join(re.findall("Held in: (.*)", notices)).split(", "))
    assert held == {path.name for path in package.glob("lib/bundled/*")} | {"solver-lbfgsb.so"}
    for holder in "Ciyou Zhu", "Lua.org", "The OpenBLAS Project", "University of Tennessee":
        assert re.search(f"^Copyright .*{holder}", notices, re.M)
    assert "Eigen" not in notices and "MIT License" in metadata_file(package, "LICENSE")


def test_a_baseline_without_its_library_fails_alone(python, package, tmp_path):
    shutil.copytree(package, tmp_path / "secant", ignore=shutil.ignore_patterns("libopenblas*"))
    plugin = tmp_path / "secant/lib/secant/plugins/solver-gsl-cg.so"
    plugin.write_bytes(plugin.read_bytes().replace(b"libgsl.so", b"libgsX.so"))
    solver(tmp_path / "mine.py", "return 'it ran'")
    done = call(python, "-c", """if True:
        import secant
        def solve(**choice):
            return secant.minimize(lambda x: (x @ x, 2 * x), [1, 2], jac=True, **choice)
        assert solve().success and solve(method="liblbfgs").success
        assert "it ran" in solve(solver="mine.py").message
        solve(method="gsl-cg")""", cwd=tmp_path, status=1)
    assert re.search("solver-gsl-cg.so.*libgsX.so", done.stderr.splitlines()[-1])
