"""Copies into a wheel the shared libraries that its ELF files need, as far as notices.py allows.

auditwheel does the like, but copies every library whatever its licence, and is not in Debian 12.
"""
import hashlib
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Dict, Iterable, List

from notices import component_of

# Every Linux has these. The rest are the build machine's.
SYSTEM = re.compile(r"ld-|lib(c|m|mvec|dl|rt|pthread|gcc_s)\.")
# Other makers' libraries go by the names of the reference BLAS and LAPACK, under other licences.
GENERIC = re.compile(r"lib(blas|lapack)\.")
KNOWN_MAKERS = re.compile(r"openblas.*|blas|lapack")
LUA_SEARCH_PATH = re.compile(rb"(?<=\0)/[^\0]*;\./\?\.(?:lua|so)[^\0]*")
LUA_USUAL_PLACE = re.compile(rb"\./|/usr/(local/)?(share|lib)/lua/")


def output(*command: object, check: bool = True) -> str:
    return subprocess.run([*map(str, command)], check=check, stdout=subprocess.PIPE, text=True,
                          env={**os.environ, "LC_ALL": "C"}).stdout


def needs(binary: Path) -> Dict[str, Path]:
    """Where the loader finds each library that `binary` itself names, but for the system's."""
    names = [name for name in output("patchelf", "--print-needed", binary).split()
             if not SYSTEM.match(name)]
    # ldd fails on another processor's file, whose libraries then stay outside.
    listing = output("ldd", binary, check=False) if names else ""
    found = dict(re.findall(r"(\S+) => (/.*) \(0x", listing))
    return {name: Path(found[name]) for name in names if name in found}


def may_be_bundled(library: Path) -> bool:
    component = component_of(library.name)
    if GENERIC.match(library.name) and not KNOWN_MAKERS.fullmatch(library.parent.name):
        return False
    return component is not None and component.is_bundled


def unique_name(library: Path) -> str:
    """A process loads one library of a name, and NumPy or PyTorch may bring another version."""
    digest = hashlib.sha256(library.read_bytes()).hexdigest()[:8]
    return library.name.replace(".so", f"-{digest}.so", 1)


def forget_lua_prefix(library: Path) -> None:
    """Lua's search paths name the prefix where it was built. Only the usual places stay."""
    def usual(path: "re.Match[bytes]") -> bytes:
        places = filter(LUA_USUAL_PLACE.match, path[0].split(b";"))
        return b";".join(places).ljust(len(path[0]), b"\0")
    library.write_bytes(LUA_SEARCH_PATH.sub(usual, library.read_bytes()))


def set_run_path(binary: Path, folders: List[str]) -> None:
    # Only setting a path wipes the former one's text from the file.
    if folders or output("patchelf", "--print-rpath", binary).strip():
        output("patchelf", "--set-rpath", ":".join(dict.fromkeys(folders)), binary)
    if not folders:
        output("patchelf", "--remove-rpath", binary)


class Bundle:
    """The folder of a wheel that holds the copies."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names: Dict[Path, str] = {}

    def copy(self, library: Path) -> str:
        """Returns the name of the copy."""
        if library not in self.names:
            name = self.names[library] = unique_name(library)
            self.folder.mkdir(exist_ok=True)
            copy = Path(shutil.copyfile(library, self.folder / name))
            output("strip", "--strip-unneeded", "--remove-section=.gnu_debug*", copy)
            if name.startswith("liblua"):
                forget_lua_prefix(copy)
            output("patchelf", "--set-soname", name, copy)
            self.relink(copy, needs(library))
        return self.names[library]

    def relink(self, binary: Path, libraries: Dict[str, Path]) -> None:
        """A library that is not copied is still looked for where the build told `binary` to."""
        former = output("patchelf", "--print-rpath", binary).strip().split(":")
        to_copies = "$ORIGIN/" + os.path.relpath(self.folder, binary.parent)
        folders: List[str] = []
        renames = []
        for name, library in libraries.items():
            if may_be_bundled(library.resolve()):
                renames += ["--replace-needed", name, self.copy(library.resolve())]
                folders.insert(0, to_copies)
            else:
                folders += [place for place in former if Path(place) == library.parent]
        if renames:
            output("patchelf", *renames, binary)
        set_run_path(binary, folders)


def bundle(binaries: Iterable[Path], folder: Path) -> None:
    copies = Bundle(folder)
    for binary in binaries:
        copies.relink(binary, needs(binary))
