-- Looks for runs that `best` fails and L-BFGS-B solves: every SIF file of $MASTSIF from five
-- starts, at its own size and at up to three larger ones.
local problems = {}
for _, sizes in ipairs { {}, { min_n = 20, max_n = 99 }, { min_n = 100, max_n = 999 },
  { min_n = 1000, max_n = 5000 } } do
  local found, files = pcall(sif, sizes)
  if found then table.insert(problems, files) else print(files) end
end

return {
  name = "failures",
  problems = problems,
  methods = {
    { "best", name = "best m=5", memory = 5, preconditioner = "none", trace_eigenvalues = false },
    "lbfgsb",
  },
  replicates = 5,
  stop = { gtol = 1e-5, max_iterations = 10000, max_evaluations = 10000, max_seconds = 60 },
  report = { baseline = "lbfgsb" },
}
