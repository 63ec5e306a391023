-- `best` and `best-mss` against `paper` and the baselines at two tolerances, and `best` without
-- each of its ingredients, on the paper's 49 problems.
local loose = { "best", "best-mss", "paper" }
for _, solver in ipairs { "lbfgsb", "liblbfgs", "nlopt", "gsl-cg" } do
  if available("solver", solver) then table.insert(loose, solver) end
end
local baseline = available("solver", "lbfgsb") and "lbfgsb" or "paper"

local function tight(name) return name .. " at 1e-8" end

local methods = { table.unpack(loose) }
for _, name in ipairs(loose) do
  table.insert(methods, { method = name, name = tight(name), gtol = 1e-8 })
end
for _, ablation in ipairs(require("ablations")) do
  table.insert(methods, ablation)
end

local ablated = { "best", "without *" }
local tables = {
  { name = "loose", title = "gtol 1e-5", methods = loose },
  { name = "tight", title = "gtol 1e-8", methods = tight("*"), baseline = tight(baseline) },
  { name = "equal-f", title = "At equal f", methods = tight("*"), baseline = tight(baseline),
    tau = 1e-6 },
  { name = "ablation", title = "One ingredient out", methods = ablated, baseline = "best" },
  { name = "time", title = "Wall time", kind = "totals", cost = "seconds", methods = loose },
}

-- `best-mss` and `paper` keep 3 pairs, and the baselines 5.
if available("solver", "lbfgsb") then
  table.insert(methods, { method = "lbfgsb", name = "lbfgsb m=3", memory = 3 })
  table.insert(tables, { name = "memory3", title = "gtol 1e-5, m = 3", baseline = "lbfgsb m=3",
    methods = { "best-mss", "paper", "lbfgsb m=3" } })
  -- The other baselines fail on some of the dearest problems, which then leave every sum.
  local complete = { "best", "best-mss", "paper", "lbfgsb" }
  if available("solver", "liblbfgs") then table.insert(complete, "liblbfgs") end
  table.insert(tables, { name = "time-lbfgs", title = "Wall time against L-BFGS", kind = "totals",
    cost = "seconds", methods = complete })
end

return {
  name = "beyond",
  problems = require("problems").paper,
  methods = methods,
  stop = { max_iterations = 10000, max_evaluations = 10000 },
  report = {
    title = "Past the paper",
    baseline = baseline,
    resample = "family",
    tables = tables,
    figures = {
      { name = "loose", title = "gtol 1e-5", methods = loose, max_factor = 16 },
      { name = "tight", title = "gtol 1e-8", methods = tight("*"), max_factor = 16 },
      { name = "accuracy", kind = "accuracy", baseline = tight(baseline),
        methods = { tight("best"), tight("best-mss"), tight("paper"), tight(baseline) } },
      { name = "ablation", title = "One ingredient out", kind = "ratios", methods = ablated,
        baseline = "best" },
    },
  },
}
