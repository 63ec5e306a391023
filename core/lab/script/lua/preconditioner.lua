-- Brings each way of writing a preconditioner to one flat table of its parts, which
-- script/preconditioner/parts.h lists.
-- luacheck: read globals nearest
local preconditioner = {}

local FIELDS = { "factor", "fixed", "matrix", "multiply", "prepare", "solve" }
local OF_FACTOR = { "multiply", "multiply_transposed", "solve", "solve_transposed" }
local PARAMETERS = { matrix = "x, run", multiply = "x, v, run", prepare = "point, run",
                     solve = "x, v, run" }

local function refuse(...) error(string.format(...), 0) end

local function place_of(fn)
  local info = debug.getinfo(fn, "S")
  local file = info.source:match("^@(.*)")
  return file and file .. ":" .. info.linedefined .. ": " or ""
end

function preconditioner.is_field(name) return PARAMETERS[name] ~= nil or name == "factor" end

function preconditioner.is_matrix(value)
  return type(value) == "table" and type(value[1]) == "table"
end

function preconditioner.has_functions(value)
  if type(value) ~= "table" then return false end
  for name in next, PARAMETERS do
    if type(value[name]) == "function" then return true end
  end
  return type(value.factor) == "table" and type(value.factor.solve) == "function"
end

local function takes_two_vectors(fn)
  local second = debug.getlocal(fn, 2)
  return second and second ~= "run" and second ~= "_run" or debug.getinfo(fn, "u").isvararg
end

local function check_names(given, valid, what)
  local known = {}
  for _, name in ipairs(valid) do known[name] = true end
  for name in next, given do
    if not known[name] then
      refuse("%s has no field '%s'%s; it takes %s", what, name, nearest(tostring(name), valid),
        table.concat(valid, ", "))
    end
  end
end

local function add_factor(parts, factor)
  if type(factor) ~= "table" then
    refuse("'factor' must be a table with the functions %s", table.concat(OF_FACTOR, ", "))
  end
  check_names(factor, OF_FACTOR, "'factor'")
  for _, name in ipairs(OF_FACTOR) do
    local fn = factor[name]
    if type(fn) ~= "function" then
      refuse("'factor' needs all four of its operations, and has no function '%s'", name)
    elseif debug.getlocal(fn, 2) == "v" then
      refuse("%sfactor.%s must be a function(v, run), since a factor does not depend on x",
        place_of(fn), name)
    end
    parts["factor_" .. name] = fn
  end
end

local function of_table(given)
  check_names(given, FIELDS, "a preconditioner")
  local parts = {}
  for name, parameters in next, PARAMETERS do
    local part = given[name]
    if type(part) == "function" then
      if parameters == PARAMETERS.solve and not takes_two_vectors(part) then
        refuse("%s'%s' must be a function(%s)", place_of(part), name, parameters)
      end
    elseif part ~= nil and not (name == "matrix" and preconditioner.is_matrix(part)) then
      refuse("'%s' must be a function(%s), not a %s value", name, parameters, type(part))
    end
    parts[name] = part
  end
  if given.fixed ~= nil and type(given.fixed) ~= "boolean" then
    refuse("'fixed' must be true or false, not a %s value", type(given.fixed))
  end
  parts.fixed = given.fixed or nil
  if given.factor ~= nil then add_factor(parts, given.factor) end
  if given.matrix and (given.solve or given.multiply or given.factor) then
    refuse("a preconditioner with a 'matrix' takes no 'solve', 'multiply' or 'factor'")
  elseif not (given.matrix or given.solve or given.factor) then
    refuse("a preconditioner needs one of 'solve', 'factor' and 'matrix'")
  end
  return parts
end

-- A bare function gives M⁻¹v if it takes x and v, and M if it takes x alone.
function preconditioner.parts(given)
  if type(given) == "function" then
    return { [takes_two_vectors(given) and "solve" or "matrix"] = given }
  end
  return preconditioner.is_matrix(given) and { matrix = given } or of_table(given)
end

return preconditioner
