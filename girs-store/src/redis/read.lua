-- KEYS: a list. ARGV: 'item' or 'reaches', and an index. Gives an item or nothing, and 1 for success or 0.
local list, index = KEYS[1], index_at(2)
local length = call('LLEN', list)
if ARGV[1] == 'reaches' then return { false, gap(list, length, index) and 1 or 0 } end
local position = locate(list, length, index)
return { call('LINDEX', list, position or 0), position and 1 or 0 }
