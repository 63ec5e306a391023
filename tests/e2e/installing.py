"""Installs Secant as a user does, and leaves nothing of the source or the build tree behind."""
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CHEAP = ["-Doptimization=0"]  # unoptimised, so that it compiles quickly
MOVED = "moved é"


def clean_environment():
    """Without anything that could lead a program back to the checkout."""
    leads = ("SECANT_", "LD_LIBRARY_PATH", "LUA_", "PYTHONPATH", "MESON_", "GIT_", "DESTDIR")
    kept = {key: value for key, value in os.environ.items() if not key.startswith(leads)}
    # The tests read what tools print, and their builds in different folders share ccache's results.
    return {**kept, "LC_ALL": "C.UTF-8", "CCACHE_BASEDIR": tempfile.gettempdir()}


def call(*command, cwd=None, env=None, status=0, timeout=900):
    done = subprocess.run([*map(str, command)], cwd=cwd, env=env or clean_environment(),
                          capture_output=True, text=True, timeout=timeout)
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def code_block(page, language, holding=""):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    return next(block for block in blocks if holding in block)


def snapshot(work_tree, repository):
    """Commits the files as they are now, edits included, to a new bare repository."""
    git = ["git", f"--git-dir={repository}", f"--work-tree={work_tree}", "-c", "user.name=test",
           "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    call("git", "init", "--bare", "--initial-branch=main", repository)
    call(*git, "add", "--all", cwd=work_tree)
    call(*git, "commit", "--no-verify", "--message=Snapshot", cwd=work_tree)


def unpack_tarball(repository, folder):
    """Returns the source in a clone's `meson dist` tarball, which has no git to lean on."""
    clone = folder / "clone"
    call("git", "clone", repository.as_uri(), clone)
    call("meson", "setup", "build", "-Dprogram=false", "-Dbaselines=disabled", cwd=clone)
    call("meson", "dist", "-C", "build", "--no-tests", "--formats=gztar", cwd=clone)
    (tarball,) = clone.glob("build/meson-dist/*.tar.gz")
    shutil.unpack_archive(tarball, folder)
    shutil.rmtree(clone)
    (source,) = folder.iterdir()
    return source


def install_from_tarball(repository, folder):
    """Leaves folder/prefix; and from the same build folder/MOVED, which has a deeper libdir."""
    with tempfile.TemporaryDirectory() as scratch:
        source = unpack_tarball(repository, Path(scratch))
        call("meson", "setup", "build", f"--prefix={folder}/prefix", *CHEAP, cwd=source)
        call("ninja", "-C", "build", f"-j{len(os.sched_getaffinity(0))}", cwd=source)
        call("meson", "install", "-C", "build", cwd=source)
        call("meson", "configure", "build", f"--prefix={scratch}/prefix", "--libdir=lib64/deeper",
             cwd=source)
        call("meson", "install", "-C", "build", cwd=source)
        shutil.move(Path(scratch) / "prefix", folder / MOVED)


def install_from_build(build, folder):
    """Leaves folder/prefix, from a build tree that stays."""
    call("meson", "install", "-C", build, "--no-rebuild", "--destdir", folder / "staged")
    (program,) = (folder / "staged").rglob("bin/secant")
    shutil.move(program.parents[1], folder / "prefix")


@dataclass
class Installation:
    prefix: Path

    @property
    def program(self):
        return self.prefix / "bin" / "secant"

    @property
    def data(self):
        """Holds configs/ and experiments/."""
        return self.prefix / "share" / "secant"

    @property
    def libdir(self):
        return next(self.prefix.rglob("libsecant.so")).parent

    @property
    def env(self):
        """A user's environment, with the prefix on PATH and PKG_CONFIG_PATH."""
        return {**clean_environment(),
                "PATH": f"{self.program.parent}{os.pathsep}{os.environ['PATH']}",
                "PKG_CONFIG_PATH": str(self.libdir / "pkgconfig")}

    def run(self, *command, cwd, status=0, env=None):
        """Runs any command, such as "secant" or "meson", in that environment."""
        return call(*command, cwd=cwd, status=status, env={**self.env, **(env or {})})
