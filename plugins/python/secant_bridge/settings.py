"""A function's settings: from the text that the user typed, and for `secant list`."""
import ast
import difflib
import inspect
import re
import tokenize
from typing import Any, Callable, Dict, Iterable, Iterator, Tuple

from .failure import Mistake

INTEGER = re.compile(r"[-+]?[0-9]+")
REAL = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf)", re.IGNORECASE)


def parse(text: str) -> Any:
    if INTEGER.fullmatch(text):
        return int(text)
    if REAL.fullmatch(text):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def refuse(typed: str, what: str, valid: Iterable[str]) -> Mistake:
    names = list(valid)
    nearest = "".join(f"; the nearest is '{name}'"
                      for name in difflib.get_close_matches(typed, names, 1))
    return Mistake(f"unknown {what} '{typed}'{nearest}; there are: {', '.join(names) or 'none'}")


def keywords_for(function: Callable[..., Any], fixed: int, settings: Dict[str, str],
                 offered: Dict[str, Any]) -> Dict[str, Any]:
    """Checks them against its parameters after the first `fixed`, which match in any letter case.
    It gets what is `offered` only by naming it."""
    signature = inspect.signature(function)
    parameters = list(signature.parameters.values())
    takes_any = any(each.kind == each.VAR_KEYWORD for each in parameters)
    names = [each.name for each in parameters[fixed:]
             if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
    spelling = {**{name.lower(): name for name in names}, **{name: name for name in names}}
    keywords = {name: value for name, value in offered.items() if name in names}
    for typed, text in settings.items():
        name = spelling.get(typed, spelling.get(typed.lower()))
        if name is None and not takes_any:
            raise refuse(typed, "option" if fixed else "parameter", names)
        keywords[name or typed] = parse(text)
    try:
        signature.bind(*[None] * fixed, **keywords)
    except TypeError as error:
        raise Mistake(f"cannot call it: {error}") from None
    return keywords


def describe(path: str, name: str, fixed: int) -> Iterator[Tuple[str, str]]:
    """From the text alone, since imports may be slow, or hang."""
    with tokenize.open(path) as file:
        text = file.read()
    module = ast.parse(text, path)
    for line in (ast.get_docstring(module) or "").splitlines()[:1]:
        yield "description", line
    found = [node.args for node in module.body
             if isinstance(node, ast.FunctionDef) and node.name == name]
    for arguments in found[-1:]:
        plain = arguments.posonlyargs + arguments.args
        defaults = [*[None] * (len(plain) - len(arguments.defaults)), *arguments.defaults,
                    *arguments.kw_defaults]
        for each, default in list(zip(plain + arguments.kwonlyargs, defaults))[fixed:]:
            yield "option " + each.arg, (f"default {ast.get_source_segment(text, default)}"
                                         if default else "required")
    yield "other options", "any" if not found or found[-1].kwarg else "none"
