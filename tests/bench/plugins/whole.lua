-- An init that reads all of Y'Y.
local linalg = require("linalg")

return function(pairs)
  local ones = {}
  for i = 1, #pairs do ones[i] = 1 end
  local ratio = pairs[1].yy / pairs[1].sy
  local mean = linalg.dot(ones, linalg.multiply(pairs.yy, ones)) / #pairs / pairs[1].sy
  ratio = math.max(ratio, math.min(mean, 2 * ratio))
  return ratio, ratio
end
