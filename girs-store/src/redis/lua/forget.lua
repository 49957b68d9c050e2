-- Removes fields from KEYS[3], a hash from numbers to strings. It is a script so that the epoch is checked: in a later
-- one the numbers may be another client's.
return redis.call('HDEL', KEYS[3], unpack(ARGV, 1, #ARGV - 4))
