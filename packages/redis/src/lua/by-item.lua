-- Finds the oldest copy of an item, and may remove it or change its priority. The result says if there was one.
local action, priority, item = struct.unpack('>Bc8I4c0', body)
local FIND, MOVE = 0, 2 -- and 1, to remove

return step(function()
  if not (catchUp() and buildIndex()) then return end
  local entry, key, score = find(item)
  if not entry then return 'n' end
  if action ~= FIND then remove(key, entry) end
  if action == MOVE then add({ entry:sub(1, 8) .. priority .. item }, key == DELAYED and score or nil) end
  return 'y'
end, action == FIND or nil)
