-- Follows the modules and files that code names in string constants, without running it.
-- Adds the modules' own constants to the set `names`, and returns all their content as one text.
-- luacheck: read globals import read_text
local bytecode = import("bytecode")

local function sorted(set)
  local list = {}
  for name in next, set do list[#list + 1] = name end
  table.sort(list)
  return list
end

local function data_file(path)
  local file = io.open(path, "rb")
  local content = file and file:read("a")
  if file then file:close() end
  return content
end

return function(names)
  local texts, seen = {}, {}

  local function follow(constants)
    -- A file that the code writes, such as a log, decides nothing.
    local reads_data = (constants.open or constants.lines) and not constants.write
    for _, name in ipairs(sorted(constants)) do
      names[name] = true
      local chunk = name:find("%.lua$") and loadfile(name)
      if not chunk and constants.require then
        local path = package.searchpath(name, package.path)
        chunk = path and loadfile(path)
      end
      local path = chunk and debug.getinfo(chunk, "S").source:sub(2)
      if path and not seen[path] then
        seen[path] = true
        texts[#texts + 1] = read_text(path)
        follow(select(2, bytecode(chunk)))
      elseif reads_data and not name:find("^/dev/") and not name:find("^/proc/") then
        texts[#texts + 1] = data_file(name) or nil
      end
    end
  end

  local own = {}
  for name in next, names do own[name] = true end
  follow(own)
  return table.concat(texts, "\0")
end
