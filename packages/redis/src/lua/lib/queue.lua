-- Adds entries to READY or DELAYED and removes them, and keeps the index up to date.
-- Needs: entries, index, keys
local queue = {}

-- Queues a list of entries: as ready, or as delayed if the time `due` is given.
function queue.add(list, due)
  if #list == 0 then return end
  local scoresAndEntries = {}
  for i, entry in ipairs(list) do
    scoresAndEntries[2 * i - 1], scoresAndEntries[2 * i] = due or entries.scoreOf(entry), entry
  end
  redis.call('ZADD', due and keys.DELAYED or keys.READY, unpack(scoresAndEntries))
  index.add(list)
end

function queue.remove(key, entry)
  redis.call('ZREM', key, entry)
  index.remove({ entry })
end

-- Removes and returns the first `count` ready entries, or all if there are fewer.
function queue.take(count)
  local list = redis.call('ZRANGE', keys.READY, 0, count - 1)
  -- ZPOPMIN would print every score.
  if #list > 0 then redis.call('ZREMRANGEBYRANK', keys.READY, 0, count - 1) end
  index.remove(list)
  return list
end
