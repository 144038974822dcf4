-- Empties the queue, or its failures if the body says so. UNLINK frees the memory in the background.
return step(function()
  if not catchUp() then return end
  if body == 'failures' then redis.call('UNLINK', FAILURES) else redis.call('UNLINK', READY, DELAYED, INDEX) end
  return ''
end)
