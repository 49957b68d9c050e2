-- Adds entries to KEYS[3], one direction of a dictionary. ARGV: fields and values, in turn.
-- A field that has a value keeps it. Gives those values, with each one's position among the entries, from 0.
local hash, fields, new, taken = KEYS[3], {}, {}, {}
local is_by_name, is_by_node = string.find(hash, 'node_numbers$'), string.find(hash, 'node_names$')

-- A node may be removed while its name is on the way, and nothing would delete an entry that came after that.
local function is_too_late(field, value)
  return removals and (is_by_name or is_by_node) and is_removed(tonumber(is_by_name and value or field))
end

for at = 1, #ARGV - 4, 2 do fields[#fields + 1] = ARGV[at] end
for at, value in ipairs(redis.call('HMGET', hash, unpack(fields))) do
  if value then
    taken[#taken + 1] = { at - 1, value }
  elseif not is_too_late(fields[at], ARGV[2 * at]) then
    local size = #new
    new[size + 1], new[size + 2] = fields[at], ARGV[2 * at]
  end
end
raise_marks()
if new[1] then redis.call('HSET', hash, unpack(new)) end
return taken
