-- A shard's bitmap of removed nodes, which tombstones.rs explains. Its rows are fields of the state, KEYS[1].
local NODES_IN_A_ROW = 512
local tombstone_rows = {}

-- The field of a node's row, the position of its byte there, and the mask of its bit.
local function tombstone_of(number)
  local field = 'removed:' .. math.floor(number / NODES_IN_A_ROW)
  tombstone_rows[field] = tombstone_rows[field] or redis.call('HGET', KEYS[1], field) or ''
  return field, math.floor(number % NODES_IN_A_ROW / 8) + 1, 2 ^ (number % 8)
end

local function is_removed(number)
  local field, at, mask = tombstone_of(number)
  return bit.band(string.byte(tombstone_rows[field], at) or 0, mask) ~= 0
end

