-- Lengthened pairs: where noise in g could account for sy, the pair is measured again over twice
-- the step, and so on, until sy is 1.5 times what the errors at its two ends can explain.
return {
  options = { noise = { default = 1e-3, min = 0, description = "The error in each entry of g" } },
  pairs = function(pairs, trial, run)
    local least = 1.5 * 2 * run.options.noise * run.n ^ 0.5
    if pairs[1].sy >= least * pairs[1].ss ^ 0.5 then return end
    for doublings = 1, trial.accepted and 20 or 0 do
      local pair = run.fg_at { s = 2 ^ doublings, from_start = true }
      if pair.sy >= least * pair.ss ^ 0.5 then pair.store() break end
    end
    return { keep = false }
  end,
}
