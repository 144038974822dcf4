-- Walks the queue over several scripts: the ready entries in the order they would leave, and then the delayed ones.
-- A cursor is the part that it is in (d), and the score (d) and arrival (d) of the last entry that it passed. It holds
-- even if that entry has left.
-- Needs: entries, keys, wire
local cursors = { START = struct.pack('>ddd', wire.IN_READY, -math.huge, 0) }

-- Returns up to `room` entries after `cursor`, and the cursor after them.
function cursors.walk(cursor, room)
  local part, score, arrival = struct.unpack('>ddd', cursor)
  local page = {}
  while part < wire.AT_END and #page < room do
    -- Redis gives the rank only of a member, so a marker stands in for a moment. Being a prefix of an entry with the
    -- next arrival, it sorts just before that.
    local key, marker = part == wire.IN_READY and keys.READY or keys.DELAYED, struct.pack('>I6', arrival + 1)
    redis.call('ZADD', key, score, marker)
    local first = redis.call('ZRANK', key, marker)
    redis.call('ZREM', key, marker)
    for _, entry in ipairs(redis.call('ZRANGE', key, first, first + room - #page - 1)) do page[#page + 1] = entry end
    if #page < room then
      part, score, arrival = part + 1, -math.huge, 0
    else
      score, arrival = tonumber(redis.call('ZSCORE', key, page[room])), entries.arrivalOf(page[room])
    end
  end
  return page, struct.pack('>ddd', part, score, arrival)
end

function cursors.isAtEnd(cursor)
  return struct.unpack('>d', cursor) == wire.AT_END
end
