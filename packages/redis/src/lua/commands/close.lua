#!lua flags=allow-oom
-- Ends the intake. The first ending stands.
-- Input: "closed", or an error as text.
-- Reply: YES if this was the first ending, or NO.
-- Needs: keys, meta, request, wire
return request.runOnce(function()
  if meta.ending ~= '' then return wire.NO end
  meta.ending = request.body
  redis.call('HSET', keys.META, 'ending', meta.ending)
  return wire.YES
end)
