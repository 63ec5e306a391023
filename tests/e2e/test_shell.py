"""The man page and the bash completion, as installed."""
import re
from pathlib import Path

import pytest

BASH_COMPLETION = Path("/usr/share/bash-completion/bash_completion")

# Calls the completion as readline does, which makes each "=" a word of its own.
PRESS_TAB = """source "$1"; source "$2"; shift 2
compopt() { :; }
COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDS=("${@:2}") COMP_CWORD=$(($# - 2))
_secant
printf '%s\\n' "${COMPREPLY[@]}"
"""


@pytest.fixture
def complete(installed, tmp_path):
    (tmp_path / "folder").mkdir()
    for name in ("my sweep.lua", "mine.SIF", "mine.txt"):
        (tmp_path / name).touch()

    def offers(line):
        words = re.findall(r"=|[^ =]+", line) + [""] * line.endswith(" ")
        script = installed.prefix / "share/bash-completion/completions/secant"
        done = installed.run("bash", "-c", PRESS_TAB, "bash", BASH_COMPLETION, script, line, *words,
                             cwd=tmp_path)
        assert done.stderr == ""
        return set(filter(None, done.stdout.splitlines()))
    return offers


@pytest.mark.parametrize("line, expected", [
    ("secant so", {"solve"}),
    ("secant help ru", {"run"}),
    ("secant --v", {"--version"}),
    ("secant run --dr", {"--dry-run"}),
    ("secant submit --dr", {"--dry-run"}),
    ("secant run m", {"my sweep.lua"}),
    ("secant run -o ", {"folder"}),
    ("secant run --out=f", {"folder"}),
    ("secant run --jobs ", set()),
    ("secant solve curly", {"CURLY10", "CURLY20", "CURLY30"}),
    ("secant solve mi", {"mine.SIF"}),
    ("secant eval BOX --point mi", {"mine.SIF", "mine.txt"}),
    ("secant solve BOX --method pap", {"paper"}),
    ("secant solve BOX --set mem", {"memory=", "memory_bytes="}),
    ("secant solve BOX --set update=lsr", {"lsr1"}),
    ("secant solve BOX --set=init=ob", {"obb"}),
    ("secant solve BOX --pro", {"--progress"}),
    ("secant solve BOX --progress o", {"off"}),
    ("secant new su", {"subproblem"}),
    ("secant list me", {"method"}),
    ("secant check update r", set()),
    ("secant check update lp", {"lpsb"}),
])
def test_completion_offers(complete, line, expected):
    assert complete(line) == expected


def test_the_man_page_has_every_command_and_flag(installed, tmp_path):
    # No MANPATH: man must find the page from the program's folder on PATH.
    shown = installed.run("man", "--warnings", "secant", cwd=tmp_path, env={"MANPATH": ""})
    assert shown.stderr == ""
    sections = dict(re.findall(r"^   ([a-z]+)\n(.*?)(?=^ {0,3}\S)", shown.stdout, re.M | re.S))
    overview = installed.run("secant", "--help", cwd=tmp_path).stdout
    assert list(sections) == re.findall(r"^  ([a-z]+) ", overview, re.M)
    assert "--method=NAME" in sections["solve"]
    for command, section in sections.items():
        usage = installed.run("secant", command, "--usage", cwd=tmp_path).stdout
        flags = set(re.findall(r"--[a-z-]+", usage)) - {"--help", "--usage", "--version"}
        assert flags <= set(re.findall(r"--[a-z-]+", section)), command
        assert "--version" not in section
