-- Finds the M that a problem gives. A problem may keep fields of its own in its table, and may be
-- older than these names. So a field that does not fit is left alone; and one that the problem's
-- other functions use is tried at the start, and left alone unless its result has the right shape.
-- luacheck: read globals import
local preconditioner, reach = import("preconditioner"), import("reach")

local function copy(list) return table.move(list, 1, #list, 1, {}) end

local function is_row(row, n)
  if type(row) ~= "table" then return false end
  for column, value in next, row do
    if math.type(column) ~= "integer" or column < 1 or column > n or not math.type(value) then
      return false
    end
  end
  return true
end

local function has_shape(matrix, rows, n)
  if not preconditioner.is_matrix(matrix) or #matrix ~= (rows or #matrix) then return false end
  for i = 1, #matrix do
    if not is_row(matrix[i], n) then return false end
  end
  return true
end

local function try(parts, x0, run)
  local n, source = #x0, parts.jacobian or parts.matrix
  if source then
    local matrix = type(source) == "function" and source(copy(x0), run) or source
    return has_shape(matrix, parts.matrix and n, n)
  end
  local solved = parts.solve and parts.solve(copy(x0), copy(x0), run)
  return not parts.solve or is_row(solved, n) and #solved == n
end

local function uses(problem, name, field)
  local member = problem[name]
  return name ~= field and type(member) == "function" and reach.of(member).seen[problem[field]]
end

local function is_used_within(problem, field)
  for name in next, problem do
    if uses(problem, name, field) then return true end
  end
  return false
end

local function holds_function(value)
  for _, member in next, type(value) == "table" and value or {} do
    if type(member) == "function" then return true end
  end
  return preconditioner.has_functions(value)
end

-- Gives nil for a field of another form.
local function parts_of(field, value, run, of_vectors)
  if field ~= "preconditioner" then
    return of_vectors(value, 1) and { [field == "hessian" and "matrix" or field] = value }
  elseif type(value) == "function" and debug.getlocal(value, 1) == "run" then
    value = value(run)
  end
  if of_vectors(value, 2) then return { solve = value } end
  if of_vectors(value, 1) then return { matrix = value } end
  if not (preconditioner.is_matrix(value) or holds_function(value)) then return nil end
  if value.prepare then error("only a plugin's preconditioner has 'prepare'", 0) end
  return preconditioner.parts(value)
end

local function checked_parts(problem, field, x0, run, of_vectors)
  local expected = field ~= "preconditioner" and "a function(x, run) that returns a list of rows"
    or "a list of rows, or a function(x, v, run) that returns a list"
  if field == "hessian" and (uses(problem, "hessp", field) or uses(problem, "diagonal", field)) then
    return nil, "it serves 'hessp' or 'diagonal', so it may be indefinite; if it never is, give it "
      .. "as 'preconditioner'"
  elseif not is_used_within(problem, field) then
    if field == "hessian" and preconditioner.is_matrix(problem.hessian) then
      return { matrix = problem.hessian }
    end
    return parts_of(field, problem[field], run, of_vectors), "it is not " .. expected
  end
  local ran, parts = pcall(function()
    local parts = parts_of(field, problem[field], run, of_vectors)
    return parts and try(parts, x0, run) and parts
  end)
  return ran and parts, ran and string.format("it is not %s, for %d variables", expected, #x0)
    or tostring(parts)
end

-- Returns the parts, or nil; and why each field that looks like one of ours is not used.
-- `of_vectors(value, count)` tells a function that takes so many vectors.
return function(problem, x0, run, of_vectors)
  local found, unused = nil, {}
  run.n = #x0
  for _, field in ipairs { "preconditioner", "jacobian", "hessian" } do
    if type(problem[field]) == "function" or type(problem[field]) == "table" then
      local parts, cause = nil, found and "'" .. found.field .. "' comes first"
      if not found then parts, cause = checked_parts(problem, field, x0, run, of_vectors) end
      if parts then
        found, parts.field = parts, field
      else
        unused[#unused + 1] = string.format("'%s' is not used: %s", field, cause)
      end
    end
  end
  return found, unused
end
