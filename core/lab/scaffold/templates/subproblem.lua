-- A subproblem solver: reduce g'z + sum(lambda_i z_i^2)/2 within the radius. The coordinates are
-- those of the model's eigenvectors, so the Hessian is diagonal. This one bounds each coordinate
-- on its own, which makes the region a box.
--
-- It returns z, and optionally a table with any of norm (Euclidean by default), decrease and sigma.
return function(model, radius)
  if model.cut(radius) then
    return -- the quasi-Newton step fits, and L-BFGS needs no eigenproblem to find it
  end
  local z, norm = {}, 0
  for i, g in ipairs(model.g) do
    local lambda = model.lambda[i]
    z[i] = math.abs(g) < lambda * radius and -g / lambda or (g > 0 and -radius or radius)
    norm = math.max(norm, math.abs(z[i]))
  end
  return z, { norm = norm }
end
