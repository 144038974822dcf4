-- How often the function of an entry has thrown and been retried. An entry has no room for that, so the count is a field
-- of LEASED, named by the entry's arrival (I6), which no lease id is. `meta.hasRetries` says whether there may be any.
-- The value is the count in decimal. If leases had lapsed before the last retry, a space and their number follow.
-- A field that is left behind goes when the queue is next idle.
-- Needs: entries, keys, meta
local attempts = {}

function attempts.fieldOf(entry)
  return entry:sub(1, entries.DELIVERIES_AT - 1)
end

-- Returns the values of the entries, for `parse`. The list may be shorter than `list`.
function attempts.read(list)
  if not meta.hasRetries then return {} end
  local fields = {}
  for i, entry in ipairs(list) do fields[i] = attempts.fieldOf(entry) end
  return redis.call('HMGET', keys.LEASED, unpack(fields))
end

-- Returns the count, and the lapses before the last retry.
function attempts.parse(value)
  if not value then return 0, 0 end
  local count, lapses = value:match('(%d+) ?(%d*)')
  return tonumber(count), tonumber(lapses) or 0
end

function attempts.of(entry)
  return attempts.parse(attempts.read({ entry })[1])
end

-- Returns the count of an entry, and deletes it.
function attempts.remove(entry)
  local count = attempts.of(entry)
  if count > 0 then redis.call('HDEL', keys.LEASED, attempts.fieldOf(entry)) end
  return count
end

function attempts.set(entry, count)
  if count == 0 then return end
  if not meta.hasRetries then redis.call('HSET', keys.META, 'retries', 1) end
  meta.hasRetries = true
  local lapses = entries.deliveriesOf(entry)
  redis.call('HSET', keys.LEASED, attempts.fieldOf(entry), lapses > 0 and count .. ' ' .. lapses or count)
end

-- Only for an idle queue, which has no leases in LEASED.
function attempts.removeAll()
  if not meta.hasRetries then return end
  redis.call('UNLINK', keys.LEASED)
  redis.call('HDEL', keys.META, 'retries')
end
