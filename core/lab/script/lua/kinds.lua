-- Tells from a file alone which kinds it defines, for `secant check` and `secant list`.
-- luacheck: read globals import
local definition, reach = import("definition"), import("reach")
local preconditioner = import("preconditioner")

-- As `function(t, r)` does for `function(trial, run)`.
local function abbreviates(fn, kind)
  local first, expected = debug.getlocal(fn, 1) or "_", definition.PARAMETERS[kind]
  local run_at = select(2, expected:gsub(",", "")) + 1
  return first:sub(1, 1) == "_" or expected:sub(1, #first) == first
    or debug.getlocal(fn, run_at) == "run"
end

-- Beside an init, a field with a kind's name may be a helper of the init's own.
local function is_helper(plugin, kind)
  local fn = plugin[kind]
  if kind == "init" or not plugin.init then return false end
  if kind == "preconditioner" then
    local fits = preconditioner.has_functions(fn)
      or type(fn) == "function" and definition.has_parameters(fn, kind)
    return not fits or reach.of(plugin.init).seen[fn]
  end
  if definition.has_parameters(fn, kind) then return false end
  return not abbreviates(fn, kind) or reach.of(plugin.init).seen[fn]
end

local function mark_dependent(plugin, kinds)
  local found = {}
  for kind in next, kinds do
    found[kind] = reach.of(plugin[kind], kind == "update" and plugin.keep)
  end
  for kind, own in next, found do
    for _, other in next, found do
      if other ~= own and reach.depends(own, other) then kinds[kind] = "dependent" end
    end
  end
end

-- Returns a table with "alone" or "dependent" for each kind, and whether the file is to be taken as
-- the key `use` would take it. A function that shows no kind is taken for an init.
return function(chunk)
  local plugin, kinds, count, has_helper = chunk({}), {}, 0, false
  if type(plugin) == "table" and (plugin.fg or plugin.x0) then return { problem = "alone" } end
  if preconditioner.is_matrix(plugin) then return { preconditioner = "alone" } end
  for kind in next, definition.PARAMETERS do
    if type(plugin) == "function" then
      kinds[kind] = definition.has_parameters(plugin, kind) and "alone" or nil
    elseif type(plugin) == "table" and definition.can_fill(plugin[kind], kind) then
      kinds[kind] = not is_helper(plugin, kind) and "alone" or nil
      count, has_helper = count + 1, has_helper or not kinds[kind]
    end
  end
  if type(plugin) ~= "table" then return next(kinds) and kinds or { init = "alone" } end
  local is_whole = count ~= 1 and not has_helper
  if is_whole then mark_dependent(plugin, kinds) end
  return kinds, is_whole
end
