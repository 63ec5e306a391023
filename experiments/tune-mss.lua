-- Searches ζ and ζᶜ for MSS with ten mended pairs: secant tune experiments/tune-mss.lua
return {
  name = "tune-mss",
  problems = require("problems").paper,
  stop = { gtol = 1e-8, max_evaluations = 2000 },
  seed = 1,
  tune = {
    budget = 1500,
    tau = 1e-6,
    baseline = { "best-mss", memory = 10 },
    space = {
      method = "best-mss",
      memory = 10,
      ["init.share"] = { min = 0.5, max = 2, log = true },
      ["init.factor"] = { min = 0.3, max = 3, log = true },
      ["init.target"] = { min = 0.7, max = 2, log = true },
      ["init.decay"] = { min = 0, max = 0.9 },
    },
  },
}
