-- Extends those of this handle's leases that have not ended. The body has the time, and then their numbers.
return step(function()
  local deadline = math.ceil(now + struct.unpack('>d', body))
  for at = 9, #body, 8 do redis.call('ZADD', LEASES, 'XX', deadline, handle .. body:sub(at, at + 7)) end
  return ''
end, true)
