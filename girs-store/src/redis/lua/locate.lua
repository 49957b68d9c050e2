-- What an index addresses. This is rules/locate.rs again, because only the server can find and edit in one step.
--
-- An index by kind has to read the list. So that a walk does not read it from the start at each step, the caller keeps
-- a cursor: how many items the last search passed, how many of them it counted, and the list's revision at the time.
-- The revision is a field of the state, KEYS[1]. Every edit but an append changes it.

-- A list of up to this many items has no revision, and is searched with no cursor.
local SHORT = 64

local function index_at(at)
  local count, value, from_bottom, tags, cursor = unpack(ARGV, at, at + 4)
  return { count = tonumber(count), value = value, from_bottom = from_bottom == '1', tags = tags, cursor = cursor }
end

local function is_counted(index, item)
  return index.tags == '' or string.find(index.tags, string.sub(item, 1, 1), 1, true)
end

local function revision_field(list)
  return 'r' .. string.sub(list, -8)
end

-- An append moves what is counted from the bottom, so there the length is part of the revision.
local function revision(list, length, index)
  return (redis.call('HGET', KEYS[1], revision_field(list)) or '') .. (index.from_bottom and ' ' .. length or '')
end

-- The cursor for the next search, or an empty string. An edit at the item that was found leaves it true.
local function next_cursor(list, length, index)
  if not index.passed or length <= SHORT then return '' end
  return index.passed .. ' ' .. index.counted .. ' ' .. revision(list, length, index)
end

local function search_start(list, length, index)
  local passed, counted, cursor_revision = string.match(index.cursor, '^(%d+) (%d+) (.*)$')
  local is_nearer = passed and length > SHORT and index.count > counted / 2
  if is_nearer and cursor_revision == revision(list, length, index) then return tonumber(passed), tonumber(counted) end
  return 0, 0
end

-- Searches from the cursor, in either direction. Offsets count from the end that the index counts from.
local function locate_by_kind(list, length, index)
  local passed, counted = search_start(list, length, index)
  local is_onward, page = index.count > counted, 8
  local step = is_onward and 1 or -1
  while passed ~= (is_onward and length or 0) do
    local size = math.min(page, is_onward and length - passed or passed)
    local lowest_offset = is_onward and passed or passed - size
    local first = index.from_bottom and length - lowest_offset - size or lowest_offset
    local items = redis.call('LRANGE', list, first, first + size - 1)
    for _ = 1, size do
      local offset = is_onward and passed or passed - 1
      local position = index.from_bottom and length - 1 - offset or offset
      if is_counted(index, items[position - first + 1]) then
        if index.count == (is_onward and counted + 1 or counted) then
          index.passed, index.counted = offset, index.count - 1
          return position
        end
        counted = counted + step
      end
      passed = passed + step
    end
    page = math.min(2 * page, 1024)
  end
  index.passed, index.counted = passed, counted
  return nil, index.count == counted + 1
end

-- The item's position from 0; or nothing, and whether the count is one past the items.
local function locate(list, length, index)
  if index.value ~= '' then
    return is_counted(index, index.value)
      and redis.call('LPOS', list, index.value, 'RANK', index.from_bottom and -1 or 1)
  end
  if index.count == 0 then return nil, false end
  if index.tags ~= '' then return locate_by_kind(list, length, index) end
  if index.count > length then return nil, index.count == length + 1 end
  return index.from_bottom and length - index.count or index.count - 1
end

-- The position that an item inserted at the index would have.
local function gap(list, length, index)
  local position, is_one_past = locate(list, length, index)
  if position then return index.from_bottom and position + 1 or position end
  return is_one_past and (index.from_bottom and 0 or length)
end

