-- What every command but `open` shares. A handle numbers its requests, and sends one only after the reply to the last.
--
-- Input: ARGV[1] is the header, and ARGV[2] the body, which each command describes.
--   queueId        c16    the id of the queue that the handle opened
--   handleId       c8
--   serial         d      the request's number, from 1. It stays the same when the request is sent again.
--   expiry         d      the server's time after which it must not run, since its caller may have given up
--   wants          d      the conditions that the handle will wait for if none of them holds afterwards, or 0
--
-- Reply: an error whose first word is in refusals.ts, or
--   status         d      DONE, BEHIND or EXPIRED. Only DONE has the fields after `now`.
--   now            d      the server's time
--   holds          d      the conditions that hold, and any remarks
--   notifications  d      how many have been sent
--   size           d      the number of queued entries
--   nextChange     d      if the handle must wait, the milliseconds until it should look again; otherwise 0
--   ending         sized  as in meta.lua
--   trouble        sized  empty, or why sleepers.lua could not do its work
--   result                the rest, which each command describes
--
-- Needs: attempts, clock, keys, meta, notifications, receipts, sleepers, wire
local request = {
  body = ARGV[2],
  -- `exchange` sets these: whether the handle may become a sleeper, and the remarks to add to the conditions.
  maySleep = false,
  remarks = 0,
}
request.queueId, request.handleId, request.serial, request.expiry, request.wants = struct.unpack('>c16c8ddd', ARGV[1])

function request.reply(status, rest)
  return struct.pack('>dd', status, clock.now) .. (rest or '')
end

-- Packs the fields from `holds` to `trouble`.
function request.state(holds, notificationCount, size, nextChange, ending)
  return struct.pack('>dddd', holds, notificationCount, size, nextChange) .. wire.sized(ending) .. wire.sized(sleepers.trouble)
end

do
  -- Wakes whom it should, saves the counters, and returns the state.
  local function finish()
    local holds, size, ready = notifications.conditions()
    notifications.notify(holds)
    local nextChange, lookTime = 0, nil
    if request.wants ~= 0 and bit.band(request.wants, holds) == 0 then
      meta.wants, nextChange = bit.bor(meta.wants, request.wants), notifications.nextChange()
      if request.maySleep and meta.ending == '' then lookTime = sleepers.try(sleepers.add, request.handleId, nextChange) end
    end
    if lookTime then
      request.remarks, nextChange = request.remarks + wire.SLEEPS, lookTime
    elseif meta.woken then
      sleepers.try(sleepers.wake, ready)
    end
    if bit.band(holds, wire.IDLE) ~= 0 then
      attempts.removeAll()
      if redis.call('EXISTS', keys.FAILURES) == 0 then meta.largest = 0 end
    end
    meta.save()
    return request.state(holds + request.remarks, meta.notifications, size, nextChange, meta.ending)
  end

  local function serve(run, keepsReceipt, readBulk)
    local refusal = meta.load()
    if refusal then return refusal end
    if meta.id ~= request.queueId then return redis.error_reply('GONE queue') end

    local lastSerial, lastAnswer = receipts.read(request.handleId)
    if request.serial == lastSerial then return request.reply(wire.DONE, lastAnswer .. (readBulk and readBulk() or '')) end
    -- A client may send a command long after its caller was told that it failed.
    if request.serial < lastSerial or clock.now > request.expiry then return request.reply(wire.EXPIRED) end

    local result, bulk = run()
    local state = finish()
    if not result then return request.reply(wire.BEHIND) end
    if keepsReceipt then receipts.write(request.handleId, request.serial, request.expiry, state .. result) end
    return request.reply(wire.DONE, state .. result .. (bulk or ''))
  end

  -- Runs a command that must not run twice, and returns the reply. `run` returns its result, or nothing for BEHIND.
  -- If the request comes again, its receipt answers. A part of the result that is too large for a receipt is the bulk:
  -- `run` returns it second, and `readBulk` finds it again.
  function request.runOnce(run, readBulk)
    return serve(run, true, readBulk)
  end

  -- The same for a command that does no harm if it runs twice, and so leaves no receipt.
  function request.runRepeatable(run)
    return serve(run, false)
  end
end
