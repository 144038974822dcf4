-- The keys of one queue. They are a stored format: a change needs a new LAYOUT and a migration.
local LAYOUT = '1'
local META, READY, DELAYED, INDEX, LEASES, LEASED, FAILURES, RECEIPTS, BELL = unpack(KEYS)
local KEY_TYPES = {
  'hash', -- META: the settings, the counters, and how the queue ended
  'zset', -- READY: entries by priority
  'zset', -- DELAYED: entries by the time when they are due
  'zset', -- INDEX: the head of each ready or delayed entry, by a digest of its item; see search.lua
  'zset', -- LEASES: lease ids by the time when they lapse
  'hash', -- LEASED: for each lease id, the most deliveries allowed (2 bytes) and the entry
  'list', -- FAILURES: the length of an entry (4 bytes), the entry, and its error
  'hash', -- RECEIPTS: for each handle, the number, expiry and reply of its last step
  'stream', -- BELL: gets a new id to wake those who wait
}

local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000

-- Redis does not undo a script that fails halfway, so every script calls this before it writes.
local function checkKeys()
  for i, key in ipairs(KEYS) do
    local found = redis.call('TYPE', key).ok
    if found ~= 'none' and found ~= KEY_TYPES[i] then return redis.error_reply('FOREIGN ' .. key) end
  end
  local layout = redis.call('HGET', META, 'layout')
  if layout and layout ~= LAYOUT then return redis.error_reply('LAYOUT ' .. layout) end
end
