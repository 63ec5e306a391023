-- An init that reads each pair's own sy and yy.
return function(pairs)
  local yy, sy = 0, 0
  for i = 1, #pairs do
    yy, sy = yy + pairs[i].yy, sy + pairs[i].sy
  end
  return yy / sy, yy / sy
end
