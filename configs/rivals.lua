-- SciPy's solvers, as methods: require("rivals").cg. Their files are examples of Python solvers.
local folder = debug.getinfo(1, "S").source:match("^@(.*)%.lua$")

local rivals = {}
for _, name in ipairs { "cg", "bfgs", "tnc" } do
  rivals[name] = { name = "scipy-" .. name, solver = folder .. "/scipy_" .. name .. ".py" }
end
rivals.trust_ncg = { name = "scipy-trust-ncg", solver = folder .. "/scipy_trust_ncg.py" }
return rivals
