-- The frame of every step. A handle numbers its steps, and sends the next only after the reply to the last.
local queueId, handle, serial, expiry, wants = struct.unpack('>c16c8ddd', ARGV[1])
local body = ARGV[2]
local DONE, BEHIND, EXPIRED = 0, 1, 2

local function reply(status, rest)
  return struct.pack('>dd', status, now) .. (rest or '')
end

local function load()
  local fields =
    redis.call('HMGET', META, 'id', 'order', 'maxSize', 'ending', 'arrivals', 'largest', 'rings', 'wants', 'indexed')
  queue.id, queue.sign = fields[1], fields[2] == 'max' and -1 or 1
  queue.maxSize, queue.ending = tonumber(fields[3]) or math.huge, fields[4] or ''
  queue.arrivals, queue.largest = tonumber(fields[5]), tonumber(fields[6])
  queue.rings, queue.wants, queue.indexed = tonumber(fields[7]), tonumber(fields[8]), fields[9]
end

-- Wakes whom it should, saves the counters, and returns the state that every reply starts with.
local function save()
  local holds, size = conditions()
  ringOrListen(holds, wants)
  if bit.band(holds, IDLE) ~= 0 and redis.call('EXISTS', FAILURES) == 0 then queue.largest = 0 end
  redis.call('HSET', META, 'arrivals', queue.arrivals, 'largest', queue.largest, 'rings', queue.rings, 'wants', queue.wants)
  local mustWait = wants ~= 0 and bit.band(wants, holds) == 0
  return struct.pack('>ddddI4', holds, queue.rings, size, mustWait and nextChange() or 0, #queue.ending) .. queue.ending
end

-- `run` returns its result, or nothing if it must first catch up. A step that is sent twice runs once: the second
-- time, its receipt answers. `again` may add to that answer what was too large to keep, which `run` returns second.
-- A step whose `again` is `true` leaves no receipt, as it does no harm to run it twice.
local function step(run, again)
  local refusal = checkKeys()
  if refusal then return refusal end
  load()
  if queue.id ~= queueId then return redis.error_reply('GONE queue') end

  local receipt = redis.call('HGET', RECEIPTS, handle)
  local last = receipt and struct.unpack('>d', receipt) or 0
  if serial == last then return reply(DONE, receipt:sub(17) .. (again and again() or '')) end
  -- A client may send a command long after its caller was told that it failed.
  if serial < last or now > expiry then return reply(EXPIRED) end

  local result, bulk = run()
  local state = save()
  if not result then return reply(BEHIND) end
  if again ~= true then redis.call('HSET', RECEIPTS, handle, struct.pack('>dd', serial, expiry) .. state .. result) end
  return reply(DONE, state .. result .. (bulk or ''))
end
