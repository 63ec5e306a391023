-- What the settings that save time cost in evaluations: each method against itself without them,
-- on the paper's 60 problems from five starts. Six that none solves are left out, and slow JIMACK.
local left_out = { CURLY10 = true, CURLY20 = true, CURLY30 = true, FLETCBV3 = true, FLETCHBV = true,
  INDEF = true, JIMACK = true }
local problems = {}
for _, name in ipairs(require("problems").our2) do
  if not left_out[name] then table.insert(problems, name) end
end

local comparisons = {
  { name = "best", method = { method = "best" },
    without = { single_from = math.huge, ["subproblem.most_pairs"] = 128 } },
  { name = "option4", method = { method = "best", init = "option4", memory = 24 },
    without = { single_from = math.huge, scaling_slack = 0 } },
  { name = "best-mss", method = { method = "best-mss" },
    without = { single_from = math.huge, scaling_slack = 0 } },
}

local function variant(name, ...)
  local method = { name = name, trace_eigenvalues = false }
  for _, settings in ipairs { ... } do
    for key, value in pairs(settings) do method[key] = value end
  end
  return method
end

local methods, tables = {}, {}
for _, each in ipairs(comparisons) do
  local baseline = each.name .. " without"
  table.insert(methods, variant(each.name, each.method))
  table.insert(methods, variant(baseline, each.method, each.without))
  table.insert(tables, { name = each.name, methods = { each.name, baseline }, baseline = baseline })
end

return {
  name = "shortcuts",
  problems = problems,
  methods = methods,
  replicates = 5,
  stop = { max_iterations = 10000, max_evaluations = 10000 },
  report = { resample = "family", tables = tables },
}
