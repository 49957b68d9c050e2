-- The rows of a shard's index. It counts each item of each indexed list: the first of equal items has three rows, and
-- the state has the number of further ones. KEYS[4] is the directory of lists, and KEYS[5] the index.
local call, directory, index = redis.call, KEYS[4], KEYS[5]
-- A longer list is always in the index, so that no script has to read one whole to put it there.
local LONG = 1000

-- These also fail now, and not half-way, if something else has put a key of another type there.
call('ZCARD', directory)
local has_rows = call('ZCARD', index) > 0
local waiting = { [directory] = {}, [index] = {} }

local function flush(set)
  if not waiting[set][1] then return end
  call('ZADD', set, unpack(waiting[set]))
  waiting[set] = {}
end

local function add_later(set, member)
  local members = waiting[set]
  local size = #members
  members[size + 1], members[size + 2] = '0', member
  if size >= 4000 then flush(set) end
end

local function key_of(list)
  return string.sub(list, -8)
end

local function reverse_rows(key, value)
  return 'L' .. string.sub(key, 5) .. value .. string.sub(key, 1, 4), 'V' .. value .. key
end

local function add_rows(key, values)
  for _, value in ipairs(values) do
    if call('ZADD', index, '0', 'S' .. key .. value) == 0 then
      call('HINCRBY', state, key .. value, 1)
    else
      local by_link, by_sink = reverse_rows(key, value)
      add_later(index, by_link)
      add_later(index, by_sink)
    end
  end
end

-- No row may be waiting to be added.
local function remove_rows(key, values)
  for _, value in ipairs(values) do
    local repeats = call('HGET', state, key .. value)
    if repeats == '1' then
      call('HDEL', state, key .. value)
    elseif repeats then
      call('HINCRBY', state, key .. value, -1)
    else
      call('ZREM', index, 'S' .. key .. value, reverse_rows(key, value))
    end
  end
end

-- A list is in the index whole, or not at all. The rows of a deleted list that are still there cannot be told from
-- those of a new list with its key, so that one is always indexed.
local function is_indexed(key, length)
  return indexing == 'ready' or length > LONG or key == deleting
    or length > 0 and has_rows and call('ZRANGEBYLEX', index, '[S' .. key, '(S' .. key .. '\255', 'LIMIT', 0, 1)[1]
end

