-- The steps from format 1 to format 2; upgrade.rs explains them. Each may be repeated. KEYS[2] never exists.
-- ARGV: an operation, and its arguments.
local call, operations = redis.call, {}

-- KEYS[1] is a counter. It is made no number, so that a client of format 1 cannot count on.
function operations.freeze(prefix)
  local counter = call('GET', KEYS[1]) or '0'
  if tonumber(counter) then
    counter = prefix .. counter
    call('SET', KEYS[1], counter)
  end
  return counter
end

-- KEYS[1] is a shard's state, and KEYS[3] its state in format 1. That key is left as a string, on which the script of
-- a client of format 1 fails before it writes.
function operations.shard(first_epoch, nodes, texts)
  if call('EXISTS', KEYS[1]) == 1 then return end
  require_permission('HSET', 'SET')
  if call('EXISTS', KEYS[3]) == 1 then call('RENAME', KEYS[3], KEYS[1]) end
  call('HSET', KEYS[1], 'epoch', first_epoch, 'open', first_epoch, 'nodes', nodes, 'texts', texts)
  call('SET', KEYS[3], 'upgraded')
end

proceed_when_full()
return operations[ARGV[1]](unpack(ARGV, 2))
