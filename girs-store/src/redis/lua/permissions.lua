-- Redis cannot undo a script, so before its first write a script asks whether the user may run its later commands.
-- KEYS[2] never exists.

-- Arguments with which a command changes nothing: it finds no key, or fails after the check of permissions.
local function harmless_call(verb)
  if verb == 'HSET' or verb == 'SET' or verb == 'ZADD' then return verb, KEYS[2], 'x', 'x', 'x' end
  if verb == 'LLEN' or verb == 'LPOP' or verb == 'RPOP' or verb == 'UNLINK' then return verb, KEYS[2] end
  if verb == 'LINSERT' then return verb, KEYS[2], 'AFTER', 'x', 'x' end
  if verb == 'ZREM' or verb == 'HDEL' or verb == 'RENAME' or verb == 'LINDEX' then return verb, KEYS[2], KEYS[2] end
  -- Only the script that writes lists asks about these, and its first key is a hash.
  if verb == 'RPUSH' or verb == 'LPUSH' then return verb, KEYS[1], 'x' end
  return verb, KEYS[2], 'x', 'x'
end

local function may_run(verb)
  if redis.acl_check_cmd then return redis.acl_check_cmd(harmless_call(verb)) end
  -- Redis 6.2 can only be asked by trying. A try counts as the script's first write, after which a full server
  -- refuses nothing, so a refusal for lack of memory is passed on.
  local reply = redis.pcall(harmless_call(verb))
  local refusal = type(reply) == 'table' and reply.err or ''
  if string.find(refusal, 'OOM ') then error(refusal, 0) end
  return not string.find(refusal, "can't run this command")
end

local function require_permission(...)
  for _, verb in ipairs({ ... }) do
    if not may_run(verb) then error('this user may not run ' .. verb, 0) end
  end
end

-- A full server refuses a script only if its first write may take memory. This one takes none.
local function proceed_when_full()
  redis.call('HDEL', KEYS[2], 'x')
end

