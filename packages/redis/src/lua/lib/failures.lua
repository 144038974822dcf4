-- A record of the list FAILURES is an entry (sized), and then its error as text, which work/failure-text.ts describes.
-- Needs: attempts, batches, clock, keys, wire
local failures = {
  LAPSED = '["Error","ERR_OWNER_DIED",null]\nprocess: the item\'s last lease lapsed; its consumer died, or blocked its ' ..
    'thread for longer than the lease [ERR_OWNER_DIED]',
}

function failures.add(entry, errorText)
  local details = string.format(',%d,%d]\n', attempts.remove(entry) + 1, clock.now)
  redis.call('RPUSH', keys.FAILURES, wire.sized(entry) .. (errorText:gsub('%]\n', details, 1)))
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
