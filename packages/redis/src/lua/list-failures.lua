-- Returns one page of failures. The body has the place of the first, and the most that are wanted.
local first, most = struct.unpack('>dd', body)

return step(function()
  if not catchUp() then return end
  local page = redis.call('LRANGE', FAILURES, first, first + math.min(most, batchSize()) - 1)
  for i, failure in ipairs(page) do page[i] = struct.pack('>I4', #failure) .. failure end
  return struct.pack('>d', redis.call('LLEN', FAILURES)) .. table.concat(page)
end, true)
