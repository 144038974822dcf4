#!lua flags=allow-oom
-- Removes some chosen failures, if they are still there, and may queue them again as new arrivals.
-- Input: whether to queue them (B: 1 or 0), and then for each the position where it is thought to be, from 0 (d), and its
--   record of failures.lua (sized).
-- Reply: how many records it got through (d), from the first, and how many of those it found (d).
-- Needs: entries, failures, keys, overdue, queue, request, rights
local body = request.body
local isRetry, firstRecordAt = struct.unpack('>B', body)
-- A search walks the list, so the script stops once it has passed this many records.
local MOST_PASSED = 100000
-- Going to a position skips whole blocks of the list, and costs about as much as passing this share of the records.
local COST_OF_SEEK = 1 / 256
-- No record is empty. Each removal would walk the list, so records are replaced by this, and removed in one walk.
local REMOVED = ''
local mayMark = not rights.refusal({ 'LSET KEY 0 x' })

-- Returns the position of a record, if it is there, and what finding it cost.
local function find(record, guess)
  if guess >= 0 and redis.call('LRANGE', keys.FAILURES, guess, guess)[1] == record then return guess, guess * COST_OF_SEEK end
  local position = redis.call('LPOS', keys.FAILURES, record)
  return position, position or redis.call('LLEN', keys.FAILURES)
end

-- Returns what it cost.
local function remove(record, position)
  if mayMark then
    redis.call('LSET', keys.FAILURES, position, REMOVED)
    return 0
  end
  redis.call('LREM', keys.FAILURES, 1, record)
  return position
end

return rights.refusal({ 'LPOS KEY x', 'LREM KEY 1 x' }) or request.runOnce(function()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not areLeasesDone then return end
  -- If others have removed older failures, the rest have all moved by the same `shift`.
  local found, done, passed, shift, at = {}, 0, 0, 0, firstRecordAt
  while at <= #body and passed < MOST_PASSED do
    local expected, record
    expected, record, at = struct.unpack('>dI4c0', body, at)
    local position, cost = find(record, expected - shift)
    if position then
      cost, shift = cost + remove(record, position), expected - position
      found[#found + 1] = isRetry == 1 and entries.arrive(entries.payloadOf(failures.entryOf(record)))
    end
    done, passed = done + 1, passed + cost
  end
  if mayMark and #found > 0 then redis.call('LREM', keys.FAILURES, #found, REMOVED) end
  if isRetry == 1 then queue.add(found, overdue.behind(areDelaysDone)) end
  return struct.pack('>dd', done, #found)
end)
