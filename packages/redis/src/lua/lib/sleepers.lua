-- Wakes about one idle consumer for each ready item.
--
-- A sleeper is a handle that waits for an item of an open queue. It reads NOTIFICATIONS in the consumer group GROUP, so
-- the server gives each notification to one sleeper that is connected. SLEEPERS has each sleeper's id, by the time at
-- which it will look by itself. `meta.woken` counts the notifications whose reader has not come back yet, and is nil
-- while there is no sleeper.
--
-- After every script, as many are on their way as there are ready items. So a woken handle that is full or paused passes
-- its turn on merely by coming back. If it dies instead, another finds the item when it looks by itself:
--
--   a sleeper is     and looks                                  how many
--   a lookout        within LOOK_TIME                           up to LOOKOUTS; one is woken if under FEWEST_LOOKOUTS are left
--   a timekeeper     when the next delay or lease ends          up to TIMEKEEPERS; one is woken if none is left
--   otherwise idle   at a random time, up to LONGEST_LOOK_TIME  the rest
-- Needs: clock, keys, meta, notifications, rights, wire
local sleepers = {
  FEWEST_LOOKOUTS = 2,
  TIMEKEEPERS = 2,
  -- A sleeper that is this many milliseconds late is dead, or will look as soon as it can.
  LATE = 1000,
  -- Scores are cut to whole milliseconds, and adding this first keeps a whole time from being cut to the one before.
  ROUNDING = 0.5,
  -- The first error of a function below, if any, which the reply passes on.
  trouble = '',
}

-- Calls a function below, and returns its result. The command has been done by then, and Redis would not undo it, so an
-- error must not fail it. Sleepers also look by themselves, so it only delays them.
function sleepers.try(action, ...)
  local isDone, result = pcall(action, ...)
  if isDone then return result end
  if sleepers.trouble == '' then sleepers.trouble = tostring(type(result) == 'table' and result.err or result) end
end

-- Counts the sleepers that will look from `first` to `last`.
function sleepers.lookingIn(first, last)
  return redis.call('ZCOUNT', keys.SLEEPERS, string.format('%d', first), string.format('%d', last))
end

-- The handle is awake. It says whether a notification woke it.
function sleepers.remove(handleId, wasWoken)
  redis.call('ZREM', keys.SLEEPERS, handleId)
  if wasWoken then meta.woken = math.max(0, meta.woken - 1) end
end

-- Makes the handle a sleeper, while no item is ready, and returns the milliseconds until it must look. It returns
-- nothing if the user's ACL does not allow that.
function sleepers.add(handleId, nextChange)
  local needed = { 'XREADGROUP GROUP g c STREAMS KEY >', 'XGROUP SETID KEY g $', 'ZCOUNT KEY 0 0', 'ZREMRANGEBYSCORE KEY 0 0' }
  if not meta.woken and rights.refusal(needed) then return end
  -- Any notification that is unread has come too late, so this skips it.
  if redis.pcall('XGROUP', 'SETID', keys.NOTIFICATIONS, wire.GROUP, '$').err then
    redis.call('XGROUP', 'CREATE', keys.NOTIFICATIONS, wire.GROUP, '$', 'MKSTREAM')
  end
  local now = clock.now
  local lookAt, changeAt = now + wire.LOOK_TIME, now + nextChange + sleepers.ROUNDING
  if sleepers.lookingIn(now, lookAt) >= wire.LOOKOUTS then
    -- The microseconds of the clock serve as a random fraction.
    lookAt = lookAt + now % 1 * (wire.LONGEST_LOOK_TIME - wire.LOOK_TIME)
  end
  if changeAt < lookAt and sleepers.lookingIn(changeAt, changeAt) < sleepers.TIMEKEEPERS then lookAt = changeAt end
  redis.call('ZADD', keys.SLEEPERS, string.format('%d', lookAt), handleId)
  meta.woken = 0
  return lookAt - now
end

-- Whether a sleeper must be woken to take up a duty, while no item is ready.
function sleepers.isDutyVacant(count)
  local now, nextChange = clock.now, notifications.nextChange()
  if sleepers.lookingIn(0, now + wire.LOOK_TIME) < math.min(count, sleepers.FEWEST_LOOKOUTS) then return true end
  return nextChange < wire.LOOK_TIME and sleepers.lookingIn(now, now + nextChange + sleepers.ROUNDING) == 0
end

-- Once the queue is closed, every consumer must hear of its end. Deleting the group ends all reads in it.
function sleepers.wakeAll()
  redis.call('UNLINK', keys.SLEEPERS)
  redis.call('XGROUP', 'DESTROY', keys.NOTIFICATIONS, wire.GROUP)
end

-- Sends the notifications that `ready` items call for.
function sleepers.wake(ready)
  redis.call('ZREMRANGEBYSCORE', keys.SLEEPERS, '-inf', string.format('%d', clock.now - sleepers.LATE))
  local count = redis.call('ZCARD', keys.SLEEPERS)
  if count == 0 or meta.ending ~= '' then
    meta.woken = nil
    if count > 0 then sleepers.wakeAll() end
    return
  end
  local wanted = math.min(ready, count, wire.BATCH)
  if ready == 0 then
    meta.wants = bit.bor(meta.wants, wire.ITEM, wire.DRAINED)
    if sleepers.isDutyVacant(count) then wanted = 1 end
  end
  while meta.woken < wanted do notifications.send() end
end
