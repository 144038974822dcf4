#!lua flags=allow-oom
-- Deletes the queued entries, or the failures. UNLINK frees the memory in the background.
-- Input: ALL_ITEMS or ALL_FAILURES.
-- Reply: empty.
-- Needs: keys, overdue, request, wire
return request.runOnce(function()
  if not overdue.catchUp() then return end
  if request.body == wire.ALL_FAILURES then
    redis.call('UNLINK', keys.FAILURES)
  else
    redis.call('UNLINK', keys.READY, keys.DELAYED, keys.INDEX)
  end
  return ''
end)
