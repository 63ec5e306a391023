-- Sampled pairs: at each new iterate, the memory is filled afresh with random directions s and
-- their products y = Hs. The pairs of the steps are never used.
return function(pairs, trial, run)
  if not trial.accepted then return { keep = false } end
  for _ = 1, run.memory do
    local pair = run.hessp { random = 1 }
    if pair.sy > 1e-8 * (pair.ss * pair.yy) ^ 0.5 then pair.store() end
  end
  local all = {}
  for i = 1, #pairs do all[i] = i end
  return { drop = all }
end
