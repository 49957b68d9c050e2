-- Gives out numbers, and begins epochs; numbers.rs explains them. ARGV[4] is an operation, and its arguments follow.
local MOST_NUMBERS = 4294967295

-- A server takes a new replication id whenever it starts or becomes a primary. Some users may not read it.
local function server_id()
  local report = redis.pcall('INFO', 'replication')
  return type(report) == 'string' and string.match(report, 'master_replid:(%x+)')
end

local operations = {}

-- On shard 0. Gives the last of the new numbers, 'full', or an empty string if an epoch must begin first.
-- A caller that cannot tell servers apart trusts only an epoch that began after it connected.
function operations.allocate(dictionary, amount)
  return once(function()
    local open, server = unpack(redis.call('HMGET', state, 'open', 'server'))
    local this_server = server_id()
    if open ~= epoch then return '' end
    if this_server and this_server ~= server or not this_server and open <= epoch_at_connection then return '' end
    raise_marks()
    local last = (dictionary == 'nodes' and nodes or texts) + amount
    if last > MOST_NUMBERS then return 'full' end
    redis.call('HSET', state, dictionary, last)
    return tostring(last)
  end, function() end)
end

-- Gives whether the shard is now in the new epoch, and not in a later one.
function operations.fence(new_epoch)
  if new_epoch > epoch then redis.call('HSET', state, 'epoch', new_epoch, 'server', server_id() or '') end
  return new_epoch >= epoch and 1 or 0
end

-- On shard 0, once every shard is fenced and the caller has read its marks. Numbers up to those are never given out
-- again, which is recorded for the clients of the epoch that ends.
function operations.open(new_epoch)
  local open = redis.call('HGET', state, 'open')
  if epoch == new_epoch and open ~= new_epoch then
    raise_marks()
    redis.call('HSET', state, 'ended:' .. open, nodes .. ' ' .. texts, 'open', new_epoch)
  end
  return 1
end

return operations[ARGV[4]](unpack(ARGV, 5))
