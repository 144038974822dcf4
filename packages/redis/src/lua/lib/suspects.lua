-- Chooses the entries that a handle takes. A suspect is an entry whose lease has lapsed before, perhaps through another
-- job's fault. It runs alone in its handle, so that another lapse is its own. One that has since thrown and been retried
-- is cleared, unless it is on its last delivery. work/isolation.ts is the client's side.
--
--   the handle is   and meets a suspect                        which it
--   impatient       that is not on its last delivery           takes in company
--   resting         on its last delivery                       passes over, unless it has nothing else to do
--   without jobs                                               takes alone, and becomes the isolator
--   busy            while no other handle is the isolator      waits for, as the isolator
--   busy            while another is                           passes over
--
-- So only one busy handle at a time stops taking work. The field `isolator` of META has its id (c8) and the time (d) at
-- which another may replace it.
-- Needs: attempts, clock, entries, keys, queue, wire
local suspects = {
  -- Whether the script has come to any.
  wereMet = false,
}

function suspects.isSuspect(entry, limit)
  local deliveries = entries.deliveriesOf(entry)
  if deliveries == 0 or limit == wire.UNCOUNTED then return false end
  if deliveries + 1 < limit and select(2, attempts.of(entry)) == deliveries then return false end
  suspects.wereMet = true
  return true
end

function suspects.isAnotherIsolating(handleId)
  local isolator = redis.call('HGET', keys.META, 'isolator')
  if not isolator then return false end
  local id, expiry = struct.unpack('>c8d', isolator)
  return id ~= handleId and expiry > clock.now
end

function suspects.setIsolator(handleId)
  redis.call('HSET', keys.META, 'isolator', struct.pack('>c8d', handleId, clock.now + wire.ISOLATOR_TIME))
end

-- Goes through `first` by the table above. Returns the chosen entries, ALONE or HELD_BACK if it stopped at a suspect,
-- and the first suspect that it passed over.
function suspects.chooseAmong(first, handle)
  local chosen, isBusy, passed = {}, handle.isBusy, nil
  for _, entry in ipairs(first) do
    local limit = handle.limitAt(#chosen)
    if not suspects.isSuspect(entry, limit) or (handle.isImpatient and entries.deliveriesOf(entry) + 1 < limit) then
      chosen[#chosen + 1], isBusy = entry, isBusy or limit ~= wire.UNCOUNTED
      if #chosen == handle.wanted then break end
    elseif handle.isResting or (isBusy and (passed or suspects.isAnotherIsolating(handle.id))) then
      passed = passed or entry
    elseif isBusy then
      return chosen, wire.HELD_BACK, passed
    else
      chosen[#chosen + 1] = entry
      return chosen, wire.ALONE, passed
    end
  end
  return chosen, nil, passed
end

-- Takes entries out of READY for `handle`, and returns them and the remarks for its reply. It looks past at most one
-- batch of suspects. `handle` has: id, wanted, limitAt(position), isBusy, isImpatient and isResting.
function suspects.take(handle)
  local chosen, stop, passed
  local most = handle.wanted
  repeat
    local first = queue.first(most)
    chosen, stop, passed = suspects.chooseAmong(first, handle)
    local isAll = #first < most or most == wire.BATCH
    most = math.min(4 * most, wire.BATCH)
  until stop or not passed or #chosen == handle.wanted or isAll

  if passed and #chosen == 0 and not handle.isBusy then chosen, stop = { passed }, wire.ALONE end
  if stop then suspects.setIsolator(handle.id) end
  if passed then
    for _, entry in ipairs(chosen) do queue.remove(keys.READY, entry) end
    if #chosen == 0 then stop = wire.HELD_BACK end
  elseif #chosen > 0 then
    queue.removeFirst(chosen)
  end
  return chosen, (stop or 0) + (suspects.wereMet and wire.MET_SUSPECT or 0)
end
