-- An init that is told the true curvature, by products with the Hessian H. What it is not told, it
-- takes from the paper's Option 4.
local linalg = require("linalg")
local times, dot = linalg.multiply, linalg.dot

local ZETA_C_CHOICES = { mean = true, gradient = true, option4 = true }

-- The coefficients in [S Y] of an orthonormal basis Q of their span, as rows. Like MSS, it leaves
-- out columns that are nearly dependent.
local function basis_of(gram)
  local units = linalg.diagonal(gram)
  for i, square in ipairs(units) do units[i] = 1 / math.sqrt(square) end
  units = linalg.diagonal(units)
  local order, rank = linalg.pivoted_cholesky(times(units, gram, units), 1e-4)
  local columns = linalg.select(units, { table.unpack(order, 1, rank) })
  return linalg.solve(linalg.cholesky(times(columns, gram, linalg.transpose(columns))), columns)
end

-- Q'v, from an answer's products of v with S, Y and g.
local function coordinates(basis, products)
  return times(basis, { table.unpack(products, 1, #basis[1]) })
end

-- The mean over the range, and Q'HQ.
local function mean_in_range(run, basis)
  local block, sum = {}, 0
  for i, vector in ipairs(basis) do
    block[i] = coordinates(basis, run.hessp(vector).with_y)
    sum = sum + block[i][i]
  end
  return sum / #basis, block
end

-- The mean over the complement, from random vectors less their part in the range.
local function mean_in_complement(run, basis, block)
  local vhv, vv = 0, 0
  for _ = 1, run.options.samples do
    local answer = run.hessp { random = 1 }
    local part = coordinates(basis, answer.with_s)
    local coupling = dot(part, coordinates(basis, answer.with_y))
    vhv = vhv + answer.sy - 2 * coupling + times(part, block, part)
    vv = vv + answer.ss - dot(part, part)
  end
  return vhv / vv
end

-- Along the part of g in the complement, which is the only direction there that a step takes.
-- Where rounding leaves no such part, the value has no effect.
local function along_gradient(run, basis, pairs)
  local with_g = { table.unpack(pairs.sg) }
  table.move(pairs.yg, 1, #pairs, #pairs + 1, with_g)
  local vector = times(-1, times(basis, with_g), basis)
  vector[#vector + 1] = 1
  local answer = run.hessp(vector)
  return answer.ss > 1e-16 * pairs.gg and answer.sy / answer.ss or run.zeta_c
end

return {
  options = {
    zeta = { default = "mean", description = "mean, or option4" },
    zeta_c = { default = "mean", description = "mean, gradient, or option4" },
    zeta_times = 1, zeta_c_times = 1,
    samples = { default = 4, min = 1, integer = true },
  },
  init = function(pairs, run)
    local options, basis = run.options, basis_of(pairs.gram)
    assert(options.zeta == "mean" or options.zeta == "option4", "zeta is mean or option4")
    assert(ZETA_C_CHOICES[options.zeta_c], "zeta_c is mean, gradient or option4")
    local zeta, zeta_c = 0, pairs[1].yy / pairs[1].sy
    for i = 1, #pairs do zeta = math.max(zeta, pairs[i].yy / pairs[i].sy) end
    if options.zeta == "mean" or options.zeta_c == "mean" then
      local mean, block = mean_in_range(run, basis)
      if options.zeta == "mean" then zeta = mean end
      if options.zeta_c == "mean" and #basis < run.n then
        zeta_c = mean_in_complement(run, basis, block)
      end
    end
    if options.zeta_c == "gradient" then zeta_c = along_gradient(run, basis, pairs) end
    return options.zeta_times * zeta, options.zeta_c_times * zeta_c
  end,
}
