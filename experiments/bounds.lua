-- Problems with bounds, solved to a projected gradient of 1e-6 in the max-norm: the built-in ones,
-- and the files with bounds in $MASTSIF, if that is set. Each file runs at its own size, and again
-- at the least of its suggested sizes from 1,000 to 15,000.
local built_in = {
  grid { "TORSION", N = { 50, 100 }, C = { 5, 20 } },
  grid { "OBSTACLE", N = { 50, 100 } },
  grid { "NNLS", N = { 1000, 10000 }, WIDTH = { 1, 2 } },
}

local problems = { built_in }
local tables = {
  { name = "built-in", title = "Built-in problems", kind = "problems",
    problems = { "TORSION", "OBSTACLE", "NNLS" } },
}
if (os.getenv("MASTSIF") or "") ~= "" then
  for _, choice in ipairs { { bounds = true }, { bounds = true, min_n = 1000, max_n = 15000 } } do
    local found, files = pcall(sif, choice)
    if found then table.insert(problems, files) else print(files) end
  end
end
table.insert(tables, 1, { name = "all", title = "All problems" })
table.insert(tables, 2, { name = "equal-f", title = "All problems, at equal f", tau = 1e-6 })

local methods = { "best", { "best", memory = 5 }, "best-mss", "paper" }
local baseline = "paper"
if available("solver", "lbfgsb") then
  baseline = "lbfgsb"
  table.insert(methods, baseline)
end

return {
  name = "bounds",
  problems = problems,
  methods = methods,
  stop = { stop_rule = "absolute", gtol = 1e-6, max_iterations = 10000, max_evaluations = 10000,
    max_seconds = 120 },
  report = { baseline = baseline, tables = tables },
}
