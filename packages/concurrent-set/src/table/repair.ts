/*
 * The repair of a set or a map. A supervisor takes over each shard that a dead thread held, and needs no other, so
 * threads that hold those, or have died holding them, are not in its way.
 *
 * - An insertion commits when it writes the tag, and a value in a new record when it writes the pointer. A record that
 *   nothing points to is a gap, which the next rebuild closes.
 * - An overwrite first copies the old words to UNDO, notes their place in UNDO_AT, and last sets UNDO_LENGTH. The repair
 *   copies them back. A value too long for that is overwritten only while nobody supervises; UNDO_AT then names its
 *   slot, and the repair deletes the key rather than show a torn value.
 * - A deletion that moves keys keeps in HOLE, plus 1, the one slot whose content does not count. Going on from there
 *   finishes it, since a key is copied to the hole before its own slot becomes the hole.
 * - A rebuild or a `clear` holds every shard, and `rebuild.ts` can resume it. Whoever takes over shard 0 does that.
 * - The counts are written after the change, so they are counted again.
 */
import type { Recovery } from "@heapworks/shared-memory/internal";
import { COUNT, HOLE, LIVE, lockOf, SUPERVISORS, UNDO, UNDO_AT, UNDO_LENGTH, UNDO_WORDS } from "./layout.js";
import type { ShardLocks } from "./shard-locks.js";
import type { Slots } from "./slots.js";
import type { Space } from "./space.js";

export function tableRecovery<K, V>(control: Int32Array, locks: ShardLocks, space: Space<K, V>): Recovery {
  const shards = Array.from({ length: space.current().shards }, (_, shard) => shard);
  return {
    owners: () => shards.map((shard) => locks.holderOf(shard)),
    supervised: (change) => void Atomics.add(control, SUPERVISORS, change),
    repair: (isDead) => {
      const taken: number[] = [];
      for (const shard of shards.filter((each) => isDead(locks.holderOf(each)))) {
        // Another supervisor has shard 0, and is about to take the rest.
        if (shard > 0 && taken.length === 0 && space.rebuilder.isUnderWay) return false;
        if (locks.takeOver(shard, isDead)) taken.push(shard);
      }
      if (taken.length === 0) return true;
      locks.repairing(taken, () => {
        if (space.rebuilder.isUnderWay) space.resume();
        for (const shard of taken) repairShard(control, locks, space.current(), shard);
      });
      return true;
    },
  };
}

function repairShard<K, V>(control: Int32Array, locks: ShardLocks, slots: Slots<K, V>, shard: number): void {
  const { words, keys, values, stride, span } = slots;
  const notes = lockOf(shard);
  const [undoAt, undoLength] = [control[notes + UNDO_AT], control[notes + UNDO_LENGTH]];
  if (undoLength > UNDO_WORDS) locks.noteHole(shard, undoAt);
  else if (undoLength > 0) words.set(control.subarray(notes + UNDO, notes + UNDO + undoLength), undoAt);
  control[notes + UNDO_LENGTH] = 0;
  if (control[notes + HOLE] !== 0) slots.erase(shard, control[notes + HOLE] - 1, locks);
  locks.noteHole(shard, -1);

  let [count, live] = [0, 0];
  for (let slot = shard * span; slot < (shard + 1) * span; slot += stride) {
    locks.worked(stride);
    if (words[slot] === 0) continue;
    count++;
    live += keys.recordWords(slots, slot) + (values?.recordWords(slots, slot) ?? 0);
  }
  control[notes + COUNT] = count;
  control[notes + LIVE] = live;
}
