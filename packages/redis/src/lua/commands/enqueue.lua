-- Adds a batch of items, in order. Unlike the commands that let consumers empty a full server, it lacks allow-oom.
-- Input: whether any item must be unique (B: 1 or 0). Then for each item:
--   delay    d      milliseconds
--   unique   B      1 if it must be unique, or 0
--   payload  sized  its priority (d) and its bytes
-- Reply: a letter for each item: ADDED, DUPLICATE, FULL or CLOSED.
-- Needs: entries, index, keys, meta, overdue, queue, request, wire
local body = request.body
local anyUnique, firstItemAt = struct.unpack('>B', body)

return request.runOnce(function()
  -- Redis checks maxmemory only until a script's first write, and lets removals through. So the script starts with a
  -- write that changes nothing, which a full server refuses.
  redis.call('HSET', keys.META, 'layout', keys.LAYOUT)
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  local room, dueAt = meta.maxSize, overdue.behind(areDelaysDone)
  -- An entry whose lease has lapsed keeps its old place, so it matters only to the room and to a search.
  if not areLeasesDone and (anyUnique == 1 or room < math.huge) then return end
  if anyUnique == 1 and not index.build() then return end
  if room < math.huge then room = room - redis.call('ZCARD', keys.READY) - redis.call('ZCARD', keys.DELAYED) end
  -- Ready entries are gathered, to be added by one call.
  local outcomes, ready, at = {}, {}, firstItemAt
  while at <= #body do
    local delay, unique, payload
    delay, unique, payload, at = struct.unpack('>dBI4c0', body, at)
    if unique == 1 then
      -- The search must see the earlier items of this batch.
      queue.add(ready, dueAt)
      ready = {}
    end
    local outcome = wire.ADDED
    if meta.ending ~= '' then
      outcome = wire.CLOSED
    elseif unique == 1 and index.find(payload:sub(entries.PRIORITY_BYTES + 1)) then
      outcome = wire.DUPLICATE
    elseif room < 1 then
      outcome = wire.FULL
    else
      local entry = entries.arrive(payload)
      room = room - 1
      if #entry > meta.largest then meta.largest = #entry end
      if delay == 0 then
        ready[#ready + 1] = entry
      else
        queue.addDelayed(entry, delay)
      end
    end
    outcomes[#outcomes + 1] = outcome
  end
  queue.add(ready, dueAt)
  return table.concat(outcomes)
end)
