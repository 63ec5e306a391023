"""Makes plugins from the scaffolds' templates, as they are or with deliberate mistakes."""
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TEMPLATES = ROOT / "core" / "lab" / "scaffold" / "templates"
OPTION4 = ROOT / "tests" / "tools" / "option4.lua"
KINDS = ["init", "update", "subproblem", "radius", "problem", "solver", "pairs", "scaling",
         "first_step", "eigenvalues", "projection", "preconditioner"]


def compile_source(source, library):
    library.parent.mkdir(exist_ok=True)
    subprocess.run(["cc", "-shared", "-fPIC", "-w", f"-I{ROOT / 'core' / 'include'}", "-x", "c",
                    "-include", "stdlib.h", "-include", "stdio.h", "-", "-o", library, "-lm"],
                   input=source, text=True, check=True)
    return library


def c_plugin(folder, kind, *edits, name="mine"):
    """Each edit is a pair: a piece of the template, and what takes its place."""
    source = (TEMPLATES / f"{kind}.c").read_text().replace("@NAME@", name)
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    return compile_source(source, folder / f"{kind}-{name}.so")


def lua_file(folder, text, name="mine.lua"):
    (folder / name).write_text(text)
    return name


def squares(n=3, gradient="2 * i * (x[i] - 1)"):
    """The Lua problem f = Σ i (xᵢ − 1)², from xᵢ = 3."""
    return f"""local x0 = {{}}
for i = 1, {n} do x0[i] = 3 end
return {{ x0 = x0, fg = function(x, g)
  local f = 0
  for i = 1, #x do
    f = f + i * (x[i] - 1) ^ 2
    g[i] = {gradient}
  end
  return f
end }}
"""
