-- The constants of the wire format. wire-format.ts is the other end, and repeats those that it needs.
-- Messages are packed by `struct`, big-endian (">"): B, I2, I4 and I6 are unsigned integers of 1, 2, 4 and 6 bytes, d is
-- a float64, cN is N bytes, and "sized" (I4c0) is a length followed by that many bytes.
-- The build writes each constant in where it is used, so each must be a literal on a line of its own.
-- Needs: nothing
local wire = {
  -- The status of a reply.
  DONE = 0,
  BEHIND = 1, -- it has not run: overdue entries or the index came first, and more of that is left; send it again
  EXPIRED = 2, -- the command has not run, and never will from this message

  -- The conditions that a handle may wait for, as bits.
  ITEM = 1, -- an item is ready, or may be once the queue has caught up
  ROOM = 2, -- there is room, or the queue is closed
  IDLE = 4, -- nothing is queued or leased
  DRAINED = 8, -- the queue is closed, and nothing is queued
  FINISHED = 16, -- the queue is closed and idle
  -- What else a reply's conditions may say, to the handle alone.
  SLEEPS = 32, -- it is now a sleeper; see sleepers.lua
  HELD_BACK = 64, -- it can take no more for now, because of a suspect; see suspects.lua
  ALONE = 128, -- the last entry that it took is a suspect, which must run alone
  MET_SUSPECT = 256, -- it came to a suspect, whether it took that or not

  YES = 'y',
  NO = 'n',

  -- What became of an item in `enqueue`.
  ADDED = 'a',
  DUPLICATE = 'd',
  FULL = 'f',
  CLOSED = 'c',

  -- What `by-item` does.
  FIND = 0,
  REMOVE = 1,
  MOVE = 2,
  READ_PRIORITY = 3,

  -- The verdicts that end a lease in `exchange`.
  DROP = 0, -- `dequeue` has the entry now, or a job that had been retried is done
  GIVE_BACK = 1, -- it goes back to its old place
  FAIL = 2, -- it moves to the failures
  RETRY = 3, -- it becomes a delayed entry, with one more attempt counted
  -- In place of `maxDeliveries`, it marks a lease for `dequeue`, whose lapse is not counted against the item.
  UNCOUNTED = 0,

  -- The flags of `exchange`, as bits.
  ASKS = 1, -- the request speaks for all the handle's waiting consumers, and so replaces the last that did
  WOKEN = 2, -- the handle has read a notification as a sleeper since then
  BUSY = 4, -- it has jobs in progress, besides those that the request ends
  IMPATIENT = 8, -- it has waited long enough for a suspect's sake
  RESTING = 16, -- it has run last deliveries for long enough, and owes the other items a turn

  -- What `clear` deletes.
  ALL_ITEMS = '',
  ALL_FAILURES = 'failures',

  -- The part of the queue that a cursor is in.
  IN_READY = 1,
  IN_DELAYED = 2,
  AT_END = 3,

  -- The most entries in one batch.
  BATCH = 500,
  -- A batch on the server takes no more entries once it has this many bytes.
  BATCH_BYTES = 16777216,
  -- Each request owns this many lease numbers, so BATCH must not be more.
  LEASES_PER_REQUEST = 512,
  -- The bytes of an entry before its item.
  HEAD_BYTES = 16,
  -- A receipt is kept for this many milliseconds after its request has expired.
  RECEIPT_TIME = 600000,
  -- An isolator that has not asked again within this many milliseconds may be replaced.
  ISOLATOR_TIME = 2000,

  -- The consumer group of the sleepers, and how many of them look by themselves within how many milliseconds.
  GROUP = 'sleepers',
  LOOKOUTS = 8,
  LOOK_TIME = 3000,
  LONGEST_LOOK_TIME = 30000,
}

function wire.sized(bytes)
  return struct.pack('>I4', #bytes) .. bytes
end
