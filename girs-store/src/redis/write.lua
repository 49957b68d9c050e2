-- KEYS: a shard's state, directory and index, the caller's receipt, and then lists of that shard.
-- ARGV: the caller's serial number, an operation, and its arguments. Gives a string.
local state, directory, index, receipt = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local FIRST_LIST = 5
-- Twice the longest time-out, so that a receipt outlives every repeat of its call.
local RECEIPT_SECONDS = 7200
-- A longer list is always in the index, so that no script has to read one whole to put it there.
local LONG = 1000
-- No value starts with this byte.
local MARK = '\0'

-- A call that comes again gets its first answer, and one that its caller gave up on is dropped.
local last_serial, last_answer = string.match(call('GET', receipt) or '0 ', '^(%d+) (.*)$')
if tonumber(last_serial) >= tonumber(ARGV[1]) then return last_answer end

local indexing = call('HGET', state, 'index')
-- For many lists it pays to ask first.
local may_have_index = #KEYS == FIRST_LIST or call('EXISTS', index) == 1
local growth, waiting = 0, { [directory] = {}, [index] = {} }

local function flush(set)
  if waiting[set][1] then call('ZADD', set, unpack(waiting[set])) end
  waiting[set] = {}
end

local function add_later(set, member)
  local members = waiting[set]
  local size = #members
  members[size + 1], members[size + 2] = '0', member
  if size >= 4000 then flush(set) end
end

local function reverse_rows(key, value)
  return 'L' .. string.sub(key, 5) .. value .. string.sub(key, 1, 4), 'V' .. value .. key
end

local function gain(key, value)
  if call('ZADD', index, '0', 'S' .. key .. value) == 0 then return call('HINCRBY', state, key .. value, 1) end
  local by_link, by_sink = reverse_rows(key, value)
  add_later(index, by_link)
  add_later(index, by_sink)
end

local function lose(key, value)
  local repeats = call('HGET', state, key .. value)
  if repeats == '1' then return call('HDEL', state, key .. value) end
  if repeats then return call('HINCRBY', state, key .. value, -1) end
  call('ZREM', index, 'S' .. key .. value, reverse_rows(key, value))
end

local NONE = {}

-- Follows an edit that left `length` items. A list is in the index whole, or not at all.
local function edited(list, length, lost, gained)
  local key, before = string.sub(list, -8), length + #lost - #gained
  growth = growth + length - before
  if before == 0 and length > 0 then add_later(directory, key) end
  if before > 0 and length == 0 then call('ZREM', directory, key) end
  if indexing == 'ready' or before > 0 and may_have_index
    and call('ZRANGEBYLEX', index, '[S' .. key, '(S' .. key .. '\255', 'LIMIT', 0, 1)[1] then
    for _, value in ipairs(lost) do lose(key, value) end
    for _, value in ipairs(gained) do gain(key, value) end
  elseif indexing or length > LONG then
    for _, value in ipairs(call('LRANGE', list, 0, -1)) do gain(key, value) end
  end
end

local function insert(list, length, position, value)
  if position == length then
    call('RPUSH', list, value)
  elseif position == 0 then
    call('LPUSH', list, value)
  else
    -- Redis inserts only beside a value, so the place is marked for a moment.
    local displaced = call('LINDEX', list, position)
    call('LSET', list, position, MARK)
    call('LINSERT', list, 'AFTER', MARK, displaced)
    call('LSET', list, position, value)
  end
  edited(list, length + 1, NONE, { value })
end

local function unpacked(bytes)
  local values, at = {}, 1
  while at <= #bytes do
    local tag = string.byte(bytes, at)
    local size = (tag == 2 or tag == 3) and 9 or 5
    values[#values + 1] = size == #bytes and bytes or string.sub(bytes, at, at + size - 1)
    at = at + size
  end
  return values
end

local function absent(list, values)
  local key, length, kept, is_kept = string.sub(list, -8), call('LLEN', list), {}, {}
  for _, value in ipairs(values) do
    local is_held = is_kept[value]
    if length > LONG then
      is_held = is_held or call('ZSCORE', index, 'S' .. key .. value)
    elseif length > 0 then
      is_held = is_held or call('LPOS', list, value)
    end
    if not is_held then kept[#kept + 1], is_kept[value] = value, true end
  end
  return kept
end

local operations = {}

function operations.append(list)
  local length = call('RPUSH', list, ARGV[3])
  edited(list, length, NONE, { ARGV[3] })
  return length > 1 and '1' or ''
end

function operations.replace(list)
  local old = call('LRANGE', list, 0, -1)
  call('RPUSH', list, ARGV[3])
  call('LTRIM', list, -1, -1)
  edited(list, 1, old, { ARGV[3] })
  return old[1] and '1' or ''
end

function operations.insert(list)
  local length = call('LLEN', list)
  local position = gap(list, length, index_at(4))
  if position then insert(list, length, position, ARGV[3]) end
  return position and '1' or ''
end

function operations.overwrite(list)
  local length = call('LLEN', list)
  local position = locate(list, length, index_at(4))
  if not position then return operations.insert(list) end
  local old = call('LINDEX', list, position)
  call('LSET', list, position, ARGV[3])
  edited(list, length, { old }, { ARGV[3] })
  return '1'
end

function operations.remove(list)
  local length = call('LLEN', list)
  local position = locate(list, length, index_at(3))
  if not position then return '' end
  local old = call('LINDEX', list, position)
  if position == 0 or position == length - 1 then
    call(position == 0 and 'LPOP' or 'RPOP', list)
  else
    call('LSET', list, position, MARK)
    call('LREM', list, position < length / 2 and 1 or -1, MARK)
  end
  edited(list, length - 1, { old }, NONE)
  return old
end

function operations.clear(list)
  local old = call('LRANGE', list, 0, -1)
  call('UNLINK', list)
  edited(list, 0, old, NONE)
  return old[1] or ''
end

-- ARGV[3] is 1 to add only what a list lacks. Then come each list's values, as one string.
function operations.load()
  for at = FIRST_LIST, #KEYS do
    local list, values = KEYS[at], unpacked(ARGV[at - FIRST_LIST + 4])
    if ARGV[3] == '1' then values = absent(list, values) end
    if values[1] then edited(list, call('RPUSH', list, unpack(values)), NONE, values) end
  end
  return tostring(growth)
end

function operations.index()
  for at = FIRST_LIST, #KEYS do edited(KEYS[at], call('LLEN', KEYS[at]), NONE, NONE) end
  return ''
end

local answer = operations[ARGV[2]](KEYS[FIRST_LIST])
flush(directory)
flush(index)
if growth ~= 0 then call('HINCRBY', state, 'triples', growth) end
call('SET', receipt, ARGV[1] .. ' ' .. answer, 'EX', RECEIPT_SECONDS)
return answer
