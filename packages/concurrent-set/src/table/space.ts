import { allocate, codedError } from "@heapworks/checks";
import { type Region, sizedWords } from "@heapworks/shared-memory/internal";
import type { Column, KeyColumn } from "./column.js";
import {
  COUNT,
  controlWords,
  GENERATION,
  LIVE,
  lockOf,
  RECORD_LIMIT,
  type Settings,
  SHARD_LIMIT,
  SLOTS,
  TOP,
} from "./layout.js";
import type { ShardLocks } from "./shard-locks.js";
import { type Budget, type Demand, mayCrowd, type Plan, planFor, slotsFor } from "./sizing.js";
import { Slots, strideOf } from "./slots.js";

const MEND = "lower maxBytes, or keep fewer tables";

/** Gives out slots and records, and rebuilds the table, larger or without its gaps, when they run out. */
export class Space<K, V> {
  private readonly buffer: SharedArrayBuffer;
  /** Where the words start, in bytes. */
  private readonly start: number;
  private readonly control: Int32Array;
  private readonly locks: ShardLocks;
  private readonly budget: Budget;
  private readonly maxBytes: number;
  private slots: Slots<K, V>;
  private generation = 0;

  constructor(
    region: Region<Settings>,
    control: Int32Array,
    locks: ShardLocks,
    keys: KeyColumn<K>,
    values: Column<V> | undefined,
  ) {
    const { shards, capacity, maxBytes } = region.settings;
    this.buffer = region.buffer;
    this.start = region.start + 4 * controlWords(shards);
    this.control = control;
    this.locks = locks;
    this.maxBytes = maxBytes;
    this.budget = {
      words: Math.floor((maxBytes - this.start) / 4),
      shards,
      stride: strideOf(keys, values),
      hasRecords: keys.sized || values?.sized === true,
      capacity,
    };
    this.slots = new Slots(new Int32Array(0), 0, shards, keys, values);
  }

  /** Returns the slots as they are now. They are right for as long as a lock is held, or unchanged. */
  current(): Slots<K, V> {
    if (this.control[GENERATION] !== this.generation) this.reload();
    return this.slots;
  }

  /** Prepares a new buffer, before any other thread has it. */
  format(call: string): void {
    const { budget } = this;
    if (slotsFor(budget) * budget.shards * budget.stride > budget.words) {
      const problem = `a capacity of ${budget.capacity} does not fit in ${this.maxBytes} bytes`;
      throw codedError("ERR_TOO_LARGE", call, `${problem}; raise maxBytes`);
    }
    this.clear();
  }

  /** Under a shard's lock: returns where `words` of records may go, or -1 if they or `added` keys need `makeRoom`. */
  take(shard: number, added: number, words: number): number {
    const { control } = this;
    if (added > 0 && control[lockOf(shard) + COUNT] >= control[SHARD_LIMIT]) return -1;
    if (words === 0) return 0;
    for (let top = control[TOP]; top + words <= control[RECORD_LIMIT]; ) {
      const seen = Atomics.compareExchange(control, TOP, top, top + words);
      if (seen === top) return top;
      top = seen;
    }
    return -1;
  }

  // The rest need all the locks.

  /**
   * Like `take`, but it may move every slot, and throws instead of giving -1. The record at `replaced`, if that is
   * not 0, is about to be overwritten, and may be dropped.
   */
  makeRoom(call: string, shard: number, added: number, words: number, replaced: number): number {
    const { control } = this;
    const wanted = control[lockOf(shard) + COUNT] + added;
    const now = this.demand();
    const slots = this.current();
    const freed = replaced && sizedWords(slots.words[replaced]);
    const demand = {
      count: now.count + added,
      fullest: Math.max(now.fullest, wanted),
      recordWords: now.recordWords + words - freed,
    };
    const plan = planFor(this.budget, demand, control[SHARD_LIMIT] === 0);
    if (!plan) {
      const problem = `${now.count} keys leave no room in ${this.maxBytes} bytes`;
      throw codedError("ERR_FULL", call, `${problem}; delete some, or create it with a larger maxBytes`);
    }
    const fits =
      (mayCrowd(slots.length, wanted) || plan.slots <= slots.length) && control[TOP] + words <= slots.words.length;
    const staysTight = plan.shardLimit === 0 && control[SHARD_LIMIT] === 0;
    if (!(fits && staysTight)) this.rebuild(plan, now.recordWords - freed, replaced);
    control[TOP] += words;
    return control[TOP] - words;
  }

  demand(): Demand {
    const demand = { count: 0, fullest: 0, recordWords: 0 };
    for (let shard = 0; shard < this.budget.shards; shard++) {
      const count = this.control[lockOf(shard) + COUNT];
      demand.count += count;
      demand.fullest = Math.max(demand.fullest, count);
      demand.recordWords += this.control[lockOf(shard) + LIVE];
    }
    return demand;
  }

  /** Returns the slots and their records in private memory. */
  copy(): Slots<K, V> {
    const slots = this.current();
    return slots.over(allocate("copying the table", MEND, () => slots.words.slice(0, this.control[TOP])));
  }

  clear(): void {
    const plan = planFor(this.budget, { count: 0, fullest: 0, recordWords: 0 }, false) as Plan;
    const slots = this.grownFor(plan);
    slots.words.fill(0, 0, slots.end);
    for (let shard = 0; shard < slots.shards; shard++)
      this.control.fill(0, lockOf(shard) + COUNT, lockOf(shard) + LIVE + 1);
    this.adopt(plan, slots.end);
  }

  /** Whatever can fail for want of memory comes before the first write. */
  private rebuild(plan: Plan, recordWords: number, replaced: number): void {
    const now = this.current();
    const slots = this.grownFor(plan);
    const { words } = slots;
    const scratch = allocate("growing the table", MEND, () => new Int32Array(slots.end / slots.shards));
    let top = slots.end;
    let old = now;
    let relocate: (record: number) => number;
    if (slots.end >= now.end && this.control[TOP] === now.end + recordWords) {
      // With no gaps to close, records move up as one block, and each shard over those already done: no copy is needed.
      words.copyWithin(slots.end, now.end, now.end + recordWords);
      top += recordWords;
      relocate = (record) => record + slots.end - now.end;
    } else {
      old = this.copy();
      const source = old.words;
      relocate = (record) => {
        const count = record === replaced ? 0 : sizedWords(source[record]);
        for (let i = 0; i < count; i++) words[top + i] = source[record + i];
        top += count;
        return top - count;
      };
    }
    for (let shard = slots.shards - 1; shard >= 0; shard--) {
      slots.fillShard(shard, old.shardWords(shard), scratch, relocate);
      if (plan.words > 2 ** 16) this.locks.renew();
    }
    this.adopt(plan, top);
  }

  private grownFor(plan: Plan): Slots<K, V> {
    const bytes = this.start + 4 * plan.words;
    if (this.buffer.byteLength < bytes) allocate("growing the table", MEND, () => this.buffer.grow(bytes));
    return this.slots.over(this.view(), plan.slots);
  }

  private adopt(plan: Plan, top: number): void {
    const { control } = this;
    control[TOP] = top;
    control[SLOTS] = plan.slots;
    control[SHARD_LIMIT] = plan.shardLimit;
    control[RECORD_LIMIT] = plan.recordLimit;
    Atomics.add(control, GENERATION, 1);
  }

  private reload(): void {
    this.generation = Atomics.load(this.control, GENERATION);
    this.slots = this.slots.over(this.view(), this.control[SLOTS]);
  }

  /** A view that tracks the buffer's length is many times slower, so each growth gets a new fixed one. */
  private view(): Int32Array {
    return new Int32Array(this.buffer, this.start, Math.floor((this.buffer.byteLength - this.start) / 4));
  }
}
