-- Objectives of the kinds for which people use L-BFGS; docs/real.md describes them. `./dev real`
-- installs their packages. SECANT_FAMILIES, such as "pde,transport", keeps only those families.
local families = {
  { "logistic", "cancer-std", "cancer-raw", "digits-std", "digits-raw", "text" },
  { "glm", "poisson", "huber-std", "huber-raw" },
  { "mle", "mnlogit", "probit" },
  { "timeseries", "arma", "trend" },
  { "neural", "tanh", "relu", "pinn" },
  { "float32", "pinn", "softmax", "mlp", "deblur" },
  { "kernel", "gp", "nca" },
  { "embedding", "tsne", "mds" },
  { "factorization", "completion", "robust", "cp" },
  { "imaging", "deblur", "denoise" },
  { "atoms", "vacancy", "alloy", "lj38" },
  { "pde", "surface", "phase", "inverse" },
  { "transport", "smooth", "sharp" },
  { "dynamics", "pendulum", "4dvar" },
  { "quantum", "vqe", "grape" },
  { "geometry", "bundle", "poses" },
}

local problems, by_family = {}, {}
for i, family in ipairs(families) do
  problems[i] = grid { "real/" .. family[1] .. ".py", name = { table.unpack(family, 2) } }
  by_family[family[1]] = problems[i]
end

local chosen = os.getenv("SECANT_FAMILIES") or ""
if chosen ~= "" then problems = {} end
for name in chosen:gmatch("[^, ]+") do
  table.insert(problems, by_family[name] or error("SECANT_FAMILIES: no family is named " .. name))
end

local methods = { "best", { "best", memory = 10 }, "paper", require("rivals").cg }
local baseline = "paper"
if available("solver", "lbfgsb") then
  baseline = "lbfgsb m=10" -- the memory that SciPy gives it
  table.insert(methods, { "lbfgsb", { "lbfgsb", memory = 10 } })
end

return {
  name = "real",
  problems = problems,
  methods = methods,
  -- Runs go on well past the target in f by which they are judged.
  stop = { gtol = 1e-10, max_iterations = 1000, max_evaluations = 1000 },
  report = { baseline = baseline, tau = 1e-6, resample = "family" },
}
