-- All 60 of the paper's problems, with the 11 that it dropped. Some of those are unbounded or very
-- slow to converge, so each run has a budget and a time limit.
local methods = { "best", { "best", memory = 5 }, "best-mss", "paper" }
local baseline = "paper"
if available("solver", "lbfgsb") then
  baseline = "lbfgsb"
  table.insert(methods, baseline)
end

local problems = require("problems")
return {
  name = "our2",
  problems = problems.our2,
  methods = methods,
  stop = { gtol = 1e-5, max_iterations = 10000, max_evaluations = 10000, max_seconds = 60 },
  report = {
    baseline = baseline,
    tables = {
      { name = "all", title = "All 60" },
      { name = "dropped", title = "The dropped 11", kind = "problems",
        problems = problems.dropped },
    },
  },
}
