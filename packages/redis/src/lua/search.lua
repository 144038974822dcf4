-- Walking the queue, and finding an item in it.

-- Returns up to `room` entries, the ready ones before the delayed, and the cursor after them. A cursor is a part (1, 2,
-- or 3 at the end), and the score and arrival of the last entry. It holds even if that entry has left.
local START = struct.pack('>ddd', 1, -math.huge, 0)
local function walk(cursor, room)
  local part, score, arrival = struct.unpack('>ddd', cursor)
  local page = {}
  while part < 3 and #page < room do
    -- Redis gives the rank only of a member, so one stands in for a moment. It is shorter than any entry.
    local key, marker = part == 1 and READY or DELAYED, struct.pack('>I6', arrival + 1)
    redis.call('ZADD', key, score, marker)
    local first = redis.call('ZRANK', key, marker)
    redis.call('ZREM', key, marker)
    for _, entry in ipairs(redis.call('ZRANGE', key, first, first + room - #page - 1)) do page[#page + 1] = entry end
    if #page < room then
      part, score, arrival = part + 1, -math.huge, 0
    else
      score, arrival = tonumber(redis.call('ZSCORE', key, page[room])), struct.unpack('>I6', page[room])
    end
  end
  return page, struct.pack('>ddd', part, score, arrival)
end

local function isAtEnd(cursor)
  return cursor and struct.unpack('>d', cursor) == 3
end

-- A queue has no index until an item is looked for. This indexes one more batch, and returns whether that was all.
local function buildIndex()
  if isAtEnd(queue.indexed) then return true end
  local entries
  entries, queue.indexed = walk(queue.indexed or START, batchSize())
  index(entries)
  redis.call('HSET', META, 'indexed', queue.indexed)
  return isAtEnd(queue.indexed)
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
