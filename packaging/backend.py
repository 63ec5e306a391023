"""The build backend: meson-python's, whose wheel it frees from one Python and one machine.

meson-python takes any binary in a package for an extension module, and tags the wheel for the
Python that built it. This package loads its library with ctypes, so any Python 3 will do.
"""
import base64
import hashlib
import re
import shutil
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path
from typing import Any, Dict, List, Optional

import mesonpy
from mesonpy import build_sdist, get_requires_for_build_sdist

from bundling import bundle
from notices import notices

__all__ = ["build_sdist", "build_wheel", "get_requires_for_build_sdist",
           "get_requires_for_build_wheel"]

Settings = Optional[Dict[str, Any]]
IS_LINUX = sys.platform == "linux"


def get_requires_for_build_wheel(config_settings: Settings = None) -> List[str]:
    required = mesonpy.get_requires_for_build_wheel(config_settings)
    return required + ["patchelf"] if IS_LINUX and not shutil.which("patchelf") else required


def binaries(folder: Path) -> List[Path]:
    return [path for path in sorted(folder.rglob("*")) if {".so", ".dylib"} & set(path.suffixes)]


def bundle_libraries(folder: Path) -> None:
    missing = [tool for tool in ("patchelf", "ldd", "strip") if not shutil.which(tool)]
    if missing:
        warnings.warn(f"without {missing[0]}, the wheel needs the libraries that the build found")
    else:
        bundle(binaries(folder), folder / "bundled")


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def pack(root: Path, metadata: Path, wheel: Path) -> None:
    """The metadata go last, as the format asks. Files have no dates, so equal builds are equal."""
    record = metadata / "RECORD"
    files = sorted((path for path in root.rglob("*") if path.is_file()),
                   key=lambda path: (metadata in path.parents, path == record, path))
    lines = ""
    with zipfile.ZipFile(wheel, "w") as archive:
        for file in files:
            entry = zipfile.ZipInfo(file.relative_to(root).as_posix())
            entry.external_attr = 0o100644 << 16
            content = file.read_bytes()
            if file == record:
                content = f"{lines}{entry.filename},,\n".encode()
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
            lines += record_line(entry.filename, content)


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: Optional[str] = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        built = Path(scratch) / mesonpy.build_wheel(scratch, config_settings)
        root = Path(scratch) / "unpacked"
        with zipfile.ZipFile(built) as archive:
            archive.extractall(root)
        if IS_LINUX:
            bundle_libraries(root / "secant/lib")
        (metadata,) = root.glob("*.dist-info")
        (metadata / "NOTICES.txt").write_text(notices(binaries(root)), encoding="utf-8")

        tag = "py3-none-" + built.stem.split("-")[-1]
        description = metadata / "WHEEL"
        description.write_text(re.sub(r"(?m)^Tag: .*", f"Tag: {tag}", description.read_text()))
        wheel = Path(wheel_directory) / f"{metadata.stem}-{tag}.whl"
        pack(root, metadata, wheel)
    return wheel.name
