"""Prints the named methods of a Lua file as C: named_methods.py methods.lua

It reads the entries itself, so that the library builds without Lua, as under pip. They may hold
only literal values, and anything else stops the build.
"""
import re
import sys
from pathlib import Path
from typing import Iterator, Match

KEY = r'\s*(?:(\w+)|\["([^"\\]*)"\])\s*=\s*'
TEXT = r'"([^"\\]*)"'
METHOD = KEY + rf"method\({TEXT},\s*\{{(.*?)\}}(?:,\s*{TEXT})?\),"
SETTING = KEY + rf"(?:{TEXT}|(true|false|math\.huge|[-+.\de]+))\s*(?:,|$)"


def entries(pattern: str, text: str) -> Iterator[Match[str]]:
    while text.strip():
        found = re.match(pattern, text, re.DOTALL)
        if not found:
            sys.exit(f"{sys.argv[1]}: expected a literal entry at: {text.strip().splitlines()[0]}")
        yield found
        text = text[found.end():]


def print_method(method: Match[str]) -> None:
    settings = {each[1] or each[2]: each[4].replace("math.huge", "inf") if each[4] else each[3]
                for each in entries(SETTING, method[4])}
    if method[5]:
        settings["stop_rule"] = method[5]
    print(f'    {{"{method[1] or method[2]}", "{method[3]}", (const secant_setting[]){{')
    for key, value in sorted(settings.items()):
        print(f'        {{"{key}", "{value}"}},')
    print("        {0}}},")


source = re.sub(r"(?m)^\s*--.*", "", Path(sys.argv[1]).read_text(encoding="utf-8"))
table = source.partition("\nreturn {")[2].rpartition("}")[0]
print('#include "method/method.h"\n\nconst named_method named_methods[] = {')
for entry in sorted(entries(METHOD, table), key=lambda method: method[1] or method[2]):
    print_method(entry)
print("    {0}};")
