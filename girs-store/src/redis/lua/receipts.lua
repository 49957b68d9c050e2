-- Makes a write once, however often it is sent. KEYS[3] is a hash from each client to the receipt for its last write.
-- ARGV start with the client's id, the write's serial number, and the server's time in seconds.
--
-- Receipts have no time to live, because a full server may evict any key that has one.
local receipts, client, serial, now = KEYS[3], ARGV[1], ARGV[2], ARGV[3]
-- Twice the longest time-out, so that a receipt outlives every repeat of its call.
local RECEIPT_SECONDS = 7200

-- Each new client removes more old receipts than it adds, so long as they are over an eighth of all.
local function remove_old_receipts()
  local sample = redis.pcall('HRANDFIELD', receipts, 8, 'WITHVALUES')
  for at = 1, #sample, 2 do
    local written = tonumber(string.match(sample[at + 1], '^%d+ (%d+)')) or 0
    if written + RECEIPT_SECONDS < tonumber(now) then redis.pcall('HDEL', receipts, sample[at]) end
  end
end

-- Gives the string that `write` gives. `finish` runs even if that fails, and the failure is kept as the outcome.
-- A call that comes again gets its first outcome, and one that its caller has given up on does nothing.
local function once(write, finish)
  local receipt = redis.call('HGET', receipts, client)
  local last_serial, sign, outcome = string.match(receipt or '', '^(%d+) %d+ ([+-])(.*)$')
  if not last_serial or tonumber(last_serial) < tonumber(serial) then
    local succeeded, result = pcall(write)
    sign, outcome = succeeded and '+' or '-', type(result) == 'table' and result.err or result
    finish()
    redis.call('HSET', receipts, client, serial .. ' ' .. now .. ' ' .. sign .. outcome)
    if not receipt then remove_old_receipts() end
  end
  if sign == '-' then error(outcome, 0) end
  return outcome
end

