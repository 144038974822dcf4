#!lua flags=allow-oom
-- Reads one page of failures.
-- Input: the place of the first, from 0 (d), and the most that are wanted (d).
-- Reply: the number of all failures (d), and the records of failures.lua (each sized).
-- Needs: failures, keys, overdue, request, wire
local first, most = struct.unpack('>dd', request.body)

return request.runRepeatable(function()
  if not overdue.catchUp() then return end
  local page = failures.read(first, most)
  for i, record in ipairs(page) do page[i] = wire.sized(record) end
  return struct.pack('>d', redis.call('LLEN', keys.FAILURES)) .. table.concat(page)
end)
