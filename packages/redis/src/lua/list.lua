-- The body is a cursor, or empty at the start. The result is the next cursor, and one page of entries.
return step(function()
  if not catchUp() then return end
  local page, cursor = walk(body == '' and START or body, batchSize())
  for i, entry in ipairs(page) do page[i] = struct.pack('>I4', #entry) .. entry end
  return cursor .. table.concat(page)
end, true)
