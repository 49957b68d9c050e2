-- What an index addresses. This is rules/locate.rs again, because only the server can find and edit in one step.
local call, PAGE = redis.call, 128

local function index_at(at)
  return { count = tonumber(ARGV[at]), value = ARGV[at + 1], from_bottom = ARGV[at + 2] == '1', tags = ARGV[at + 3] }
end

local function is_counted(index, item)
  return index.tags == '' or string.find(index.tags, string.sub(item, 1, 1), 1, true)
end

-- The item's position from 0; or nothing, and whether the count is one past the items.
local function locate(list, length, index)
  if index.value ~= '' then
    return is_counted(index, index.value) and call('LPOS', list, index.value, 'RANK', index.from_bottom and -1 or 1)
  end
  if index.count == 0 then return nil, false end
  if index.tags == '' then
    if index.count > length then return nil, index.count == length + 1 end
    return index.from_bottom and length - index.count or index.count - 1
  end
  local seen = 0
  for passed = 0, length - 1, PAGE do
    local size = math.min(PAGE, length - passed)
    local first = index.from_bottom and length - passed - size or passed
    local items = call('LRANGE', list, first, first + size - 1)
    for step = 1, size do
      local at = index.from_bottom and size + 1 - step or step
      if is_counted(index, items[at]) then
        seen = seen + 1
        if seen == index.count then return first + at - 1 end
      end
    end
  end
  return nil, index.count == seen + 1
end

-- The position that an item inserted at the index would have.
local function gap(list, length, index)
  local position, is_one_past = locate(list, length, index)
  if position then return index.from_bottom and position + 1 or position end
  return is_one_past and (index.from_bottom and 0 or length)
end

