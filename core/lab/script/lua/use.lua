-- The kinds of a file of the key `use`, within the one Lua state that they share. Each has its own
-- `run`, which asks the host on that kind's behalf, but all that the file puts there is common.
local use = {}
local common, joined = { state = {} }, { runs = {} }

local function share(kind, run)
  local metatable = getmetatable(run)
  local from_host = metatable.__index
  run.state, joined.runs[kind] = nil, run
  metatable.__newindex = common
  function metatable.__index(self, name)
    local value = common[name]
    if value == nil then return from_host(self, name) end
    return value
  end
end

-- A saved state holds what the first kind's `run` leads to, so that leads to all the others.
function use.start(kind, plugin, run)
  joined.plugin, joined.options, run.__joined = plugin, run.options, joined
  share(kind, run)
end

-- Returns the table that the file gave.
function use.join(kind, run)
  run.options = joined.options
  share(kind, run)
  return joined.plugin
end

return use
