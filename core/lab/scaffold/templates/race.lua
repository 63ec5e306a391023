-- Races this @KIND@ plugin against the paper's method. Run it with: secant run race.lua
return {
  name = "@NAME@",
  -- For the paper's 49 problems: problems = require("problems").paper,
  problems = { "ARWHEAD", "COSINE", "CRAGGLVY", "DIXMAANE", "EDENSCH", "ENGVAL1", "FMINSURF",
               "POWELLSG", "SCHMVETT", "TOINTGSS" },
  methods = {
    "paper",
    { name = "@NAME@", KIND_KEY = "@PLUGIN@" }, -- the keys' defaults are the paper's method
  },
  stop = { max_iterations = 5000 }, -- a count, so that a slow machine gives the same results
  report = true,
}
