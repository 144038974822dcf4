-- An entry is a head and then the item. The head is the number of its arrival (6 bytes), its deliveries so far
-- (2 bytes) and its priority (a float64), all big-endian. Redis sorts equal scores by their bytes, so by arrival.
local HEAD = 16
local struct, format = struct, string.format
local queue = {} -- the fields of META, which `step` loads and saves

-- How many entries one step may move, so that it is short even if they are large.
local function batchSize()
  return math.max(1, math.min(500, math.floor(2 ^ 24 / (queue.largest + 1))))
end

local function scoreOf(entry)
  local score = queue.sign * struct.unpack('>d', entry, 9)
  -- Most are small integers, which Redis would be slow to print as floats.
  return score % 1 == 0 and score < 1e9 and score > -1e9 and format('%d', score) or score
end

-- The queue's id is a salt, so that nobody can prepare items whose digests collide.
local function digestOf(item)
  return tonumber(redis.sha1hex(queue.id .. item):sub(1, 13), 16)
end

-- Makes the entry that is last among its ties, from a priority and an item.
local function arrive(priorityAndItem)
  queue.arrivals = queue.arrivals + 1
  return struct.pack('>I6I2c0', queue.arrivals, 0, priorityAndItem)
end

local function index(entries)
  if #entries == 0 or not queue.indexed then return end
  local members = {}
  for i, entry in ipairs(entries) do
    members[2 * i - 1], members[2 * i] = digestOf(entry:sub(HEAD + 1)), entry:sub(1, HEAD)
  end
  redis.call('ZADD', INDEX, unpack(members))
end

local function unindex(entries)
  if #entries == 0 or not queue.indexed then return end
  local heads = {}
  for i, entry in ipairs(entries) do heads[i] = entry:sub(1, HEAD) end
  redis.call('ZREM', INDEX, unpack(heads))
end

-- Queues entries: as ready, or as delayed until `due`.
local function add(entries, due)
  if #entries == 0 then return end
  local members = {}
  for i, entry in ipairs(entries) do members[2 * i - 1], members[2 * i] = due or scoreOf(entry), entry end
  redis.call('ZADD', due and DELAYED or READY, unpack(members))
  index(entries)
end

local function remove(key, entry)
  redis.call('ZREM', key, entry)
  unindex({ entry })
end
