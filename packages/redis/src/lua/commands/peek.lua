#!lua flags=allow-oom
-- Reads the entry that would leave next.
-- Input: empty.
-- Reply: the entry (sized), or empty if none is ready.
-- Needs: keys, overdue, request, wire
return request.runRepeatable(function()
  if not overdue.findFirst() then return end
  local entry = redis.call('ZRANGE', keys.READY, 0, 0)[1]
  return entry and wire.sized(entry) or ''
end)
