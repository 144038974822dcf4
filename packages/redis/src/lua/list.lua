-- Returns one page of entries: the ready ones, then the delayed ones. The body and the result start with a cursor:
-- a key (1, 2, or 3 at the end), and the score and arrival of the last entry. It holds even if that entry has left.
local part, score, arrival = struct.unpack('>ddd', body)

local function rankAfterCursor(key)
  -- Redis gives the rank only of a member, so one stands in for a moment. It is shorter than any entry.
  local marker = struct.pack('>I6', arrival + 1)
  redis.call('ZADD', key, score, marker)
  local rank = redis.call('ZRANK', key, marker)
  redis.call('ZREM', key, marker)
  return rank
end

return step(function()
  if not catchUp() then return end
  local page, room = {}, batchSize()
  while part < 3 and room > 0 do
    local key = part == 1 and READY or DELAYED
    local first = rankAfterCursor(key)
    local entries = redis.call('ZRANGE', key, first, first + room - 1)
    for _, entry in ipairs(entries) do page[#page + 1] = struct.pack('>I4', #entry) .. entry end
    room = room - #entries
    if room > 0 then
      part, score, arrival = part + 1, -math.huge, 0
    else
      score, arrival = tonumber(redis.call('ZSCORE', key, entries[#entries])), struct.unpack('>I6', entries[#entries])
    end
  end
  return struct.pack('>ddd', part, score, arrival) .. table.concat(page)
end, true)
