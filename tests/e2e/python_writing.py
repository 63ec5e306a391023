"""Python problems and solvers for the tests to run."""
from textwrap import dedent, indent

SCALED_SQUARES = """import numpy as np
{top}
def problem({parameters}):
    {setup}
    weights = np.arange(1.0, 6)
    calls = [0]
    def fg(x):
        calls[0] += 1
        f, g = weights @ (x - 1)**2 + ((x - 1)**4).sum(), 2 * weights * (x - 1) + 4 * (x - 1)**3
        {body}
        return f, g
    return {{"x0": np.zeros(5), "fg": fg, {more}}}
"""
BODY_LINE = 10


def problem(path, body="", top="", setup="", parameters="", more=""):
    """Its minimum is f = 0 at x = 1. With one line in `top`, `body` is on BODY_LINE."""
    path.parent.mkdir(exist_ok=True)
    path.write_text(SCALED_SQUARES.format(body=body, top=top, setup=setup, parameters=parameters,
                                          more=more))
    return path


def solver(path, body, top="", parameters=""):
    path.write_text(f"{top}\ndef solve(fg, x0, report, {parameters}):\n"
                    + indent(dedent(body), "    ") + "\n")
    return path
