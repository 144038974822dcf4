-- What time does to a queue: leases lapse, and delayed entries fall due.

-- Ends a lease, and returns its entry and the most deliveries allowed. It returns nothing if the lease had ended.
local function endLease(id)
  local record = redis.call('HGET', LEASED, id)
  redis.call('ZREM', LEASES, id)
  if not record then return end
  redis.call('HDEL', LEASED, id)
  return record:sub(3), (struct.unpack('>I2', record))
end

local function countDelivery(entry)
  local deliveries = struct.unpack('>I2', entry, 7) + 1
  return entry:sub(1, 6) .. struct.pack('>I2', deliveries) .. entry:sub(9), deliveries
end

local function addFailure(entry, errorText)
  redis.call('RPUSH', FAILURES, struct.pack('>I4', #entry) .. entry .. errorText)
end

-- Moves one batch of what is overdue, and returns whether that was all of it.
local function catchUp()
  local most, cutoff = batchSize(), math.floor(now)
  local lapsed = redis.call('ZRANGE', LEASES, '-inf', cutoff, 'BYSCORE', 'LIMIT', 0, most)
  local due = redis.call('ZRANGE', DELAYED, '-inf', cutoff, 'BYSCORE', 'LIMIT', 0, most)
  local ready = {}
  for _, id in ipairs(lapsed) do
    local entry, allowed = endLease(id)
    -- A limit of 0 marks an entry that was on its way to `dequeue`, which is no delivery.
    if allowed == 0 then
      ready[#ready + 1] = entry
    elseif entry then
      local counted, deliveries = countDelivery(entry)
      if deliveries < allowed then ready[#ready + 1] = counted else addFailure(counted, '') end
    end
  end
  for _, entry in ipairs(due) do
    remove(DELAYED, entry)
    ready[#ready + 1] = arrive(entry:sub(9))
  end
  add(ready)
  return #lapsed < most and #due < most
end
