-- Queues one batch of failures again, up to the number in the body. The result has how many, and how many are left.
return step(function()
  if not catchUp() then return end
  local entries = redis.call('LPOP', FAILURES, math.min(struct.unpack('>d', body), batchSize())) or {}
  for i, failure in ipairs(entries) do entries[i] = arrive(struct.unpack('>I4c0', failure):sub(9)) end
  add(entries)
  return struct.pack('>dd', #entries, redis.call('LLEN', FAILURES))
end)
