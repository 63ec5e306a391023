-- `best` with one ingredient at a time taken out: require("ablations") is a list of methods.
local removals = {
  { "scaling", scaling = "none" },
  { "safeguards", scaling = "stiffness" },
  { "conjugate pairs", pairs = "correct,temper,soften,expire,relax" },
  { "pair correction", pairs = "soften,expire,conjugate,relax" },
  { "tempering", pairs = "correct,soften,expire,conjugate,relax" },
  { "softening", pairs = "correct,temper,expire,conjugate,relax" },
  { "expiry", pairs = "correct,temper,soften,conjugate,relax" },
  { "relaxation", pairs = "correct,temper,soften,expire,conjugate" },
  { "first-step estimate", first_step = "unit" },
  { "interpolated radius", radius = "paper" },
  { "steering", ["init.gain"] = 0 },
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
