-- Adds entries to READY or DELAYED and removes them, and keeps the index up to date.
-- Needs: batches, clock, entries, index, keys, notifications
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

-- Queues an entry that is due after `delay` milliseconds.
function queue.addDelayed(entry, delay)
  queue.add({ entry }, delay > 0 and math.ceil(clock.now + delay) or math.floor(clock.now))
  notifications.isDueSooner = notifications.isDueSooner or redis.call('ZRANK', keys.DELAYED, entry) == 0
end

function queue.remove(key, entry)
  redis.call('ZREM', key, entry)
  index.remove({ entry })
end

-- Returns one batch of the first ready entries, up to `most`.
function queue.first(most)
  return (batches.read(most, function(first, count) return redis.call('ZRANGE', keys.READY, first, first + count - 1) end))
end

-- Removes the first ready entries, which are those in `list`. ZPOPMIN would print every score.
function queue.removeFirst(list)
  redis.call('ZREMRANGEBYRANK', keys.READY, '0', #list - 1)
  index.remove(list)
end
