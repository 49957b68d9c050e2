-- Adds entries to KEYS[3], one direction of a dictionary. ARGV: fields and values, in turn.
-- A field that has a value keeps it. Gives those values, with each one's position among the entries, from 0.
local hash, fields, new, taken = KEYS[3], {}, {}, {}
for at = 1, #ARGV - 4, 2 do fields[#fields + 1] = ARGV[at] end
for at, value in ipairs(redis.call('HMGET', hash, unpack(fields))) do
  if value then
    taken[#taken + 1] = { at - 1, value }
  else
    local size = #new
    new[size + 1], new[size + 2] = fields[at], ARGV[2 * at]
  end
end
raise_marks()
if new[1] then redis.call('HSET', hash, unpack(new)) end
return taken
