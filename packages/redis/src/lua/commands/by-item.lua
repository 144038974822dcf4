-- Finds the oldest copy of an item, and may remove it or change its priority.
-- Input: action (B: FIND, REMOVE or MOVE), the new priority (d, read only by MOVE), the item (sized).
-- Reply: YES if there was a copy, or NO.
-- Needs: entries, index, keys, overdue, queue, request, wire

-- The priority stays as the bytes that an entry holds.
local action, priority, item = struct.unpack('>Bc8I4c0', request.body)

local function run()
  if not (overdue.catchUp() and index.build()) then return end
  local entry, key, score = index.find(item)
  if not entry then return wire.NO end
  if action ~= wire.FIND then queue.remove(key, entry) end
  if action == wire.MOVE then
    local due = key == keys.DELAYED and score or nil
    queue.add({ entries.withPayload(entry, priority .. item) }, due)
  end
  return wire.YES
end

if action == wire.FIND then return request.runRepeatable(run) end
return request.runOnce(run)
