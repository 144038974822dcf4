-- The keys of one queue. They and what they hold are a stored format: a change needs a new LAYOUT and a migration.
--
-- During a deploy, a queue is shared with handles that know only the core of layout 1. The rest is optional, and a queue
-- stays whole whatever they do to it:
--
--   optional part                         a handle that does not know it
--   SLEEPERS, and `woken` in META         notifies once when `wants` asks, and the sleeper that gets that wakes the rest;
--                                         reads every notification; leaves the key behind when it destroys the queue
--   `isolator` in META                    waits for every suspect itself
--   counts of retries in LEASED           starts a count again when it moves a delayed entry; deletes them with the queue
--   a failure's head after name and code  ignores it, shows a missing code as null, and writes no text for a lapsed lease
--
-- Input: KEYS, in the order below, from keys.ts.
-- Needs: nothing
local keys = {
  LAYOUT = '1',
  META = KEYS[1], -- hash: the settings and counters; see meta.lua
  READY = KEYS[2], -- sorted set: entries, by priority
  DELAYED = KEYS[3], -- sorted set: entries, by the time when they are due
  INDEX = KEYS[4], -- sorted set: the heads of entries, by a digest of their item; see index.lua
  LEASES = KEYS[5], -- sorted set: lease ids, by the time when they lapse
  LEASED = KEYS[6], -- hash: the record of each lease, and counts of retries; see leases.lua and attempts.lua
  FAILURES = KEYS[7], -- list: the items that were given up on; see failures.lua
  RECEIPTS = KEYS[8], -- hash: the last reply to each handle; see receipts.lua
  NOTIFICATIONS = KEYS[9], -- stream: see notifications.lua
  SLEEPERS = KEYS[10], -- sorted set: see sleepers.lua
}

-- Returns the error to reply with if a key has another type, and otherwise nothing.
-- Redis does not undo a script that fails halfway, so a script asks before it writes.
function keys.refusal()
  local types = { 'hash', 'zset', 'zset', 'zset', 'zset', 'hash', 'list', 'hash', 'stream' }
  local call, all = redis.call, KEYS
  for i = 1, #types do
    local found = call('TYPE', all[i]).ok
    if found ~= 'none' and found ~= types[i] then return redis.error_reply('FOREIGN ' .. all[i]) end
  end
end
