-- Experiments 1 to 3 of Erway and Rezapour, "A New Multipoint Symmetric Secant Method with a Dense
-- Initial Matrix", with L-BFGS-B added. The figures under `reference` are those that it prints.
local memories = { 3, 5, 7 }

local variants = {
  { "MSS Option 1", update = "mss", init = "option1", subproblem = "obs" },
  { "MSS Option 2", update = "mss", init = "option2", subproblem = "obs" },
  { "MSS Option 3", update = "mss", init = "option3", subproblem = "obs" },
  { "MSS Option 4", update = "mss", init = "option4", subproblem = "obs" },
  { "MSS Option 5", update = "mss", init = "option5", subproblem = "obs" },
  { "L-SR1 BB", update = "lsr1", init = "bb", subproblem = "cg" },
  { "L-SR1 1", update = "lsr1", init = "identity", subproblem = "cg" },
  { "L-PSB BB", update = "lpsb", init = "bb", subproblem = "obs" },
  { "L-PSB oBB", update = "lpsb", init = "obb", subproblem = "obs" },
}

local function named(variant, m) return variant .. " m=" .. m end

local methods = {}
for _, m in ipairs(memories) do
  for _, variant in ipairs(variants) do
    methods[#methods + 1] = {
      name = named(variant[1], m),
      update = variant.update, init = variant.init, subproblem = variant.subproblem, memory = m,
    }
  end
end

-- L-BFGS-B is an optional plugin.
local baseline, added = "MSS Option 4 m=3", nil
if available("solver", "lbfgsb") then
  baseline, added = "L-BFGS-B m=5", "L-BFGS-B m=5"
  methods[#methods + 1] = { name = added, solver = "lbfgsb", memory = 5 }
end

-- Each row is a method, the problems that it solved, and its evaluations on the `common` problems.
local function printed_table(name, title, common, rows)
  local names, printed = {}, {}
  for i, row in ipairs(rows) do
    names[i] = row[1]
    printed[row[1]] = { solved = row[2], total = row[3] }
  end
  return {
    name = name, kind = "totals", title = title, methods = names, added = added,
    reference = { label = "paper", common = common, methods = printed },
  }
end

local tables = {
  printed_table("table2", "Table 2. The five initializations", 46, {
    { "MSS Option 1 m=3", 47, 8295 },
    { "MSS Option 2 m=3", 48, 7570 },
    { "MSS Option 3 m=3", 48, 9255 },
    { "MSS Option 4 m=3", 49, 6809 },
    { "MSS Option 5 m=3", 48, 6944 },
  }),
  printed_table("table3", "Table 3. Memory", 49, {
    { "MSS Option 4 m=3", 49, 12457 },
    { "MSS Option 4 m=5", 49, 14613 },
    { "MSS Option 4 m=7", 49, 15232 },
  }),
  printed_table("table4", "Table 4. MSS against L-SR1", 40, {
    { "MSS Option 4 m=3", 49, 3120 },
    { "L-SR1 BB m=3", 41, 14621 },
    { "L-SR1 1 m=3", 42, 11817 },
  }),
  printed_table("table5", "Table 5. MSS against L-SR1, by memory", 38, {
    { "MSS Option 4 m=3", 49, 2914 }, { "L-SR1 BB m=3", 41, 14142 }, { "L-SR1 1 m=3", 42, 11643 },
    { "MSS Option 4 m=5", 49, 3069 }, { "L-SR1 BB m=5", 40, 12823 }, { "L-SR1 1 m=5", 44, 12928 },
    { "MSS Option 4 m=7", 49, 3005 }, { "L-SR1 BB m=7", 41, 13200 }, { "L-SR1 1 m=7", 43, 11660 },
  }),
  -- The paper prints 14529 as "14.529".
  printed_table("table6", "Table 6. MSS against L-PSB, by memory", 45, {
    { "MSS Option 4 m=3", 49, 5927 }, { "L-PSB BB m=3", 47, 11336 }, { "L-PSB oBB m=3", 46, 14529 },
    { "MSS Option 4 m=5", 49, 6290 }, { "L-PSB BB m=5", 46, 11157 }, { "L-PSB oBB m=5", 46, 10705 },
    { "MSS Option 4 m=7", 49, 6648 }, { "L-PSB BB m=7", 45, 12951 }, { "L-PSB oBB m=7", 47, 10694 },
  }),
}

local figures = {}
local function add_profile(subject, rivals, m, cost)
  local number = #figures + 1
  figures[number] = {
    name = "figure" .. number, kind = "profile", cost = cost, added = added,
    max_factor = cost == "seconds" and 32 or 8,
    title = ("Figure %d. %s, m = %d: %s"):format(number, subject, m, cost),
    methods = { named("MSS Option 4", m), named(rivals[1], m), named(rivals[2], m) },
  }
end

local sr1, psb = { "L-SR1 BB", "L-SR1 1" }, { "L-PSB BB", "L-PSB oBB" }
add_profile("Three initializations", { "MSS Option 1", "MSS Option 5" }, 3, "evaluations")
add_profile("MSS against L-SR1", sr1, 3, "evaluations")
add_profile("MSS against L-SR1", sr1, 3, "seconds")
for _, m in ipairs(memories) do
  add_profile("MSS against L-PSB", psb, m, "evaluations")
end
add_profile("MSS against L-PSB", psb, 3, "seconds")

figures[#figures + 1] = {
  name = "overview", title = "The three updates, m = 3", max_factor = 16,
  methods = { "MSS Option 4 m=3", "L-SR1 BB m=3", "L-PSB BB m=3", added },
}

-- Sums are ruled by a few problems, so the report also tests each claim by ratios: by the paper's
-- stopping rule, and at equal f.
local function add_claim(name, title, m, rivals, cost)
  local mss = named("MSS Option 4", m)
  for _, test in ipairs { { "", "" }, { "-equal-f", ", at equal f", tau = 1e-6 } } do
    tables[#tables + 1] = {
      name = "claim-" .. name .. test[1], title = "Claim: " .. title .. test[2], print = false,
      kind = "ratios", methods = { mss, table.unpack(rivals) }, baseline = mss, cost = cost,
      tau = test.tau,
    }
  end
end

add_claim("dense", "a dense initial matrix beats a scalar one", 3, { "MSS Option * m=3" })
add_claim("memory", "m = 3 is best", 3, { "MSS Option 4 *" })
for _, m in ipairs(memories) do
  add_claim("rivals-m" .. m, "MSS beats L-SR1 and L-PSB at m = " .. m, m,
    { named("L-SR1 *", m), named("L-PSB *", m) })
end
add_claim("time", "MSS takes less time", 3, { "L-SR1 * m=3", "L-PSB * m=3" }, "seconds")

return {
  name = "paper",
  problems = require("problems").paper,
  methods = methods,
  stop = { gtol = 1e-5, max_iterations = "2n", max_evaluations = "100n" },
  report = {
    title = "A multipoint symmetric secant method with a dense initial matrix",
    caption = "Erway and Rezapour's three experiments, with their tables and figures.",
    baseline = baseline,
    tables = tables,
    figures = figures,
  },
}
