-- Encoded values. The first byte of each is its tag, which tells its size.
local NODE_TAG = '\1'

local function size_at(bytes, at)
  local tag = string.byte(bytes, at)
  return (tag == 2 or tag == 3) and 9 or 5
end

-- The values that a string holds in a row.
local function unpacked(bytes)
  local values, at = {}, 1
  while at <= #bytes do
    local size = size_at(bytes, at)
    values[#values + 1] = size == #bytes and bytes or string.sub(bytes, at, at + size - 1)
    at = at + size
  end
  return values
end

local function is_removed_node(value)
  return string.sub(value, 1, 1) == NODE_TAG and is_removed((struct.unpack('>I4', value, 2)))
end

-- An edge's attributes are names and values in turn. This leaves out those that name a removed node, because no index
-- leads from a node to them. It also leaves out the one called `unwanted`, if that is given.
local function live_attributes(bytes, unwanted)
  local values, kept = unpacked(bytes), {}
  for at = 1, #values, 2 do
    local name, value = values[at], values[at + 1] or ''
    if name ~= unwanted and not is_removed_node(name) and not is_removed_node(value) then
      kept[#kept + 1] = name .. value
    end
  end
  return table.concat(kept)
end

