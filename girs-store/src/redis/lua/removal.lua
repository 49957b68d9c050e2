-- One shard's part in each step of removing nodes; removal.rs explains them. Each may be repeated.
-- ARGV: an operation, and its arguments.
local call, last_argument, operations = redis.call, #ARGV - 4, {}

-- Tells other clients that names which they have cached may be out of date.
local function count_step()
  call('HINCRBY', state, 'removals', 1)
end

function operations.announce()
  if not removals then call('HSET', state, 'removals', 0) end
end

-- KEYS[3] is the set of nodes whose removal is unfinished. The arguments are numbers.
function operations.begin()
  require_permission('HSET', 'HINCRBY')
  for at = 2, last_argument do
    local number = tonumber(ARGV[at])
    if not is_removed(number) then
      local field, position, mask = tombstone_of(number)
      local row = tombstone_rows[field] .. string.rep('\0', position - #tombstone_rows[field])
      local byte = string.char(string.byte(row, position) + mask)
      tombstone_rows[field] = string.sub(row, 1, position - 1) .. byte .. string.sub(row, position + 1)
      call('SADD', KEYS[3], ARGV[at])
      call('HSET', state, field, tombstone_rows[field])
    end
  end
  raise_marks()
  count_step()
end

-- KEYS[3] is the hash from names to numbers. The arguments are names and numbers, in turn.
-- A name that another node has taken since stays.
function operations.release()
  for at = 2, last_argument, 2 do
    if call('HGET', KEYS[3], ARGV[at]) == ARGV[at + 1] then call('HDEL', KEYS[3], ARGV[at]) end
  end
  count_step()
end

-- Its keys and arguments are those of `begin`.
function operations.finish()
  call('SREM', KEYS[3], unpack(ARGV, 2, last_argument))
  count_step()
end

proceed_when_full()
return operations[ARGV[1]]()
