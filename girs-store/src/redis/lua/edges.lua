-- KEYS: the shard's state, a list, and its attribute list. Gives the items, and the attributes of the first so many.
local attributes = redis.call('LRANGE', KEYS[3], 0, -1)
if attributes[1] and redis.call('HGET', KEYS[1], 'removals') then
  for at, bytes in ipairs(attributes) do attributes[at] = live_attributes(bytes) end
end
return { redis.call('LRANGE', KEYS[2], 0, -1), attributes }
