-- Insertion and deletion by position, from 0. Redis does them only by value, so the place is marked for a moment.
-- No value starts with this byte.
local MARK = '\0'

local function insert_at(list, length, position, element)
  if position == length then
    call('RPUSH', list, element)
  elseif position == 0 then
    call('LPUSH', list, element)
  else
    local displaced = call('LINDEX', list, position)
    call('LSET', list, position, MARK)
    call('LINSERT', list, 'AFTER', MARK, displaced)
    call('LSET', list, position, element)
  end
end

local function remove_at(list, length, position)
  if position == 0 or position == length - 1 then
    call(position == 0 and 'LPOP' or 'RPOP', list)
  else
    call('LSET', list, position, MARK)
    call('LREM', list, position < length / 2 and 1 or -1, MARK)
  end
end

