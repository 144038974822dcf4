-- A record of the list FAILURES is an entry (sized), and then its error as text, which work/failure-text.ts describes.
-- Needs: attempts, batches, clock, keys, wire
local failures = {
  LAPSED = '["Error","ERR_OWNER_DIED",null\t]\nprocess: the item\'s last lease lapsed; its consumer died, or blocked its ' ..
    'thread for longer than the lease [ERR_OWNER_DIED]',
}

function failures.add(entry, errorText)
  local details = string.format(',%d,%d', attempts.remove(entry) + 1, clock.now)
  redis.call('RPUSH', keys.FAILURES, wire.sized(entry) .. (errorText:gsub('\t', details, 1)))
end

-- Whether the server is at its maxmemory, past which only a script that allows it can write. An ACL may forbid the question.
function failures.isServerFull()
  local memory = redis.pcall('INFO', 'memory')
  if type(memory) ~= 'string' then return false end
  local used, most = tonumber(memory:match('used_memory:(%d+)')), tonumber(memory:match('maxmemory:(%d+)'))
  return used and most and most > 0 and used >= most
end

function failures.entryOf(record)
  return (struct.unpack('>I4c0', record))
end

-- Returns one batch of records, up to `most`, from the place `first`.
function failures.read(first, most)
  return (batches.read(most, function(from, count)
    return redis.call('LRANGE', keys.FAILURES, first + from, first + from + count - 1)
  end))
end
