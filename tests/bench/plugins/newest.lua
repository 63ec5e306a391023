-- An init that reads the newest pair.
return function(pairs)
  local ratio = pairs[1].yy / pairs[1].sy
  return ratio, ratio
end
