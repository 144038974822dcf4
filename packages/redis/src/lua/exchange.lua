-- Ends some of this handle's leases, and then takes new ones. A lease's id is the handle's id and a number that the
-- handle uses once, so a late word about one lease cannot touch another.
local leaseTime, finished, limits, at = struct.unpack('>dI4c0I4c0', body)
local deadline = string.format('%d', math.ceil(now + leaseTime))
local GIVE_BACK, FAIL = 1, 2 -- and 0, for an entry that is handed over

local function leaseId(place)
  return struct.pack('>c8d', handle, serial * 512 + place)
end

local function acknowledge()
  if finished == '' then return end
  local ids = {}
  for i = 1, #finished / 8 do ids[i] = handle .. finished:sub(8 * i - 7, 8 * i) end
  redis.call('ZREM', LEASES, unpack(ids))
  redis.call('HDEL', LEASED, unpack(ids))
end

-- The rest of the body has the leases that end in another way. The result says of each whether it was still held.
local function settle()
  local held = {}
  while at <= #body do
    local number, verdict, errorText
    number, verdict, errorText, at = struct.unpack('>c8BI4c0', body, at)
    local entry = endLease(handle .. number)
    if entry and verdict == GIVE_BACK then add({ entry }) end
    if entry and verdict == FAIL then addFailure(countDelivery(entry), errorText) end
    held[#held + 1] = entry and 'y' or 'n'
  end
  return table.concat(held)
end

-- `limits` has two bytes for each entry that is wanted: the most deliveries allowed.
local function take()
  if limits == '' then return '' end
  queue.isBehind = not catchUp()
  local last = math.min(#limits / 2, batchSize()) - 1
  local entries = queue.isBehind and {} or redis.call('ZRANGE', READY, 0, last)
  if #entries == 0 then return '' end
  -- ZPOPMIN would print every score.
  redis.call('ZREMRANGEBYRANK', READY, 0, last)
  local deadlines, records, page = {}, {}, {}
  for i, entry in ipairs(entries) do
    local id = leaseId(i - 1)
    deadlines[2 * i - 1], deadlines[2 * i] = deadline, id
    records[2 * i - 1], records[2 * i] = id, limits:sub(2 * i - 1, 2 * i) .. entry
    page[2 * i - 1], page[2 * i] = struct.pack('>I2I4', i - 1, #entry), entry
  end
  unindex(entries)
  redis.call('ZADD', LEASES, unpack(deadlines))
  redis.call('HSET', LEASED, unpack(records))
  return table.concat(page)
end

-- The reply was lost: this returns the entries that the step took, unless their leases have lapsed since.
local function takeAgain()
  local entries = {}
  for place = 0, #limits / 2 - 1 do
    local record = redis.call('HGET', LEASED, leaseId(place))
    if record then
      redis.call('ZADD', LEASES, deadline, leaseId(place))
      entries[#entries + 1] = struct.pack('>I2I4', place, #record - 2) .. record:sub(3)
    end
  end
  return table.concat(entries)
end

return step(function()
  acknowledge()
  local held = settle()
  return held, take()
end, takeAgain)
