-- How often the function of an entry has thrown and been retried. An entry has no room for that, so the count is a field
-- of LEASED, named by the entry's arrival (I6), which no lease id is. `meta.hasRetries` says whether there may be any.
--
-- Earlier releases never read these fields, and delete them with the queue. If one of them moves a delayed entry, which
-- gives it a new arrival, its count starts again. A field that is left behind goes when the queue is next idle.
-- Needs: entries, keys, meta
local attempts = {}

function attempts.fieldOf(entry)
  return entry:sub(1, entries.DELIVERIES_AT - 1)
end

-- Returns a list with the count of each entry, or false for 0. It may be shorter than `list`.
function attempts.read(list)
  if not meta.hasRetries then return {} end
  local fields = {}
  for i, entry in ipairs(list) do fields[i] = attempts.fieldOf(entry) end
  return redis.call('HMGET', keys.LEASED, unpack(fields))
end

-- Returns the count of an entry, and deletes it.
function attempts.remove(entry)
  local count = attempts.read({ entry })[1]
  if count then redis.call('HDEL', keys.LEASED, attempts.fieldOf(entry)) end
  return tonumber(count) or 0
end

function attempts.set(entry, count)
  if count == 0 then return end
  if not meta.hasRetries then redis.call('HSET', keys.META, 'retries', 1) end
  meta.hasRetries = true
  redis.call('HSET', keys.LEASED, attempts.fieldOf(entry), count)
end

-- Only for an idle queue, which has no leases in LEASED.
function attempts.removeAll()
  if not meta.hasRetries then return end
  redis.call('UNLINK', keys.LEASED)
  redis.call('HDEL', keys.META, 'retries')
end
