-- A receipt keeps the answer to a handle's last request that must not run twice, in case it is sent again.
-- It is stored in RECEIPTS under the handle's id: serial (d), expiry (d), and the answer.
-- Needs: clock, keys, wire
local receipts = {}

-- Returns the serial number of the handle's last request and its answer, or 0 if there is no receipt.
function receipts.read(handleId)
  local receipt = redis.call('HGET', keys.RECEIPTS, handleId)
  if not receipt then return 0 end
  local serial, _, answerAt = struct.unpack('>dd', receipt)
  return serial, receipt:sub(answerAt)
end

function receipts.write(handleId, serial, expiry, answer)
  redis.call('HSET', keys.RECEIPTS, handleId, struct.pack('>dd', serial, expiry) .. answer)
end

-- Looks at some receipts at random, and deletes the old ones.
-- Each `open` sweeps once and its handle leaves at most one receipt, so they do not pile up.
function receipts.sweep()
  local SAMPLE = 20
  local idsAndReceipts = redis.call('HRANDFIELD', keys.RECEIPTS, SAMPLE, 'WITHVALUES')
  for i = 1, #idsAndReceipts, 2 do
    local _, expiry = struct.unpack('>dd', idsAndReceipts[i + 1])
    if expiry < clock.now - wire.RECEIPT_TIME then redis.call('HDEL', keys.RECEIPTS, idsAndReceipts[i]) end
  end
end
