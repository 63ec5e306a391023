-- Writes down the data that a plugin can reach, and puts it back into a fresh copy of the plugin:
-- run.state, the variables that its functions capture, and its globals. Code is never saved.
local carry = {}

local TAGS = { integer = "j", float = "n", string = "s" } -- which are formats of string.pack too
local CONSTANT_TAGS = { [true] = "t", [false] = "f" }

local function is_lua_function(value)
  return type(value) == "function" and debug.getinfo(value, "S").what ~= "C"
end

local function is_scalar(value)
  return type(value) == "number" or type(value) == "string" or type(value) == "boolean"
end

-- What stays as the fresh copy has it: the standard libraries.
local function fixed_objects()
  local fixed = { [_ENV] = true }
  for _, value in next, _ENV do
    if type(value) == "table" and value ~= _G then fixed[value] = true end
  end
  return fixed
end

local function upvalues(fn)
  local index = 0
  return function()
    index = index + 1
    local name, value = debug.getupvalue(fn, index)
    return name and index, value
  end
end

local function write(out, seen, value)
  local kind = math.type(value) or type(value)
  if value == nil or kind == "boolean" then
    out[#out + 1] = CONSTANT_TAGS[value] or "0"
  elseif TAGS[kind] then
    out[#out + 1] = TAGS[kind] .. string.pack(TAGS[kind], value)
  elseif math.type(seen[value]) then
    out[#out + 1] = "r" .. string.pack("j", seen[value])
  elseif seen[value] or not (kind == "table" or is_lua_function(value)) then
    out[#out + 1] = "?"
  else
    seen.count = seen.count + 1
    seen[value] = seen.count
    out[#out + 1] = kind == "table" and "T" or "F"
    for key, member in (kind == "table" and next or upvalues(value)), value do
      if is_scalar(key) then
        write(out, seen, key)
        write(out, seen, member)
      end
    end
    write(out, seen, nil)
    if kind == "table" then write(out, seen, debug.getmetatable(value)) end
  end
end

local Reader = {}
Reader.__index = Reader

function Reader:take(format)
  local value
  value, self.position = string.unpack(format, self.bytes, self.position)
  return value
end

function Reader:note(object)
  self.objects[#self.objects + 1] = object
  self.taken[object] = true
end

function Reader:table(fresh)
  local target = type(fresh) == "table" and not self.taken[fresh] and fresh or {}
  local kept = {}
  self:note(target)
  for key in self.value, self do
    kept[key] = true
    rawset(target, key, (self:value(rawget(target, key))))
  end
  for key in next, target do
    if is_scalar(key) and not kept[key] then rawset(target, key, nil) end
  end
  return debug.setmetatable(target, (self:value(debug.getmetatable(target))))
end

function Reader:closure(fresh)
  if not is_lua_function(fresh) then
    error("it keeps a function that it made during the run, which a saved state cannot hold", 0)
  end
  self:note(fresh)
  for index in self.value, self do
    debug.setupvalue(fresh, index, (self:value(select(2, debug.getupvalue(fresh, index)))))
  end
  return fresh
end

-- `fresh` is what the new copy has in this place.
function Reader:value(fresh)
  local tag = self:take("c1")
  if tag == "j" or tag == "n" or tag == "s" then return self:take(tag) end
  if tag == "t" or tag == "f" then return tag == "t" end
  if tag == "r" then return self.objects[self:take("j")] end
  if tag == "T" then return self:table(fresh) end
  if tag == "F" then return self:closure(fresh) end
  return tag == "?" and fresh or nil
end

function carry.save(run, fn, optional)
  local out, seen = {}, fixed_objects()
  seen.count = 0
  write(out, seen, { run, fn, optional })
  return table.concat(out)
end

function carry.restore(run, fn, optional, bytes)
  local reader = { bytes = bytes, position = 1, objects = {}, taken = fixed_objects() }
  setmetatable(reader, Reader):value({ run, fn, optional })
end

return carry
