#!lua flags=allow-oom
-- Removes some chosen failures, if they are still there, and may queue them again as new arrivals.
-- Input: whether to queue them (B: 1 or 0), and then their records of failures.lua (each sized).
-- Reply: how many records it got through (d), from the first, and how many of those it found (d).
-- Needs: entries, failures, keys, overdue, queue, request, rights
local body = request.body
local isRetry, firstRecordAt = struct.unpack('>B', body)
-- Each search walks the list, so the script stops once it has passed this many records.
local MOST_PASSED = 100000

return rights.refusal({ 'LPOS KEY x', 'LREM KEY 1 x' }) or request.runOnce(function()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not areLeasesDone then return end
  local found, done, passed, at = {}, 0, 0, firstRecordAt
  while at <= #body and passed < MOST_PASSED do
    local record
    record, at = struct.unpack('>I4c0', body, at)
    local place = redis.call('LPOS', keys.FAILURES, record)
    if place then
      redis.call('LREM', keys.FAILURES, 1, record)
      found[#found + 1] = isRetry == 1 and entries.arrive(entries.payloadOf(failures.entryOf(record)))
    end
    done, passed = done + 1, passed + (place or redis.call('LLEN', keys.FAILURES))
  end
  if isRetry == 1 then queue.add(found, overdue.behind(areDelaysDone)) end
  return struct.pack('>dd', done, #found)
end)
