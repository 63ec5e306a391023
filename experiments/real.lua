-- Objectives of the kinds for which people use L-BFGS; docs/real.md describes them. `./dev real`
-- installs their packages. SECANT_FAMILIES, such as "pde,transport", keeps only those families.
-- SECANT_STARTS, such as 8, runs `best` and L-BFGS-B alone, from that many starts.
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

-- Every third family had no part in the tuning of `best`.
local held_out = {}
for i = 3, #families, 3 do
  local name = families[i][1]
  if chosen == "" or chosen:find("%f[%w]" .. name .. "%f[%W]") then table.insert(held_out, name) end
end

local starts = math.tointeger(tonumber(os.getenv("SECANT_STARTS") or 1))
if not starts or starts < 1 then error("SECANT_STARTS must be a whole number of at least 1") end

local function best_with(memory)
  return { "best", name = "best m=" .. memory, memory = memory, trace_eigenvalues = false }
end

local methods = { "best", best_with(50) }
if starts == 1 then
  table.insert(methods, { best_with(10), "best-mss", "paper", require("rivals").cg })
end

local baseline, tables = "best", {}
local function add_tables(name, title, method, against)
  table.insert(tables, { name = name, title = title, kind = "families", methods = method,
    baseline = against })
  if #held_out > 0 then
    table.insert(tables, { name = name .. "-held-out", title = title .. ", held out",
      kind = "families", methods = method, baseline = against, problems = held_out })
  end
end

if available("solver", "lbfgsb") then
  baseline = "lbfgsb m=10" -- the memory that SciPy gives it
  table.insert(methods, grid { "lbfgsb", memory = { 10, 50 } })
  add_tables("defaults", "At each side's defaults", "best", baseline)
  add_tables("memory50", "At m = 50", "best m=50", "lbfgsb m=50")
end
table.insert(tables, { name = "summary", title = "To the least f of all methods" })

return {
  name = "real",
  problems = problems,
  methods = methods,
  replicates = starts,
  perturbation = 0.01,
  -- Runs go on well past the target in f by which they are judged.
  stop = { gtol = 1e-10, max_iterations = 1000, max_evaluations = 1000 },
  report = { baseline = baseline, tau = 1e-6, tables = tables },
}
