-- The fields of the hash META. `load` copies them into this table, and `save` writes the counters back.
--
--   stored as   here           meaning
--   layout                     the version of the stored format
--   id          id             random; it tells this queue from an earlier one of the same name
--   kind        kind           the class
--   type                       the value type, which only `open` reads
--   order       sign           "min" or "max"; here the factor, 1 or -1, that turns a priority into a score
--   maxSize     maxSize        a number, or "Infinity"
--   ending      ending         absent (here '') while the queue is open; then "closed", or an error as text
--   arrivals    arrivals       the arrival number of the latest entry
--   largest     largest        the bytes of the largest entry since the queue was last idle with no failures
--   rings       notifications  how many notifications have been sent
--   wants       wants          the conditions that some handle is waiting for
--   woken       woken          absent or '' (here nil), or a number; see sleepers.lua
--   indexed     indexCursor    absent (here false) without an index; then how far it is built
--   retries     hasRetries     optional; see attempts.lua
--   isolator                   optional; see suspects.lua
--
-- Needs: keys
local meta = {}

-- Returns the error to reply with if the keys have another type or layout, and otherwise nothing.
function meta.load()
  local refusal = keys.refusal()
  if refusal then return refusal end
  local layout, id, kind, order, maxSize, ending, arrivals, largest, notifications, wants, woken, indexCursor, hasRetries =
    unpack(redis.call(
      'HMGET', keys.META,
      'layout', 'id', 'kind', 'order', 'maxSize', 'ending', 'arrivals', 'largest', 'rings', 'wants', 'woken', 'indexed', 'retries'
    ))
  if layout and layout ~= keys.LAYOUT then return redis.error_reply('LAYOUT ' .. layout) end
  meta.id, meta.kind, meta.sign, meta.hasRetries = id, kind, order == 'max' and -1 or 1, hasRetries
  meta.maxSize, meta.ending, meta.indexCursor = tonumber(maxSize) or math.huge, ending or '', indexCursor
  arrivals, largest, notifications = tonumber(arrivals), tonumber(largest), tonumber(notifications)
  wants, woken = tonumber(wants), tonumber(woken)
  meta.arrivals, meta.largest, meta.notifications, meta.wants, meta.woken = arrivals, largest, notifications, wants, woken

  -- Redis is slow to print a number, so this writes only what has changed.
  function meta.save()
    if meta.largest ~= largest or meta.notifications ~= notifications or meta.wants ~= wants or meta.woken ~= woken then
      redis.call(
        'HSET', keys.META, 'largest', meta.largest, 'rings', meta.notifications, 'wants', meta.wants, 'woken', meta.woken or ''
      )
    end
    if meta.arrivals ~= arrivals then redis.call('HSET', keys.META, 'arrivals', string.format('%d', meta.arrivals)) end
  end
end
