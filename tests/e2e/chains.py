"""A chain of stiff springs in Lua, and the ways of writing its preconditioner."""
import json

import numpy as np

N = 30
SHIFT = 0.01
M = (2 + SHIFT) * np.eye(N) - np.eye(N, k=1) - np.eye(N, k=-1)
LOAD = np.sin(np.arange(1, N + 1) / 4)

# M, and its factor R, which has d on the diagonal and -1/d above it.
PARTS = f"""local function rows(x)
  local M = {{}}
  for i = 1, #x do M[i] = {{ [i] = 2 + {SHIFT} }} end
  for i = 2, #x do M[i][i - 1], M[i - 1][i] = -1, -1 end
  return M
end
local d = {{ [0] = math.huge }}
for i = 1, 100 do d[i] = math.sqrt(2 + {SHIFT} - d[i - 1] ^ -2) end
local function each(v, from, to, entry)
  local w = {{}}
  for i = from, to, from < to and 1 or -1 do w[i] = entry(i, w) end
  return w
end
local R = {{
  multiply = function(v)
    return each(v, 1, #v, function(i) return d[i] * v[i] - (v[i + 1] or 0) / d[i] end) end,
  multiply_transposed = function(v)
    return each(v, 1, #v, function(i) return d[i] * v[i] - (v[i - 1] or 0) / d[i - 1] end) end,
  solve = function(v)
    return each(v, #v, 1, function(i, w) return (v[i] + (w[i + 1] or 0) / d[i]) / d[i] end) end,
  solve_transposed = function(v)
    return each(v, 1, #v, function(i, w) return (v[i] + (w[i - 1] or 0) / d[i - 1]) / d[i] end) end,
}}
local function solve(x, v) return R.solve(R.solve_transposed(v)) end
local function multiply(x, v) return R.multiply_transposed(R.multiply(v)) end
local function curved(x)
  local M = rows(x)
  for i = 1, #x do M[i][i] = M[i][i] + 3e-4 * x[i] ^ 2 end
  return M
end
local function jacobian(x)
  return each(x, 1, #x, function(i)
    return {{ [i] = d[i], [i + 1] = i < #x and -1 / d[i] or nil }} end)
end
local zeros = each(nil, 1, {N}, function() return 0 end)
"""
# The first four are one M.
FORMS = {
    "solve": "solve",
    "both": "{ solve = solve, multiply = multiply }",
    "factor": "{ factor = R }",
    "matrix": "{ matrix = rows, fixed = true }",
    "changing": "curved",
}


def problem(folder, fields="", name="chain.lua"):
    """f = xᵀMx/2 − loadᵀx + 1e-4·Σx⁴/4."""
    (folder / name).write_text(PARTS + f"""return {{ x0 = zeros, fg = function(x, g)
      local f = 0
      for i = 1, #x do
        local Mx, load = (2 + {SHIFT}) * x[i] - (x[i - 1] or 0) - (x[i + 1] or 0), math.sin(i / 4)
        g[i] = Mx - load + 1e-4 * x[i] ^ 3
        f = f + x[i] * (Mx / 2 - load) + 1e-4 * x[i] ^ 4 / 4
      end
      return f
    end, {fields} }}""")
    return name


def objective(x):
    return x @ (M @ x / 2 - LOAD) + 1e-4 * np.sum(x**4) / 4, M @ x - LOAD + 1e-4 * x**3


def plugin(folder, value, name="m.lua", beside=""):
    (folder / name).write_text(PARTS + f"return {{ preconditioner = {value}, {beside} }}")
    return name


def solved(secant, *arguments, status=0):
    return json.loads(secant("solve", *arguments, "--json", status=status).stdout)
