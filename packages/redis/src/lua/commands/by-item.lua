#!lua flags=allow-oom
-- Finds the oldest copy of an item, and may remove it or change its priority.
-- Input: action (B: FIND, READ_PRIORITY, REMOVE or MOVE), the new priority (d, read only by MOVE), the item (sized).
-- Reply: YES if there was a copy, and then the head of its entry (sized); or NO.
-- Needs: attempts, entries, index, keys, overdue, queue, request, wire

-- The priority stays as the bytes that an entry holds.
local action, priority, item = struct.unpack('>Bc8I4c0', request.body)

local isReading = action == wire.FIND or action == wire.READ_PRIORITY

local function run()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not (areLeasesDone and index.build()) then return end
  -- A copy that falls due arrives anew, which may make another the oldest.
  if not areDelaysDone and action ~= wire.FIND and index.hasCopies(item) then return end
  local entry, key, score = index.find(item)
  if not entry then return wire.NO end
  if not isReading then queue.remove(key, entry) end
  if action == wire.REMOVE then attempts.remove(entry) end
  if action == wire.MOVE then
    local due = key == keys.DELAYED and score or nil
    queue.add({ entries.withPayload(entry, priority .. item) }, due)
  end
  return wire.YES .. wire.sized(entries.headOf(entry))
end

if isReading then return request.runRepeatable(run) end
return request.runOnce(run)
