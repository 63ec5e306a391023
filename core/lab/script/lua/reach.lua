-- What a plugin's functions can get at, found without calling them. It may find too much.
-- luacheck: read globals import
local bytecode = import("bytecode")
local standard = _ENV
local reach = {}

local function is_library(value) return value == _G or value == package.loaded.linalg end

local function visit(found, value)
  if value == nil or found.seen[value] or is_library(value) then return end
  if type(value) == "table" then
    found.seen[value], found.data[value] = true, true
    for _, member in next, value do visit(found, member) end
    visit(found, debug.getmetatable(value))
  elseif type(value) == "function" and debug.getinfo(value, "S").what ~= "C" then
    found.seen[value] = true
    local _, names, fields = bytecode(value)
    for name in next, fields.added do found.written[name] = true end
    for name in next, fields.in_upvalues do found.written[name] = true end
    for name in next, names do
      found.names[name] = true
      if rawget(_G, name) ~= standard[name] then visit(found, rawget(_G, name)) end
    end
    for i = 1, debug.getinfo(value, "u").nups do
      local _, captured = debug.getupvalue(value, i)
      if captured == nil or type(captured) ~= "function" and not is_library(captured) then
        found.data[debug.upvalueid(value, i)] = true
      end
      visit(found, captured)
    end
  end
end

-- For one or two functions, gives four sets: the tables and functions that are `seen` from them;
-- the tables and captured variables, as `data`; the `names` in their code; and those `written` to.
function reach.of(fn, optional)
  local found = { seen = {}, data = {}, names = {}, written = {} }
  visit(found, fn)
  visit(found, optional)
  return found
end

local function overlap(a, b)
  for member in next, a do
    if b[member] then return true end
  end
  return false
end

-- Whether what the first does may depend on calls of the second.
function reach.depends(own, other)
  return own.names.state and other.names.state or overlap(own.data, other.data)
    or overlap(own.names, other.written)
end

return reach
