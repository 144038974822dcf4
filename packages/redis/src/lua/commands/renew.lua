#!lua flags=allow-oom
-- Extends those of this handle's leases that have not ended.
-- Input: the milliseconds until they lapse (d), and their numbers (d each).
-- Reply: the numbers (d each) of those that have ended.
-- Needs: clock, keys, leases, request
local body = request.body
local leaseTime, firstNumberAt = struct.unpack('>d', body)

return request.runRepeatable(function()
  local deadline, width = math.ceil(clock.now + leaseTime), leases.NUMBER_BYTES
  local ended = {}
  for at = firstNumberAt, #body, width do
    local number = body:sub(at, at + width - 1)
    local id = request.handleId .. number
    local isChanged = redis.call('ZADD', keys.LEASES, 'XX', 'CH', deadline, id) == 1
    if not isChanged and not redis.call('ZSCORE', keys.LEASES, id) then ended[#ended + 1] = number end
  end
  return table.concat(ended)
end)
