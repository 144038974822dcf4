#!lua flags=allow-oom
-- Counts the entries in each state.
-- Input: empty.
-- Reply: how many are ready, delayed, leased and failed (d each).
-- Needs: clock, keys, overdue, request, rights
return rights.refusal({ 'ZCOUNT KEY 0 0' }) or request.runRepeatable(function()
  if not overdue.catchUp() then return end
  local due = redis.call('ZCOUNT', keys.DELAYED, '-inf', math.floor(clock.now))
  local ready, delayed = redis.call('ZCARD', keys.READY) + due, redis.call('ZCARD', keys.DELAYED) - due
  return struct.pack('>dddd', ready, delayed, redis.call('ZCARD', keys.LEASES), redis.call('LLEN', keys.FAILURES))
end)
