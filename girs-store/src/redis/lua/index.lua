-- Builds a shard's index, or takes an unfinished one down. KEYS from the sixth on are lists.
-- ARGV: an operation, and the id of a build. A build's id tells its clients whether the index was taken down meanwhile.
local FIRST_LIST, build = 6, ARGV[2]
-- A script ends after about this many items, because other clients wait while it runs.
local ITEMS_AT_ONCE = 2000

local function stored_build()
  return indexing and (call('HGET', state, 'build') or '')
end

-- Gives how many of the lists it has dealt with.
local function each_list(visit)
  local items = 0
  for at = FIRST_LIST, #KEYS do
    if items >= ITEMS_AT_ONCE then return at - FIRST_LIST end
    items = items + visit(KEYS[at], key_of(KEYS[at]), call('LLEN', KEYS[at]))
  end
  return #KEYS - FIRST_LIST + 1
end

local operations = {}

-- Gives the id of the build, which is another client's if that came first. From now on a write indexes its list.
function operations.begin()
  if indexing then return stored_build() end
  call('HSET', state, 'index', 'building', 'build', build)
  return build
end

function operations.add()
  if stored_build() ~= build then return false end
  require_permission('HINCRBY', 'ZADD', 'LRANGE', 'ZRANGEBYLEX')
  return each_list(function(list, key, length)
    if is_indexed(key, length) then return 0 end
    add_rows(key, call('LRANGE', list, 0, -1))
    flush(index)
    return length
  end)
end

function operations.finish()
  if stored_build() ~= build then return false end
  return call('HSET', state, 'index', 'ready')
end

function operations.abandon()
  return call('HDEL', state, 'index', 'build')
end

function operations.remove()
  if indexing then return false end
  proceed_when_full()
  require_permission('HINCRBY', 'ZREM')
  return each_list(function(list, key, length)
    if length > LONG or key == deleting or not is_indexed(key, length) then return 0 end
    remove_rows(key, call('LRANGE', list, 0, -1))
    return length
  end)
end

return operations[ARGV[1]]()
