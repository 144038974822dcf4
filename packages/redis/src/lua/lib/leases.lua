-- An entry that a handle has taken is leased to it until the handle ends the lease, or lets it lapse.
-- A lease's id is the handle's id (c8) and a number (d) that the handle uses once, so a late message about one lease
-- cannot touch another. LEASES has the id by its deadline, and LEASED has its record: maxDeliveries (I2), and the entry.
-- Needs: keys

-- The widths of a lease's number, and of its limit: maxDeliveries or UNCOUNTED. wire.lua explains c8, d and I2.
local leases = { NUMBER_BYTES = 8, LIMIT_BYTES = 2 }

-- Returns the entry of a lease and its maxDeliveries, or nothing if the lease has ended.
function leases.read(id)
  local record = redis.call('HGET', keys.LEASED, id)
  if not record then return end
  local maxDeliveries, entryAt = struct.unpack('>I2', record)
  return record:sub(entryAt), maxDeliveries
end

-- Ends a lease, and returns what `read` does.
function leases.release(id)
  local entry, maxDeliveries = leases.read(id)
  redis.call('ZREM', keys.LEASES, id)
  if entry then redis.call('HDEL', keys.LEASED, id) end
  return entry, maxDeliveries
end
