-- What the settings that save time cost in evaluations: each method against itself without them,
-- on the paper's 49 problems from ten starts.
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
  problems = require("problems").paper,
  methods = methods,
  replicates = 10,
  stop = { max_iterations = 10000, max_evaluations = 10000 },
  report = { resample = "family", tables = tables },
}
