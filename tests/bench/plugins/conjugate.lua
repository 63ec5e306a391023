-- The shipped rule `conjugate` again. It reads every product of the two newest pairs.
local function survives(gram, share)
  return gram[1][1] - share * (2 * gram[1][2] - share * gram[2][2]) > 0.003 * gram[1][1]
end

return function(pairs, trial)
  if #pairs < 2 or not trial.keep then return end
  local older = pairs[2].sy
  local a, b, growth = pairs.sy[1][2] / older, pairs.sy[2][1] / older, pairs[1].sy / older
  if a * b > 0 and math.abs(a - b) < 0.05 * math.sqrt(growth) and a * b < 0.997 * growth
      and survives(pairs.ss, a) and survives(pairs.yy, b) then
    return { s = { s = { 1, -a } }, y = { y = { 1, -b } } }
  end
end
