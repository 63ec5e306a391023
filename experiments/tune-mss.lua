-- Searches ζ and ζᶜ for MSS with ten pairs: secant tune experiments/tune-mss.lua
return {
  name = "tune-mss",
  problems = require("problems").paper,
  stop = { gtol = 1e-8, max_evaluations = 2000 },
  seed = 1,
  tune = {
    budget = 3000,
    tau = 1e-6,
    baseline = { "best-mss", init = "geometric", memory = 10 },
    space = {
      method = "best-mss",
      memory = 10,
      init = { "geometric", "steered", "schur", "schur" }, -- the last has more options to search
      ["init.factor"] = { min = 0.3, max = 3, log = true },
      ["init.to_largest"] = { min = -0.5, max = 1 },
      ["init.decay"] = { min = 0, max = 0.9 },
      ["init.share"] = { min = 0.05, max = 2, log = true },
    },
  },
}
