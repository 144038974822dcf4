-- An entry is one queued item as it is stored: a head of HEAD_BYTES, and then the item's bytes.
--
--   arrival     I6  its number in order of arrival. Redis sorts equal scores by their bytes, and so by this.
--   deliveries  I2  how many of its leases have lapsed or failed
--   priority    d
--
-- The priority and the item together are its payload, which is what a producer sends.
-- Needs: meta, wire
local entries = { DELIVERIES_AT = 7, PAYLOAD_AT = 9, PRIORITY_BYTES = 8 }

-- Makes the entry that is last among its ties. By default it has had no delivery.
function entries.arrive(payload, deliveries)
  meta.arrivals = meta.arrivals + 1
  return struct.pack('>I6I2c0', meta.arrivals, deliveries or 0, payload)
end

function entries.arrivalOf(entry)
  return (struct.unpack('>I6', entry))
end

function entries.headOf(entry)
  return entry:sub(1, wire.HEAD_BYTES)
end

function entries.payloadOf(entry)
  return entry:sub(entries.PAYLOAD_AT)
end

function entries.itemOf(entry)
  return entry:sub(wire.HEAD_BYTES + 1)
end

-- Returns its score in READY, where the lowest leaves first.
function entries.scoreOf(entry)
  local score = meta.sign * struct.unpack('>d', entry, entries.PAYLOAD_AT)
  -- Most are small integers, which Redis would be slow to print as floats.
  return score % 1 == 0 and score < 1e9 and score > -1e9 and string.format('%d', score) or score
end

-- Returns the entry with the same arrival and deliveries, and another payload.
function entries.withPayload(entry, payload)
  return entry:sub(1, entries.PAYLOAD_AT - 1) .. payload
end

function entries.deliveriesOf(entry)
  return (struct.unpack('>I2', entry, entries.DELIVERIES_AT))
end

-- Returns the entry with one more delivery, and their number.
function entries.countDelivery(entry)
  local deliveries = entries.deliveriesOf(entry) + 1
  return entry:sub(1, entries.DELIVERIES_AT - 1) .. struct.pack('>I2', deliveries) .. entries.payloadOf(entry), deliveries
end
