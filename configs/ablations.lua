-- `best` with one ingredient at a time taken out: require("ablations") is a list of methods.
local removals = {
  { "scaling", scaling = "none" },
  { "stiffness", scaling = "learned" },
  { "conjugate pairs", pairs = "correct,temper,soften,relax" },
  { "pair correction", pairs = "soften,conjugate,relax" },
  { "tempering", pairs = "correct,soften,conjugate,relax" },
  { "softening", pairs = "correct,temper,conjugate,relax" },
  { "relaxation", pairs = "correct,temper,soften,conjugate" },
  { "first-step estimate", first_step = "unit" },
  { "interpolated radius", radius = "paper" },
  { "steering", init = "geometric" },
  { "geometric mean", ["init.decay"] = 0 },
  { "free range of zeta", zeta_min = 1e-4, zeta_max = 1e4 },
}

local methods = {}
for i, removal in ipairs(removals) do
  methods[i] = { method = "best", name = "without " .. removal[1] }
  for key, value in pairs(removal) do
    if key ~= 1 then methods[i][key] = value end
  end
end
return methods
