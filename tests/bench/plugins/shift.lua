-- A rule that adds a multiple of s to every new y, so that its products with S are measured again.
return function(pairs)
  return { y = { y = 1, s = 1e-4 * math.abs(pairs[1].sy) / pairs[1].ss } }
end
