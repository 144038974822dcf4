-- The fields of the hash META. `load` copies them into this table, and `save` writes the counters back.
--
--   stored as   here           meaning
--   layout                     the version of the stored format
--   id          id             random; it tells this queue from an earlier one of the same name
--   kind, type                 the class and the value type, which only `open` reads
--   order       sign           "min" or "max"; here the factor, 1 or -1, that turns a priority into a score
--   maxSize     maxSize        a number, or "Infinity"
--   ending      ending         absent (here '') while the queue is open; then "closed", or an error as text
--   arrivals    arrivals       the arrival number of the latest entry
--   largest     largest        the bytes of the largest entry since the queue was last idle with no failures
--   rings       notifications  how many notifications have been sent
--   wants       wants          the conditions that some handle is waiting for
--   indexed     indexCursor    absent (here false) without an index; then how far it is built
--
-- Needs: keys, wire
local meta = {}

function meta.load()
  local id, order, maxSize, ending, arrivals, largest, notifications, wants, indexCursor = unpack(
    redis.call('HMGET', keys.META, 'id', 'order', 'maxSize', 'ending', 'arrivals', 'largest', 'rings', 'wants', 'indexed')
  )
  meta.id, meta.sign = id, order == 'max' and -1 or 1
  meta.maxSize, meta.ending = tonumber(maxSize) or math.huge, ending or ''
  meta.arrivals, meta.largest = tonumber(arrivals), tonumber(largest)
  meta.notifications, meta.wants, meta.indexCursor = tonumber(notifications), tonumber(wants), indexCursor
end

function meta.save()
  redis.call(
    'HSET', keys.META, 'arrivals', meta.arrivals, 'largest', meta.largest, 'rings', meta.notifications, 'wants', meta.wants
  )
end

-- How many entries make a batch, so that a script is short even if they are large.
function meta.batchSize()
  local MOST_BYTES = 2 ^ 24
  return math.max(1, math.min(wire.BATCH, math.floor(MOST_BYTES / (meta.largest + 1))))
end
