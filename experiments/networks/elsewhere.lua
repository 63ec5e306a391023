-- `ssbroyden` against `best` on small problems of other kinds. The workloads need `./dev real`'s
-- packages.
local problems = {
  grid { "../real/logistic.py", name = { "cancer-std", "cancer-raw" } },
  grid { "../real/geometry.py", name = { "bundle", "poses" } },
  { "../real/factorization.py", name = "cp" },
  { "../real/neural.py", name = "pinn" },
}
for name in ([[ARWHEAD COSINE CURLY10 DQRTIC EDENSCH ENGVAL1 FLETCBV2 FLETCHCR NCB20B NONDQUAR
               POWELLSG POWER SCHMVETT SINQUAD SPARSINE SPARSQUR TOINTGSS]]):gmatch("%S+") do
  table.insert(problems, { name, N = 100 })
end

return {
  name = "elsewhere",
  problems = problems,
  methods = { "best", "ssbroyden" },
  stop = { gtol = 1e-10, max_iterations = 2000, max_evaluations = 2000 },
  report = {
    baseline = "best",
    tau = 1e-6,
    tables = { { name = "families", kind = "families", methods = "ssbroyden" } },
  },
}
