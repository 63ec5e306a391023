-- Races this preconditioner against none. Run it with: secant run race.lua
return {
  name = "@NAME@",
  -- In each, neighbours are coupled. The last two have bounds.
  problems = { { "FLETCBV2", N = 200 }, { "FMINSRF2", P = 16 }, { "FMINSURF", P = 16 },
               { "TORSION", N = 30 }, { "OBSTACLE", N = 30 } },
  methods = {
    "paper",
    { name = "@NAME@", preconditioner = "@PLUGIN@" }, -- the keys' defaults are the paper's method
  },
  stop = { max_iterations = 5000 }, -- a count, so that a slow machine gives the same results
  report = true,
}
