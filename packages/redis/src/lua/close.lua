-- The body is "closed", or an error as text. The result says whether this was the first ending, which stands.
return step(function()
  if queue.ending ~= '' then return 'n' end
  queue.ending = body
  redis.call('HSET', META, 'ending', body)
  return 'y'
end)
