-- An entry is a head and then the item. The head is the number of its arrival (6 bytes), its deliveries so far
-- (2 bytes) and its priority (a float64), all big-endian. Redis sorts equal scores by their bytes, so by arrival.
local HEAD = 16
local queue = {} -- the fields of META, which `step` loads and saves

-- How many entries one step may move, so that it is short even if they are large.
local function batchSize()
  return math.max(1, math.min(500, math.floor(2 ^ 24 / (queue.largest + 1))))
end

local function countQueued()
  return redis.call('ZCARD', READY) + redis.call('ZCARD', DELAYED)
end

local function scoreOf(entry)
  return queue.sign * struct.unpack('>d', entry, 9)
end

-- The queue's id is a salt, so that nobody can prepare items whose digests collide.
local function digestOf(item)
  return tonumber(redis.sha1hex(queue.id .. item):sub(1, 13), 16)
end

-- Makes the entry that is last among its ties, from a priority and an item.
local function arrive(priorityAndItem)
  queue.arrivals = queue.arrivals + 1
  return struct.pack('>I6I2', queue.arrivals, 0) .. priorityAndItem
end

-- Queues entries: as ready, or as delayed until `due`.
local function add(entries, due)
  if #entries == 0 then return end
  local queued, indexed = {}, {}
  for i, entry in ipairs(entries) do
    queued[2 * i - 1], queued[2 * i] = due or scoreOf(entry), entry
    indexed[2 * i - 1], indexed[2 * i] = digestOf(entry:sub(HEAD + 1)), entry:sub(1, HEAD)
  end
  redis.call('ZADD', due and DELAYED or READY, unpack(queued))
  redis.call('ZADD', INDEX, unpack(indexed))
end

local function remove(key, entry)
  redis.call('ZREM', key, entry)
  redis.call('ZREM', INDEX, entry:sub(1, HEAD))
end

-- Returns the oldest queued entry of `item`, its key and its score there.
local function find(item)
  local digest = digestOf(item)
  for collisions = 0, math.huge do
    local head = redis.call('ZRANGE', INDEX, digest, digest, 'BYSCORE', 'LIMIT', collisions, 1)[1]
    if not head then return end
    for _, key in ipairs({ READY, DELAYED }) do
      local score = redis.call('ZSCORE', key, head .. item)
      if score then return head .. item, key, score end
    end
  end
end
