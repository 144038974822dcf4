/*
 * The body of a set or a map is a fixed control block, then words that grow with the buffer.
 *
 * Control, with each group in a padded block of its own:
 *   GENERATION     goes up last in every change of the three below, which are written only under all the locks
 *   SLOTS          the slots of each shard
 *   SHARD_LIMIT    the most keys that a shard may reach under its own lock
 *   RECORD_LIMIT   how far TOP may go under one lock
 *   SUPERVISORS    how many are watching
 *
 *   TOP            where the next record goes. Any holder of a lock moves it, by a compare-exchange.
 *
 *   WANTED         set by a writer who is kept waiting, so that the next taker of all the locks lets it in first
 *   JOURNAL        the rest of that block; see `rebuild.ts`
 *
 *   for each shard: LOCK, a spin lock, which guards the shard's slots, their records and the two counts;
 *   COUNT, its keys; LIVE, the words of its records; STUCK, a hold that a waiter has given up on;
 *   HOLE, UNDO_AT, UNDO_LENGTH and UNDO, which `repair.ts` describes
 *
 *   and MOVES, which is odd while keys are on the move in a table of one-word slots; see `shard-locks.ts`
 *
 * Words: the slots of every shard, then records.
 *
 * The low bits of a key's hash choose its shard, and the high bits its home slot there. From home it is found by
 * linear probing; a deletion shifts later keys back, so there are no tombstones. A slot is a tag, a key and a value.
 * The tag is the hash with bit 0 set, or 0 in an empty slot. A value of fixed size is in the slot; any other is a
 * record, which the slot points to by its distance from the end of the slots, so that the records can move as one. A
 * record that is deleted stays as a gap until the next rebuild.
 */
export const GENERATION = 0;
export const SLOTS = 1;
export const SHARD_LIMIT = 2;
export const RECORD_LIMIT = 3;
export const SUPERVISORS = 4;
export const TOP = 32;
export const WANTED = 64;
export const JOURNAL = 65;

/** Offsets from `lockOf`. */
export const COUNT = 2;
export const LIVE = 3;
export const STUCK = 4;
export const HOLE = 5;
export const UNDO_AT = 6;
export const UNDO_LENGTH = 7;
export const UNDO = 8;
export const MOVES = 32;
export const UNDO_WORDS: number = MOVES - UNDO;

const FIRST_SHARD = 96;
const SHARD_WORDS = 64;

export function lockOf(shard: number): number {
  return FIRST_SHARD + shard * SHARD_WORDS;
}

export function controlWords(shards: number): number {
  return lockOf(shards);
}

/** What the header keeps. */
export interface Settings {
  keyType: string;
  /** A set has none. */
  valueType?: string;
  capacity: number;
  maxBytes: number;
  lockTimeout: number;
  /** A power of two from 2, so that the bit of the hash that a tag loses is known from its shard. */
  shards: number;
  seed: number;
}
