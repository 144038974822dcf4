-- Deletes the queue, unless another has taken its name.
if redis.call('HGET', META, 'id') == queueId then
  if now > expiry then return reply(EXPIRED) end
  redis.call('UNLINK', unpack(KEYS))
end
return reply(DONE, struct.pack('>ddddI4', 0, 0, 0, 0, 0))
