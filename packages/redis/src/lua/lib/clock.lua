-- The server's time in milliseconds, read once for the whole script.
-- Needs: nothing
local clock = {}

do
  local seconds, microseconds = unpack(redis.call('TIME'))
  clock.now = seconds * 1000 + microseconds / 1000
end
