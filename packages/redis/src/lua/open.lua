-- Creates the queue unless it exists, and returns its settings. ARGV holds the settings, as names and values.
if not redis.REDIS_VERSION_NUM then return redis.error_reply('OLD server') end
local refusal = checkKeys()
if refusal then return refusal end

-- No key has a time to live, so only the allkeys policies evict them. An ACL may forbid the question.
local memory = redis.pcall('INFO', 'memory')
local policy = type(memory) == 'string' and memory:match('maxmemory_policy:(allkeys%S+)')
if policy then return redis.error_reply('EVICTS ' .. policy) end

if redis.call('HEXISTS', META, 'layout') == 0 then
  for _, key in ipairs(KEYS) do
    if redis.call('EXISTS', key) == 1 then return redis.error_reply('FOREIGN ' .. key) end
  end
  redis.call('HSET', META, 'layout', LAYOUT, 'arrivals', 0, 'largest', 0, 'rings', 0, 'wants', 0, unpack(ARGV))
end

-- Each handle leaves one receipt, and each open sweeps up to twenty that expired over ten minutes ago.
local receipts = redis.call('HRANDFIELD', RECEIPTS, 20, 'WITHVALUES')
for i = 1, #receipts, 2 do
  if struct.unpack('>d', receipts[i + 1], 9) < now - 600000 then redis.call('HDEL', RECEIPTS, receipts[i]) end
end

local reply = { struct.pack('>d', now) }
for _, value in ipairs(redis.call('HMGET', META, 'id', 'kind', 'type', 'order', 'maxSize')) do
  reply[#reply + 1] = struct.pack('>I4', #value) .. value
end
return table.concat(reply)
