-- Changes lists of one shard. KEYS[6] has the items of a deleted list that are still in the index, and the lists follow.
-- An operation on one list has its attribute list as well.
-- ARGV[4] is an operation, and its arguments follow. Gives a string, and a cursor.
local deleted, FIRST_LIST, operation, FIRST_ARGUMENT = KEYS[6], 7, ARGV[4], 5
local argument, write_id = ARGV[FIRST_ARGUMENT], client .. ' ' .. serial
-- The answer when a long list cannot be deleted until the rows of the last one have gone.
local WAIT = 'wait'
-- The start of the answer when a write names a removed node, which follows.
local REMOVED = 'removed'
local NONE = {}
local count, cursor = (triples or 0) + 0, ''

-- Follows an edit that left `length` items.
local function edited(list, length, lost, gained, is_append)
  local key, before = key_of(list), length + #lost - #gained
  count = count + length - before
  if before == 0 and length > 0 then add_later(directory, key) end
  if before > 0 and length == 0 then call('ZREM', directory, key) end
  if length > SHORT and (before <= SHORT or not is_append) then call('HSET', state, revision_field(list), write_id) end
  if before > SHORT and length <= SHORT then call('HDEL', state, revision_field(list)) end
  if is_indexed(key, before) then
    remove_rows(key, lost)
    add_rows(key, gained)
  elseif indexing or length > LONG then
    add_rows(key, call('LRANGE', list, 0, -1))
  end
end

-- Deletes a list of over LONG items at once, and leaves its rows for `purge`. Queries pass over them meanwhile.
local function delete_long(list, length)
  call('RENAME', list, deleted)
  deleting, count = key_of(list), count - length
  call('HSET', state, 'deleting', deleting)
  call('HDEL', state, revision_field(list))
  call('ZREM', directory, deleting)
end

-- Takes some items of the deleted list out of the index.
local function purge(most)
  require_permission('HDEL', 'HINCRBY', 'ZREM', 'LLEN')
  local values = call('LRANGE', deleted, -most, -1)
  call('LTRIM', deleted, 0, -most - 1)
  remove_rows(deleting, values)
  if call('LLEN', deleted) == 0 then call('HDEL', state, 'deleting') end
end

-- The answer that refuses a write of these values to a list, if it would store a removed node.
local function refusal(list, bytes)
  if not removals then return end
  local key = key_of(list)
  for _, value in ipairs(unpacked(NODE_TAG .. string.sub(key, 1, 4) .. NODE_TAG .. string.sub(key, 5) .. bytes)) do
    if is_removed_node(value) then return REMOVED .. value end
  end
end

local function lacking(list, values)
  local key, length, kept, is_kept = key_of(list), call('LLEN', list), {}, {}
  for _, value in ipairs(values) do
    local is_held = is_kept[value]
    if length > LONG then
      is_held = is_held or call('ZSCORE', index, 'S' .. key .. value) and (key ~= deleting or call('LPOS', list, value))
    elseif length > 0 then
      is_held = is_held or call('LPOS', list, value)
    end
    if not is_held then kept[#kept + 1], is_kept[value] = value, true end
  end
  return kept
end

-- What `edited` may run after an item was added, and after one was removed.
local function prepare_to_add(...)
  require_permission('HSET', 'ZADD', 'HINCRBY', 'LRANGE', 'ZRANGEBYLEX', ...)
end

local function prepare_to_remove(...)
  proceed_when_full()
  prepare_to_add('ZREM', ...)
end

local operations = {}

-- Makes an operation of a function that stores an edge. The first argument is the sink, followed by its attributes.
local function storing(write)
  return function(list)
    local size = size_at(argument, 1)
    return refusal(list, argument) or write(list, string.sub(argument, 1, size), string.sub(argument, size + 1))
  end
end

operations.append = storing(function(list, sink, attributes)
  prepare_to_add()
  if attributes ~= '' then open_attributes(true) end
  local length = call('RPUSH', list, sink)
  set_attributes(length - 1, attributes)
  edited(list, length, NONE, { sink }, true)
  return length > 1 and '1' or ''
end)

operations.replace = storing(function(list, sink, attributes)
  prepare_to_add('ZREM', 'HDEL', 'RPUSH', 'LTRIM')
  open_attributes(attributes ~= '')
  local length, old = call('LLEN', list), NONE
  if length > LONG and deleting then return WAIT end
  if length > LONG then delete_long(list, length) else old = call('LRANGE', list, 0, -1) end
  call('RPUSH', list, sink)
  call('LTRIM', list, -1, -1)
  clear_attributes()
  set_attributes(0, attributes)
  edited(list, 1, old, { sink })
  return length > 0 and '1' or ''
end)

operations.insert = storing(function(list, sink, attributes)
  prepare_to_add('LINSERT')
  open_attributes(attributes ~= '')
  local length, place = call('LLEN', list), index_at(FIRST_ARGUMENT + 1)
  local position = gap(list, length, place)
  if position then
    insert_at(list, length, position, sink)
    insert_attributes(position, attributes)
    edited(list, length + 1, NONE, { sink })
  end
  cursor = next_cursor(list, position and length + 1 or length, place)
  return position and '1' or ''
end)

operations.overwrite = storing(function(list, sink, attributes)
  prepare_to_add('ZREM', 'HDEL')
  open_attributes(attributes ~= '')
  local length, place = call('LLEN', list), index_at(FIRST_ARGUMENT + 1)
  local position = locate(list, length, place)
  if not position then return operations.insert(list) end
  local old = call('LINDEX', list, position)
  call('LSET', list, position, sink)
  set_attributes(position, attributes)
  edited(list, length, { old }, { sink })
  cursor = next_cursor(list, length, place)
  return '1'
end)

-- The first argument is a name and a value, or a name alone to delete that attribute.
function operations.set_attribute(list)
  local name = string.sub(argument, 1, size_at(argument, 1))
  local new = argument ~= name and argument or ''
  local refused = new ~= '' and refusal(list, new)
  if refused then return refused end
  if new == '' then proceed_when_full() end
  require_permission('HSET')
  open_attributes(new ~= '')
  local length, place = call('LLEN', list), index_at(FIRST_ARGUMENT + 1)
  local position = locate(list, length, place)
  if position then set_attributes(position, live_attributes(attributes_at(position), name) .. new) end
  cursor = next_cursor(list, length, place)
  return position and '1' or ''
end

function operations.remove(list)
  prepare_to_remove('LREM')
  open_attributes(false)
  local length, place = call('LLEN', list), index_at(FIRST_ARGUMENT)
  local position = locate(list, length, place)
  if not position then return '' end
  local old = call('LINDEX', list, position)
  remove_at(list, length, position)
  remove_attributes(position)
  edited(list, length - 1, { old }, NONE)
  cursor = next_cursor(list, length - 1, place)
  return old
end

function operations.clear(list)
  prepare_to_remove('LTRIM')
  open_attributes(false)
  local length, first = call('LLEN', list), call('LINDEX', list, 0)
  if length > LONG and deleting then return WAIT end
  if length > LONG then
    delete_long(list, length)
  elseif length > 0 then
    local old = call('LRANGE', list, 0, -1)
    call('UNLINK', list)
    edited(list, 0, old, NONE)
  end
  clear_attributes()
  return first or ''
end

-- The first argument is 1 to add only what a list lacks. Then come each list's values, as one string.
function operations.load()
  local function values_of(at) return ARGV[at - FIRST_LIST + FIRST_ARGUMENT + 1] end
  for at = FIRST_LIST, removals and #KEYS or 0 do
    local refused = refusal(KEYS[at], values_of(at))
    if refused then return refused end
  end
  prepare_to_add()
  local before = count
  for at = FIRST_LIST, #KEYS do
    local list, values = KEYS[at], unpacked(values_of(at))
    if argument == '1' then values = lacking(list, values) end
    if values[1] then edited(list, call('RPUSH', list, unpack(values)), NONE, values, true) end
  end
  return tostring(count - before)
end

function operations.purge()
  prepare_to_remove('LTRIM')
  if deleting then purge(LONG) end
  return ''
end

local function finish()
  flush(directory)
  flush(index)
  call('HSET', state, 'triples', count, 'last_write', write_id)
  raise_marks()
end

local answer = once(function() return operations[operation](KEYS[FIRST_LIST]) end, finish)
-- Every write purges a little, so the rows go even if the client that deleted their list has died.
if deleting then pcall(purge, 16) end
return { answer, cursor }
