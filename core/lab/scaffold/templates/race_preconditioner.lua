-- Races this preconditioner against none. Run it with: secant run race.lua
return {
  name = "@NAME@",
  -- FLETCBV2 is a chain. TORSION is a square grid with bounds, which a chain's M does not fit.
  problems = { grid { "FLETCBV2", N = { 50, 100, 200, 400 } }, { "TORSION", N = 20 } },
  methods = {
    "paper",
    { name = "@NAME@", preconditioner = "@PLUGIN@" }, -- the keys' defaults are the paper's method
  },
  stop = { max_iterations = 5000 }, -- a count, so that a slow machine gives the same results
  report = true,
}
