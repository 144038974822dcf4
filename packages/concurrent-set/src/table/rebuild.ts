/*
 * Closes the gaps between records, changes the number of slots, and clears, all in place and under every lock.
 *
 * A private copy would die with its thread, and a shared one may not fit in `maxBytes`. So the work is a series of
 * stages that can each be repeated from its start, and the journal says which is under way:
 *
 *   PHASE      0, CLEARING, SLIDING, or RESIZING plus the number of stages done. It is set after the words that it
 *              needs.
 *   MOVE_…     a move of words that may overlap. It goes in pieces no longer than the distance, so no piece overwrites
 *              its own source, and MOVE_LEFT is the only word that changes.
 *   POINTER    for SLIDING, the word that points to the record on the move. Between two records the table is whole.
 *   OLD_SLOTS, NEW_…, RECORD_WORDS   for RESIZING, the plan; SHARDS_DONE; and SPARE, for `rehash.ts`
 *
 * Shards are rehashed from the last when the slots grow, and from the first when they shrink, so that a shard's new place
 * never holds another's entries.
 */
import { sizedWords } from "@heapworks/concurrent-core";
import { COUNT, GENERATION, JOURNAL, LIVE, lockOf, RECORD_LIMIT, SHARD_LIMIT, SLOTS, TOP } from "./layout.js";
import { rehashShard } from "./rehash.js";
import { RENEW_WORDS, type ShardLocks } from "./shard-locks.js";
import type { Plan } from "./sizing.js";
import type { Slots } from "./slots.js";

// Offsets in the journal.
const PHASE = 0;
const MOVE_FROM = 1;
const MOVE_TO = 2;
const MOVE_LENGTH = 3;
const MOVE_LEFT = 4;
const POINTER = 5;
const OLD_SLOTS = 6;
const NEW_SLOTS = 7;
const NEW_SHARD_LIMIT = 8;
const NEW_RECORD_LIMIT = 9;
const RECORD_WORDS = 10;
const SHARDS_DONE = 11;
const SPARE = 12;
/** The widest slot has a tag, and two words each for a key and a value. */
const JOURNAL_WORDS: number = SPARE + 5;

const CLEARING = 1;
const SLIDING = 2;
const RESIZING = 3;

/** Up to this many words, a loop copies sooner than `copyWithin` can be called. */
const SHORT_COPY = 32;

type AnySlots = Slots<unknown, unknown>;

/** Each method takes the slots as they are now, in a buffer that is already large enough for its result. */
export class Rebuilder {
  private readonly control: Int32Array;
  private readonly journal: Int32Array;
  private readonly locks: ShardLocks;

  constructor(control: Int32Array, locks: ShardLocks) {
    this.control = control;
    this.journal = control.subarray(JOURNAL, JOURNAL + JOURNAL_WORDS);
    this.locks = locks;
  }

  get isUnderWay(): boolean {
    return Atomics.load(this.journal, PHASE) !== 0;
  }

  clear(slots: AnySlots, plan: Plan): void {
    this.notePlan(slots, plan, 0);
    this.journal[PHASE] = CLEARING;
    this.finishClear(slots);
  }

  /** Slides the records down over their gaps. `pointers` is zeroed scratch space, with a cell for each word of them. */
  compact(slots: AnySlots, pointers: Int32Array): void {
    const { words, end } = slots;
    const { journal } = this;
    slots.forEachPointer(this.locks, (at) => {
      pointers[words[at]] = at;
    });
    let top = end;
    for (let offset = 0; offset < pointers.length; offset++) {
      if (offset % RENEW_WORDS === RENEW_WORDS - 1) this.locks.worked(RENEW_WORDS);
      if (pointers[offset] === 0) continue;
      const length = sizedWords(words[end + offset]);
      if (top < end + offset) {
        this.noteMove(end + offset, top, length);
        journal[POINTER] = pointers[offset];
        journal[PHASE] = SLIDING;
        this.finishSlide(slots);
      }
      top += length;
    }
    this.control[TOP] = top;
  }

  /** The records have no gaps. `placed` is scratch space, with a cell for each word of a new shard. */
  resize(slots: AnySlots, plan: Plan, placed: Uint8Array): void {
    const recordWords = this.control[TOP] - slots.end;
    this.notePlan(slots, plan, recordWords);
    this.noteMove(slots.end, slots.over(slots.words, plan.slots).end, recordWords);
    this.journal[SHARDS_DONE] = 0;
    this.journal[PHASE] = RESIZING;
    this.finishResize(slots, placed, false);
  }

  /** Finishes what a dead thread began. */
  resume(slots: AnySlots): void {
    const phase = this.journal[PHASE];
    if (phase === CLEARING) this.finishClear(slots);
    else if (phase === SLIDING) this.finishSlide(slots);
    else this.finishResize(slots, new Uint8Array(this.journal[NEW_SLOTS] * slots.stride), true);
  }

  private notePlan(slots: AnySlots, plan: Plan, recordWords: number): void {
    const { journal } = this;
    journal[OLD_SLOTS] = slots.length;
    journal[NEW_SLOTS] = plan.slots;
    journal[NEW_SHARD_LIMIT] = plan.shardLimit;
    journal[NEW_RECORD_LIMIT] = plan.recordLimit;
    journal[RECORD_WORDS] = recordWords;
  }

  private noteMove(from: number, to: number, length: number): void {
    const { journal } = this;
    journal[MOVE_FROM] = from;
    journal[MOVE_TO] = to;
    journal[MOVE_LENGTH] = length;
    journal[MOVE_LEFT] = length;
  }

  private finishMove(words: Int32Array): void {
    const { journal } = this;
    const from = journal[MOVE_FROM];
    const to = journal[MOVE_TO];
    for (let left = journal[MOVE_LEFT]; left > 0; journal[MOVE_LEFT] = left) {
      const count = Math.min(left, Math.abs(to - from), RENEW_WORDS);
      const offset = to > from ? left - count : journal[MOVE_LENGTH] - left;
      if (count > SHORT_COPY) words.copyWithin(to + offset, from + offset, from + offset + count);
      else for (let i = offset; i < offset + count; i++) words[to + i] = words[from + i];
      left -= count;
      this.locks.worked(count);
    }
  }

  private finishSlide({ words, end }: AnySlots): void {
    this.finishMove(words);
    words[this.journal[POINTER]] = this.journal[MOVE_TO] - end;
    this.journal[PHASE] = 0;
  }

  private finishClear(slots: AnySlots): void {
    const { words, end } = slots.over(slots.words, this.journal[NEW_SLOTS]);
    this.wipe(words, 0, end);
    for (let shard = 0; shard < slots.shards; shard++)
      this.control.fill(0, lockOf(shard) + COUNT, lockOf(shard) + LIVE + 1);
    this.adopt(end);
  }

  private finishResize(slots: AnySlots, placed: Uint8Array, isResumed: boolean): void {
    const { journal } = this;
    const { words } = slots;
    const [old, next] = [slots.over(words, journal[OLD_SLOTS]), slots.over(words, journal[NEW_SLOTS])];
    const distance = next.end - old.end;
    // The records move while the entries are in the shorter of the two arrangements.
    const moveRecords = (): void => this.finishMove(words);
    const rehash = (): void => this.rehash(old, next, placed, isResumed);
    const stages =
      distance > 0 ? [moveRecords, () => this.wipe(words, old.end, next.end), rehash] : [rehash, moveRecords];
    for (let stage = journal[PHASE] - RESIZING; distance !== 0 && stage < stages.length; stage++) {
      stages[stage]();
      journal[PHASE] = RESIZING + stage + 1;
    }
    this.adopt(next.end + journal[RECORD_WORDS]);
  }

  private rehash(old: AnySlots, next: AnySlots, placed: Uint8Array, isResumed: boolean): void {
    const { journal } = this;
    const spare = journal.subarray(SPARE);
    for (let done = journal[SHARDS_DONE]; done < next.shards; journal[SHARDS_DONE] = ++done) {
      const shard = next.span > old.span ? next.shards - 1 - done : done;
      // An attempt that was cut short may have left entries anywhere between the two places.
      const from = shard * (isResumed ? Math.min(old.span, next.span) : old.span);
      const to = (shard + 1) * (isResumed ? Math.max(old.span, next.span) : old.span);
      rehashShard(next, shard, from, to, placed, spare, this.locks);
      isResumed = false;
    }
  }

  private wipe(words: Int32Array, from: number, to: number): void {
    this.locks.inPieces(from, to, (start, end) => words.fill(0, start, end));
  }

  private adopt(top: number): void {
    const { control, journal } = this;
    control[TOP] = top;
    control[SLOTS] = journal[NEW_SLOTS];
    control[SHARD_LIMIT] = journal[NEW_SHARD_LIMIT];
    control[RECORD_LIMIT] = journal[NEW_RECORD_LIMIT];
    Atomics.add(control, GENERATION, 1);
    journal[PHASE] = 0;
  }
}
