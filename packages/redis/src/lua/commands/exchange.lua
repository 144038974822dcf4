#!lua flags=allow-oom
-- Ends some of this handle's leases, and then takes new ones.
-- Input:
--   flags      B      ASKS, WOKEN, BUSY, IMPATIENT and RESTING
--   leaseTime  d      milliseconds until the new leases lapse
--   completed  sized  the numbers (d each) of leases whose jobs are done, and were never retried
--   limits     sized  for each entry that is wanted, its maxDeliveries or UNCOUNTED (I2)
--   then, for each lease that ends in another way: its number (d), its verdict (B), the delay of a RETRY (d), and the
--   error of a FAIL, in full and in brief (sized each). wire.lua lists the verdicts.
-- Reply: for each verdict, YES if the lease was still held, or NO. Then, for each entry that was taken: its position among
--   `limits`, from 0 (I2), how often it has been retried (d), and the entry (sized). Its lease number is
--   serial * LEASES_PER_REQUEST + position.
-- Needs: attempts, clock, entries, failures, keys, leases, meta, notifications, overdue, queue, request, sleepers, suspects, wire
local body, handleId = request.body, request.handleId
local flags, leaseTime, completed, limits, firstVerdictAt = struct.unpack('>BdI4c0I4c0', body)
local wanted = #limits / leases.LIMIT_BYTES
-- Formatted once, so that Redis need not print a float for each lease.
local deadline = string.format('%d', math.ceil(clock.now + leaseTime))

local function has(flag)
  return bit.band(flags, flag) ~= 0
end

local function newLeaseId(position)
  return struct.pack('>c8d', handleId, request.serial * wire.LEASES_PER_REQUEST + position)
end

local function endCompleted()
  if completed == '' then return end
  local ids, width = {}, leases.NUMBER_BYTES
  for at = 1, #completed, width do ids[#ids + 1] = handleId .. completed:sub(at, at + width - 1) end
  redis.call('ZREM', keys.LEASES, unpack(ids))
  redis.call('HDEL', keys.LEASED, unpack(ids))
end

-- Returns the brief text of an error if the server is full. It asks again whenever it has stored much since.
local isFull, bytesUntilAsking = false, 0
local function textToStore(full, brief)
  if not isFull and bytesUntilAsking <= 0 then isFull, bytesUntilAsking = failures.isServerFull(), 65536 end
  bytesUntilAsking = bytesUntilAsking - #full
  return isFull and brief or full
end

local function apply(verdict, entry, delay, full, brief)
  if verdict == wire.DROP then
    attempts.remove(entry)
  elseif verdict == wire.GIVE_BACK then
    queue.add({ entry })
  elseif verdict == wire.FAIL then
    failures.add(entries.countDelivery(entry), textToStore(full, brief))
  else
    attempts.set(entry, attempts.of(entry) + 1)
    queue.addDelayed(entry, delay)
  end
end

local function applyVerdicts()
  local held, at = {}, firstVerdictAt
  while at <= #body do
    local number, verdict, delay, full, brief
    number, verdict, delay, full, brief, at = struct.unpack('>c8BdI4c0I4c0', body, at)
    local entry = leases.release(handleId .. number)
    if entry then apply(verdict, entry, delay, full, brief) end
    held[#held + 1] = entry and wire.YES or wire.NO
  end
  return table.concat(held)
end

local function limitAt(position)
  return (struct.unpack('>I2', limits, leases.LIMIT_BYTES * position + 1))
end

-- Leases the entries to this handle, and returns them as the reply has them.
local function lease(taken)
  local deadlinesAndIds, idsAndRecords, reply, width = {}, {}, {}, leases.LIMIT_BYTES
  local retries = attempts.read(taken)
  for i, entry in ipairs(taken) do
    local position = i - 1
    local id, limit = newLeaseId(position), limits:sub(width * position + 1, width * i)
    deadlinesAndIds[2 * i - 1], deadlinesAndIds[2 * i] = deadline, id
    idsAndRecords[2 * i - 1], idsAndRecords[2 * i] = id, limit .. entry
    reply[2 * i - 1], reply[2 * i] = struct.pack('>I2dI4', position, (attempts.parse(retries[i])), #entry), entry
  end
  redis.call('ZADD', keys.LEASES, unpack(deadlinesAndIds))
  redis.call('HSET', keys.LEASED, unpack(idsAndRecords))
  return table.concat(reply)
end

-- While the queue is behind, it takes nothing, since an overdue entry may belong first.
local function take()
  notifications.isBehind = not overdue.findFirst()
  if notifications.isBehind then return '' end
  local taken
  taken, request.remarks = suspects.take({
    id = handleId,
    wanted = wanted,
    limitAt = limitAt,
    isBusy = has(wire.BUSY),
    isImpatient = has(wire.IMPATIENT),
    isResting = has(wire.RESTING),
  })
  if #taken == 0 then return '' end
  -- It asks again if it wants more.
  request.wants = 0
  return lease(taken)
end

-- The first reply was lost. This returns what `take` did, less the leases that have ended since, and renews the others.
local function readTaken()
  local reply = {}
  for position = 0, wanted - 1 do
    local entry = leases.read(newLeaseId(position))
    if entry then
      redis.call('ZADD', keys.LEASES, deadline, newLeaseId(position))
      reply[#reply + 1] = struct.pack('>I2d', position, (attempts.of(entry))) .. wire.sized(entry)
    end
  end
  return table.concat(reply)
end

return request.runOnce(function()
  if has(wire.ASKS) then
    request.maySleep = bit.band(request.wants, wire.ITEM) ~= 0
    if meta.woken then sleepers.try(sleepers.remove, handleId, has(wire.WOKEN)) end
  end
  endCompleted()
  local held = applyVerdicts()
  if wanted > 0 then return held, take() end
  -- A handle that only watches for an item must see those that are overdue.
  if request.wants ~= 0 then overdue.catchUp() end
  return held
end, readTaken)
