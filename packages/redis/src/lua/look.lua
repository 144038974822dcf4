-- Returns only the state that starts every reply.
return step(function()
  return catchUp() and '' or nil
end, true)
