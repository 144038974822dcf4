-- Waking. A handle that must wait leaves the conditions that it wants in META, and reads BELL with XREAD BLOCK.
-- The step that makes one of them true rings, and every waiting handle then looks again.
local ITEM, ROOM, IDLE, DRAINED, FINISHED = 1, 2, 4, 8, 16

-- Returns the conditions that hold, and the size.
local function conditions()
  local ready, leased = redis.call('ZCARD', READY), redis.call('ZCARD', LEASES)
  local size, closed = ready + redis.call('ZCARD', DELAYED), queue.ending ~= ''
  local holds = (ready > 0 or queue.isBehind) and ITEM or 0
  if size < queue.maxSize or closed then holds = holds + ROOM end
  if size + leased == 0 then holds = holds + IDLE + (closed and FINISHED or 0) end
  if size == 0 and closed then holds = holds + DRAINED end
  return holds, size
end

local function ringOrListen(holds, wants)
  if bit.band(queue.wants, bit.bor(holds, queue.isDueSooner and ITEM or 0)) ~= 0 then
    queue.rings, queue.wants = queue.rings + 1, 0
    redis.call('XADD', BELL, 'MAXLEN', 1, '0-' .. queue.rings, 'ring', '')
  end
  if bit.band(wants, holds) == 0 then queue.wants = bit.bor(queue.wants, wants) end
end

-- Returns the milliseconds until time alone may change something.
local function nextChange()
  local function timeTo(key)
    return (tonumber(redis.call('ZRANGE', key, 0, 0, 'WITHSCORES')[2]) or math.huge) - now
  end
  -- Most leases are renewed in time, so they are worth a look once a second at most.
  return math.min(timeTo(DELAYED), math.max(timeTo(LEASES), 1000))
end
