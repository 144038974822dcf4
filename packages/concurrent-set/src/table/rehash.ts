/*
 * Moves one shard's entries, in place, from where they were to where a new number of slots puts them.
 *
 * At every moment each entry is whole in some slot between its shard's old and new places, or in the one spare slot of
 * the journal: a copy sets its tag last, and the original is wiped only afterwards. What is placed already is noted in
 * private memory only. So whoever resumes can treat all that it finds there as unplaced, and drop what it meets twice.
 */
import { RENEW_WORDS, type ShardLocks } from "./shard-locks.js";
import type { Slots } from "./slots.js";

/**
 * Places the entries that lie from word `from` to `to`. `placed` is scratch space with a cell for each word of a shard,
 * and `spare` is the spare slot, whose tag is 0 unless an earlier attempt was cut short.
 */
export function rehashShard(
  slots: Slots<unknown, unknown>,
  shard: number,
  from: number,
  to: number,
  placed: Uint8Array,
  spare: Int32Array,
  locks: ShardLocks,
): void {
  const { words, stride, span } = slots;
  const start = shard * span;
  placed.fill(0);
  for (let at = from; spare[0] !== 0 && at < to; at += stride) {
    if (words[at] === 0) moveEntry(spare, 0, words, at, stride);
  }
  for (let at = to - stride; at >= from; at -= stride) {
    if ((at & (RENEW_WORDS - 1)) < stride) locks.worked(RENEW_WORDS);
    while (words[at] !== 0 && !(at >= start && at < start + span && placed[at - start])) {
      let offset = slots.homeOf(words[at]);
      while (placed[offset] && !isSame(words, start + offset, at, stride))
        offset = offset + stride === span ? 0 : offset + stride;
      const target = start + offset;
      const isRepeat = placed[offset];
      placed[offset] = 1;
      if (isRepeat) {
        words[at] = 0;
      } else if (words[target] === 0) {
        moveEntry(words, at, words, target, stride);
        break;
      } else if (target !== at) {
        moveEntry(words, target, spare, 0, stride);
        moveEntry(words, at, words, target, stride);
        moveEntry(spare, 0, words, at, stride);
      }
    }
  }
}

/** The slot at `to` is empty. */
function moveEntry(source: Int32Array, from: number, target: Int32Array, to: number, stride: number): void {
  for (let i = 1; i < stride; i++) target[to + i] = source[from + i];
  target[to] = source[from];
  source[from] = 0;
}

function isSame(words: Int32Array, a: number, b: number, stride: number): boolean {
  for (let i = 0; i < stride; i++) if (words[a + i] !== words[b + i]) return false;
  return true;
}
