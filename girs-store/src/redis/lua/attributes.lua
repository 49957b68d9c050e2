-- Keeps a list's attribute list, KEYS[8], in step with it. Element n has the attributes of item n, or is empty. The
-- attribute list may end before the items do, so a list with no attributes has none, and a plain append leaves it alone.
local attribute_list, attribute_count = KEYS[8], 0
-- Lua passes at most 8,000 arguments.
local PADDED_AT_ONCE = 4000

-- An edit calls this before its first write, and says whether it brings attributes.
local function open_attributes(has_new)
  if has_attributes then attribute_count = call('LLEN', attribute_list) end
  if has_new or attribute_count > 0 then
    require_permission('RPUSH', 'LPUSH', 'LINDEX', 'LSET', 'LINSERT', 'LPOP', 'RPOP', 'LREM', 'UNLINK')
  end
end

local function attributes_at(position)
  return position < attribute_count and call('LINDEX', attribute_list, position) or ''
end

local function set_attributes(position, attributes)
  if position < attribute_count then return call('LSET', attribute_list, position, attributes) end
  if attributes == '' then return end
  while attribute_count < position do
    local padding = {}
    for at = 1, math.min(position - attribute_count, PADDED_AT_ONCE) do padding[at] = '' end
    attribute_count = call('RPUSH', attribute_list, unpack(padding))
  end
  call('RPUSH', attribute_list, attributes)
  if not has_attributes then call('HSET', state, 'attributes', 1) end
end

local function insert_attributes(position, attributes)
  if position >= attribute_count then return set_attributes(position, attributes) end
  insert_at(attribute_list, attribute_count, position, attributes)
end

local function remove_attributes(position)
  if position < attribute_count then remove_at(attribute_list, attribute_count, position) end
end

local function clear_attributes()
  if attribute_count > 0 then call('UNLINK', attribute_list) end
  attribute_count = 0
end

