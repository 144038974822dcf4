-- Creates the queue unless it exists, and returns its settings. It has no header, and does no harm if it runs twice.
-- It has no "#!lua" line, so that a server before Redis 7 can run it and reply OLD.
-- Input: ARGV has names and values for a new queue: id, kind, type, order and maxSize, as meta.lua describes them.
-- Reply: an error whose first word is in refusals.ts, or the server's time (d) and those five as stored (each sized).
-- Needs: clock, keys, meta, receipts, rights, wire

-- Redis 7 added this constant.
if not redis.REDIS_VERSION_NUM then return redis.error_reply('OLD server') end
-- What any queue needs. Commands that need more ask for themselves, and sleepers.lua can do without.
local refusal = rights.refusal({
  'EXISTS KEY', 'TYPE KEY', 'UNLINK KEY', 'XADD KEY * f v', 'LLEN KEY', 'LPOP KEY', 'LRANGE KEY 0 0', 'RPUSH KEY x',
  'HDEL KEY f', 'HEXISTS KEY f', 'HGET KEY f', 'HMGET KEY f', 'HRANDFIELD KEY', 'HSET KEY f v',
  'ZADD KEY 0 x', 'ZCARD KEY', 'ZRANGE KEY 0 0', 'ZRANK KEY x', 'ZREM KEY x', 'ZREMRANGEBYRANK KEY 0 0', 'ZSCORE KEY x',
}) or meta.load()
if refusal then return refusal end

-- No key has a time to live, so only the allkeys policies evict them. An ACL may forbid the question.
local memory = redis.pcall('INFO', 'memory')
local policy = type(memory) == 'string' and memory:match('maxmemory_policy:(allkeys%S+)')
if policy then return redis.error_reply('EVICTS ' .. policy) end

if redis.call('HEXISTS', keys.META, 'layout') == 0 then
  -- A destroyed queue may have left this key behind; see keys.lua.
  if redis.call('TYPE', keys.SLEEPERS).ok == 'zset' then redis.call('UNLINK', keys.SLEEPERS) end
  for _, key in ipairs(KEYS) do
    if redis.call('EXISTS', key) == 1 then return redis.error_reply('FOREIGN ' .. key) end
  end
  redis.call('HSET', keys.META, 'layout', keys.LAYOUT, 'arrivals', 0, 'largest', 0, 'rings', 0, 'wants', 0, unpack(ARGV))
end

receipts.sweep()

local reply = { struct.pack('>d', clock.now) }
for _, value in ipairs(redis.call('HMGET', keys.META, 'id', 'kind', 'type', 'order', 'maxSize')) do
  reply[#reply + 1] = wire.sized(value)
end
return table.concat(reply)
