-- What time does to a queue: leases lapse, and delayed entries fall due. The server has no timer, so most commands first
-- move one batch of each kind. Only those that need the whole order wait for a backlog of delayed entries.
-- Needs: attempts, batches, clock, entries, failures, keys, leases, meta, queue, wire
local overdue = {}

do
  -- Formatted once, since Redis is slow to print a number.
  local cutoff = string.format('%d', clock.now)

  local function readOverdue(key, first, count)
    return redis.call('ZRANGE', key, '-inf', cutoff, 'BYSCORE', 'LIMIT', first == 0 and '0' or first, string.format('%d', count))
  end

  -- An entry whose lease lapsed goes back to its old place, or to the failures once it has had maxDeliveries.
  local function moveLapsed(ready)
    local lapsed, bytes = readOverdue(keys.LEASES, 0, wire.BATCH), 0
    for _, id in ipairs(lapsed) do
      if bytes >= wire.BATCH_BYTES then return false end
      local entry, maxDeliveries = leases.release(id)
      if maxDeliveries == wire.UNCOUNTED then
        ready[#ready + 1] = entry
      elseif entry then
        local counted, deliveries = entries.countDelivery(entry)
        if deliveries < maxDeliveries then ready[#ready + 1] = counted else failures.add(counted, failures.LAPSED) end
      end
      bytes = bytes + #(entry or '')
    end
    return #lapsed < wire.BATCH
  end

  -- An entry that fell due is a new arrival. If it is a retry, it keeps both its counts.
  local function moveDue(ready)
    local due, isAll = batches.read(wire.BATCH, function(first, count) return readOverdue(keys.DELAYED, first, count) end)
    for _, entry in ipairs(due) do
      queue.remove(keys.DELAYED, entry)
      local arrived = entries.arrive(entries.payloadOf(entry), entries.deliveriesOf(entry))
      if meta.hasRetries then attempts.set(arrived, attempts.remove(entry)) end
      ready[#ready + 1] = arrived
    end
    return isAll
  end

  -- Moves one batch of each kind. Returns whether that was all the lapsed leases, and whether it was all the due entries.
  function overdue.catchUp()
    local ready = {}
    local areLeasesDone, areDelaysDone = moveLapsed(ready), moveDue(ready)
    queue.add(ready)
    return areLeasesDone, areDelaysDone
  end

  -- Catches up, and returns whether the first ready entries are those that must leave first. With no priorities, an
  -- entry that is due comes after all that are ready.
  function overdue.findFirst()
    local areLeasesDone, areDelaysDone = overdue.catchUp()
    return areLeasesDone and (areDelaysDone or meta.kind == 'RedisQueue')
  end

  -- While due entries are left, a new arrival is stored as due now, and so stays behind them. Returns that time, if so.
  function overdue.behind(areDelaysDone)
    return not areDelaysDone and cutoff or nil
  end
end
