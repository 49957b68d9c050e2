-- KEYS: the shard's state if the index counts by kind, and a list. ARGV: 'item' or 'reaches', and an index; at their
-- end is what shard.lua describes. Gives an item or nothing, 1 for success or 0, and a cursor.
local list, index = KEYS[#KEYS], index_at(2)
-- Format 1 has no epoch, and its writers keep no revisions.
local has_revisions = ARGV[#ARGV - 2] ~= ''
local length = redis.call('LLEN', list)
local position = (ARGV[1] == 'reaches' and gap or locate)(list, length, index)
local item = ARGV[1] == 'item' and redis.call('LINDEX', list, position or 0)
return { item, position and 1 or 0, has_revisions and next_cursor(list, length, index) or '' }
