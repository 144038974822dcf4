-- A record of the list FAILURES is an entry (sized), and then its error as text, which is empty if its last lease lapsed.
-- Needs: keys, wire
local failures = {}

function failures.add(entry, errorText)
  redis.call('RPUSH', keys.FAILURES, wire.sized(entry) .. errorText)
end

function failures.entryOf(record)
  return (struct.unpack('>I4c0', record))
end
