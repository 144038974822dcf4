#!lua flags=allow-oom
-- Catches up, and returns only the state that starts every reply.
-- Input: empty.
-- Reply: empty.
-- Needs: overdue, request
return request.runRepeatable(function()
  if overdue.catchUp() then return '' end
end)
