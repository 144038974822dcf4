#!lua flags=allow-oom
-- Extends those of this handle's leases that have not ended.
-- Input: the milliseconds until they lapse (d), and their numbers (d each).
-- Reply: empty.
-- Needs: clock, keys, leases, request
local body = request.body
local leaseTime, firstNumberAt = struct.unpack('>d', body)

return request.runRepeatable(function()
  local deadline, width = math.ceil(clock.now + leaseTime), leases.NUMBER_BYTES
  for at = firstNumberAt, #body, width do
    redis.call('ZADD', keys.LEASES, 'XX', deadline, request.handleId .. body:sub(at, at + width - 1))
  end
  return ''
end)
