-- A radius rule: accept or reject the step, and choose the next radius.
--
-- trial has radius, step_norm, f, f_new, slope, slope_new, gnorm, gnorm_new, predicted, rho, noise.
-- rho is the actual decrease over the predicted one, and minus infinity outside the domain.
return function(trial, run)
  local grow = run.options.grow or 3 -- change it with: --set radius.grow=4
  local radius = trial.radius
  if trial.rho > 0.75 then
    radius = math.max(radius, grow * trial.step_norm)
  elseif trial.rho < 0.25 then
    radius = 0.25 * trial.step_norm
  end
  return trial.rho > 1e-4, radius
end
