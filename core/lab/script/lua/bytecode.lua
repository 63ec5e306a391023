-- Reads a function's Lua 5.4 bytecode. Returns the code without the places where it was written,
-- the set of its string constants, among which are all the globals and fields that it names, and
-- the sets of the fields that it reads and assigns by name. Those that are `added` are assigned
-- in a table that it has not just made, and those `in_upvalues` are globals or of captured tables.
local HEADER_BYTES = 32
local INTEGER, FLOAT, SHORT_STRING, LONG_STRING = 3, 19, 4, 20
local GET_FIELD, SET_TABLE, SET_FIELD, NEW_TABLE, GET_METHOD = 14, 16, 18, 19, 20
local SET_IN_UPVALUE, EXTRA_ARGUMENT = 15, 82

return function(fn)
  local dump, at = string.dump(fn, true), HEADER_BYTES + 1
  assert(dump:byte(5) == 0x54, "scripted plugins need Lua 5.4")
  local code, names = {}, {}
  local fields = { read = {}, assigned = {}, added = {}, in_upvalues = {} }

  local function bytes(count)
    at = at + count
    return dump:sub(at - count, at - 1)
  end

  local function size()
    local value = 0
    repeat
      local byte = bytes(1):byte()
      value = value << 7 | byte & 0x7f
    until byte >= 0x80
    return value
  end

  local function keep(text)
    code[#code + 1] = #text .. ":" .. text
    return text
  end

  local function constant()
    local tag = keep(bytes(1)):byte()
    if tag == INTEGER or tag == FLOAT then
      keep(bytes(8))
    elseif tag == SHORT_STRING or tag == LONG_STRING then
      local text = keep(bytes(size() - 1))
      names[text] = true
      return text
    end
  end

  local function note_fields(instructions, constants)
    local is_new = {} -- by register
    for i = 1, #instructions, 4 do
      local word = string.unpack("=I4", instructions, i)
      local operation, register = word & 0x7f, word >> 7 & 0xff
      if (operation < SET_TABLE or operation > SET_FIELD) and operation ~= EXTRA_ARGUMENT then
        is_new[register] = operation == NEW_TABLE
      end
      if operation == SET_FIELD then
        local name = constants[word >> 16 & 0xff]
        fields.assigned[name] = true
        fields.added[name] = fields.added[name] or not is_new[register] or nil
      elseif operation == SET_IN_UPVALUE then
        fields.in_upvalues[constants[word >> 16 & 0xff]] = true
      elseif operation == GET_FIELD or operation == GET_METHOD and word & 0x8000 ~= 0 then
        fields.read[constants[word >> 24]] = true
      end
    end
  end

  local function prototype(nested)
    for _ = 1, 3 do size() end -- the source, and its first and last line
    keep(bytes(3))
    local instructions, constants = keep(bytes(4 * size())), {}
    for i = 0, size() - 1 do constants[i] = constant() end
    note_fields(instructions, constants)
    local upvalues = bytes(3 * size()) -- their places in the enclosing function
    keep(nested and upvalues or "")
    for _ = 1, size() do prototype(true) end
    for _ = 1, 4 do size() end -- the debug lists, which are empty
    keep("end")
  end

  prototype(false)
  return table.concat(code), names, fields
end
