-- What the plugin's file, and the functions that are running, do with a field of a given name.
-- luacheck: read globals import
local bytecode = import("bytecode")
local read, assigned, added, seen = {}, {}, {}, setmetatable({}, { __mode = "k" })

local function scan(fn)
  if seen[fn] or debug.getinfo(fn, "S").what == "C" then return end
  seen[fn] = true
  local _, _, fields = bytecode(fn)
  for name in next, fields.read do read[name] = true end
  for name in next, fields.assigned do assigned[name] = true end
  for name in next, fields.added do added[name] = true end
end

local function scan_running(chunk)
  scan(chunk)
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "fS")
    if not frame then return end
    if frame.source ~= "=secant" then scan(frame.func) end
  end
end

-- One reads a field of that name, and none assigns one. A computed key is never a mistake.
local function is_mistake(name, chunk)
  if assigned[name] then return false end
  scan_running(chunk)
  return read[name] and not assigned[name]
end

-- One adds a field of that name to a table that it was given.
local function is_own(name, chunk)
  if not read[name] then scan_running(chunk) end
  return added[name]
end

return { is_mistake = is_mistake, is_own = is_own }
