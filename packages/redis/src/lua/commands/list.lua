#!lua flags=allow-oom
-- Reads one page of queued entries.
-- Input: a cursor of cursors.lua, or empty at the start.
-- Reply: the next cursor, and the entries (each sized).
-- Needs: cursors, overdue, request, wire
return request.runRepeatable(function()
  local areLeasesDone, areDelaysDone = overdue.catchUp()
  if not (areLeasesDone and areDelaysDone) then return end
  local page, cursor = cursors.walk(request.body == '' and cursors.START or request.body)
  for i, entry in ipairs(page) do page[i] = wire.sized(entry) end
  return cursor .. table.concat(page)
end)
