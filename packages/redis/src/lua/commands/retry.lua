#!lua flags=allow-oom
-- Queues one batch of the oldest failures again, as new arrivals.
-- Input: the most that are wanted (d).
-- Reply: how many it queued (d), and how many failures are left (d).
-- Needs: entries, failures, keys, overdue, queue, request
local most = struct.unpack('>d', request.body)

return request.runOnce(function()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not areLeasesDone then return end
  local retried = failures.read(0, most)
  if #retried > 0 then redis.call('LPOP', keys.FAILURES, #retried) end
  for i, record in ipairs(retried) do retried[i] = entries.arrive(entries.payloadOf(failures.entryOf(record))) end
  queue.add(retried, overdue.behind(areDelaysDone))
  return struct.pack('>dd', #retried, redis.call('LLEN', keys.FAILURES))
end)
