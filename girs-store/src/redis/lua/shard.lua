-- The start of every script that changes a shard. KEYS start with its state, and a key that never exists.
-- ARGV end with four things that the caller knows: the latest epoch when it connected, the epoch that it last saw on
-- this shard, and the highest node and text.
--
-- A cluster checks each command of a script against a moving slot, so a script could be stopped half-way. But it
-- does not start a script in a moving slot if one of its keys is missing, and the second key always is.
local state = KEYS[1]
local epoch_at_connection, epoch, known_nodes, known_texts = unpack(ARGV, #ARGV - 3)
local stored_epoch, nodes, texts, triples, indexing, deleting, has_attributes, removals = unpack(
  redis.call('HMGET', state, 'epoch', 'nodes', 'texts', 'triples', 'index', 'deleting', 'attributes', 'removals'))
if (stored_epoch or '') ~= epoch then return redis.error_reply('STALE another epoch has begun') end

-- Keeps the shard's high-water marks above every number that the caller may write.
local function raise_marks()
  if tonumber(known_nodes) > tonumber(nodes) then
    nodes = known_nodes
    redis.call('HSET', state, 'nodes', nodes)
  end
  if tonumber(known_texts) > tonumber(texts) then
    texts = known_texts
    redis.call('HSET', state, 'texts', texts)
  end
end

