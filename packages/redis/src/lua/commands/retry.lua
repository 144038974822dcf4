-- Queues one batch of the oldest failures again, as new arrivals.
-- Input: the most that are wanted (d).
-- Reply: how many it queued (d), and how many failures are left (d).
-- Needs: entries, failures, keys, meta, overdue, queue, request
local most = struct.unpack('>d', request.body)

return request.runOnce(function()
  if not overdue.catchUp() then return end
  local retried = {}
  for i, record in ipairs(redis.call('LPOP', keys.FAILURES, math.min(most, meta.batchSize())) or {}) do
    retried[i] = entries.arrive(entries.payloadOf(failures.entryOf(record)))
  end
  queue.add(retried)
  return struct.pack('>dd', #retried, redis.call('LLEN', keys.FAILURES))
end)
