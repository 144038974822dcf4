#!lua flags=allow-oom
-- Deletes the queue, unless another has taken its name. It needs no receipt: a second run finds no queue with this id.
-- Input: empty.
-- Reply: empty, after a state of zeros.
-- Needs: clock, keys, request, wire
if redis.call('HGET', keys.META, 'id') == request.queueId then
  if clock.now > request.expiry then return request.reply(wire.EXPIRED) end
  redis.call('UNLINK', unpack(KEYS))
end
return request.reply(wire.DONE, request.state(0, 0, 0, 0, ''))
