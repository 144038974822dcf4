-- The body says whether any item must be unique. Then it has, for each: a delay, that flag, its priority and its bytes.
-- The result has a letter for each: added, duplicate, full or closed.
return step(function()
  -- A script without flags is refused for lack of memory only at its first write. So that write is a harmless one.
  redis.call('HSET', META, 'layout', LAYOUT)
  if not (catchUp() and (body:byte() == 0 or buildIndex())) then return end
  local room = queue.maxSize
  if room < math.huge then room = room - redis.call('ZCARD', READY) - redis.call('ZCARD', DELAYED) end
  local outcomes, ready, at = {}, {}, 2
  while at <= #body do
    local delay, unique, priorityAndItem
    delay, unique, priorityAndItem, at = struct.unpack('>dBI4c0', body, at)
    if unique == 1 then
      add(ready)
      ready = {}
    end
    local outcome = 'a'
    if queue.ending ~= '' then
      outcome = 'c'
    elseif unique == 1 and find(priorityAndItem:sub(9)) then
      outcome = 'd'
    elseif room < 1 then
      outcome = 'f'
    else
      local entry = arrive(priorityAndItem)
      room = room - 1
      if #entry > queue.largest then queue.largest = #entry end
      if delay == 0 then
        ready[#ready + 1] = entry
      else
        add({ entry }, math.ceil(now + delay))
        queue.isDueSooner = queue.isDueSooner or redis.call('ZRANK', DELAYED, entry) == 0
      end
    end
    outcomes[#outcomes + 1] = outcome
  end
  add(ready)
  return table.concat(outcomes)
end)
