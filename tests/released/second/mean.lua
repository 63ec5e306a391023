-- An init that declares `lean`, and keeps a value from call to call.
local mean
return {
  lean = true,
  init = function(pairs)
    local zeta = pairs[1].yy / pairs[1].sy
    mean = mean and math.sqrt(mean * zeta) or zeta
    return mean, mean
  end,
}
