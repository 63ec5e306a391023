"""A compressed file or a workbook is named as such, wherever a file is taken."""
import bz2
import gzip
import io
import lzma
import shutil
import subprocess
import tarfile
import zipfile

import pytest

TABLE = b"a,y\n1,2\n2,3\n4,4\n"


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.xml", content)
    return file.getvalue()


def archived(content):
    file, member = io.BytesIO(), tarfile.TarInfo("d.csv")
    member.size = len(content)
    with tarfile.open(fileobj=file, mode="w") as archive:
        archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def by_program(name):
    def pack(content):
        if not shutil.which(name):
            pytest.skip(f"{name} is not installed")
        return subprocess.run([name, "-c"], input=content, capture_output=True, check=True).stdout
    return pack


PACKERS = {
    "compressed with gzip": gzip.compress, "compressed with bzip2": bz2.compress,
    "compressed with xz": lzma.compress, "compressed with zip, as .xlsx": zipped,
    "compressed with lzma": lambda content: lzma.compress(content, lzma.FORMAT_ALONE),
    "compressed with zstd": by_program("zstd"), "compressed with lz4": by_program("lz4"),
    "a tar archive": archived}


@pytest.mark.parametrize("finding", PACKERS)
def test_a_packed_file_is_named_as_such(secant, tmp_path, finding):
    for *command, name in [
            ["eval", "d.csv"], ["eval", "d.svm"], ["eval", "d.csv.gz"], ["eval", "d.xlsx"],
            ["eval", "P.SIF"], ["eval", "P.SIF.bz2"], ["eval", "BOX", "--point", "x"],
            ["solve", "BOX", "--resume", "state"], ["run", "c.lua"]]:
        (tmp_path / name).write_bytes(PACKERS[finding](TABLE))
        message = secant(*command, name, status=2).stderr
        assert name in message and f"it is {finding}" in message


@pytest.mark.parametrize("name", ["PAR1", "BZh9", "PK", "LZIP"])
def test_a_header_may_start_as_a_signature_does(secant, tmp_path, name):
    (tmp_path / "d.csv").write_bytes(name.encode() + TABLE[1:])
    secant("eval", "d.csv", f"--param=target={name}")
