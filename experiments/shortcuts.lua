-- What the settings that save time cost in evaluations: each method against itself without them,
-- on the paper's 60 problems from five starts, with no probing. Six that none solves so are left
-- out, and slow JIMACK.
local left_out = { CURLY10 = true, CURLY20 = true, CURLY30 = true, FLETCBV3 = true, FLETCHBV = true,
  INDEF = true, JIMACK = true }
local problems = {}
for _, name in ipairs(require("problems").our2) do
  if not left_out[name] then table.insert(problems, name) end
end

local methods = {
  { "best", name = "best" },
  { "best", name = "best without", single_from = math.huge, ["subproblem.most_pairs"] = 128 },
  { "best", name = "option4", init = "option4", memory = 24 },
  { "best", name = "option4 without", init = "option4", memory = 24, single_from = math.huge,
    scaling_slack = 0 },
  { "best-mss", name = "best-mss" },
  { "best-mss", name = "best-mss without", single_from = math.huge, scaling_slack = 0 },
}
for _, method in ipairs(methods) do
  method.trace_eigenvalues, method.preconditioner = false, "none"
end

local tables = {}
for i, name in ipairs { "best", "option4", "best-mss" } do
  tables[i] = { name = name, methods = { name, name .. " without" }, baseline = name .. " without" }
end

return {
  name = "shortcuts",
  problems = problems,
  methods = methods,
  replicates = 5,
  stop = { max_iterations = 10000, max_evaluations = 10000 },
  report = { tables = tables },
}
