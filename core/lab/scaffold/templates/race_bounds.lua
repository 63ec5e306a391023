-- Races this projection against the usual one. Run it with: secant run race.lua
return {
  name = "@NAME@",
  problems = { { "TORSION", N = 30 }, { "OBSTACLE", N = 30 }, { "NNLS", N = 500 } },
  methods = {
    "paper",
    { name = "@NAME@", projection = "@PLUGIN@" }, -- the keys' defaults are the paper's method
  },
  stop = { max_iterations = 5000 }, -- a count, so that a slow machine gives the same results
  report = true,
}
