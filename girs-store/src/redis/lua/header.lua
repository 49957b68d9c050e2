-- Changes which graph a name stands for. KEYS: the header, a key that never exists, and the drafts: a hash from the
-- header of each other graph of that name to the time when its lease ends. A graph whose lease is 0 is to be deleted.
-- ARGV: an operation, and its arguments.
local call, header_key, drafts = redis.call, KEYS[1], KEYS[3]
local stored = redis.pcall('GET', header_key)
-- A key of another type is a damaged header.
if type(stored) == 'table' then stored = string.find(stored.err, 'WRONGTYPE') and '?' or error(stored.err, 0) end

local function is_leased(header)
  return (call('HGET', drafts, header) or '0') ~= '0'
end

-- A header without its version, which an upgrade changes.
local function identity(header)
  return header and string.match(header, ' .*')
end

local operations = {}

function operations.renew(header, lease)
  proceed_when_full()
  return is_leased(header) and call('HSET', drafts, header, lease)
end

-- Makes a draft the graph, if there is none or it may be replaced. Gives whether it now is.
function operations.install(header, may_replace)
  if stored == header then return 1 end
  if not is_leased(header) or stored and may_replace ~= '1' then return 0 end
  proceed_when_full()
  require_permission('HSET')
  call('SET', header_key, header)
  call('HDEL', drafts, header)
  if stored then call('HSET', drafts, stored, 0) end
  return 1
end

-- Ends the life of a graph or a draft.
function operations.retire(header)
  proceed_when_full()
  require_permission('HSET')
  if identity(stored) == identity(header) then call('UNLINK', header_key) end
  return call('HSET', drafts, header, 0)
end

-- Retires the drafts whose leases end before a time, and gives the headers of all that is retired.
function operations.expire(time)
  proceed_when_full()
  local leases, retired = call('HGETALL', drafts), {}
  for at = 1, #leases, 2 do
    if identity(leases[at]) and identity(leases[at]) == identity(stored) then
      -- A command that was sent twice has listed the graph itself.
      call('HDEL', drafts, leases[at])
    elseif (tonumber(leases[at + 1]) or 0) < tonumber(time) then
      call('HSET', drafts, leases[at], 0)
      retired[#retired + 1] = leases[at]
    end
  end
  return retired
end

-- Gives the headers of the graph and of the drafts that have leases.
function operations.living()
  local leases, living = call('HGETALL', drafts), { stored or nil }
  for at = 1, #leases, 2 do
    if leases[at + 1] ~= '0' then living[#living + 1] = leases[at] end
  end
  return living
end

function operations.upgrade(header)
  proceed_when_full()
  return identity(stored) == identity(header) and string.sub(stored, 1, 2) == '1 ' and call('SET', header_key, header)
end

return operations[ARGV[1]](unpack(ARGV, 2))
