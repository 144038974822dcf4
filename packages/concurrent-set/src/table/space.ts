import { allocate, codedError } from "@heapworks/checks";
import type { Region } from "@heapworks/shared-memory/internal";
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
  SUPERVISORS,
  TOP,
} from "./layout.js";
import { Rebuilder } from "./rebuild.js";
import type { ShardLocks } from "./shard-locks.js";
import { type Budget, type Demand, mayCrowd, type Plan, planFor, slotsFor } from "./sizing.js";
import { Slots, strideOf } from "./slots.js";

const MEND = "lower maxBytes, or keep fewer tables";
const COPY_SLACK = 1.03;

/** Gives out slots and records, and rebuilds the table, larger or without its gaps, when they run out. */
export class Space<K, V> {
  readonly rebuilder: Rebuilder;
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
    this.rebuilder = new Rebuilder(control, locks);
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

  /** Returns the slots and their records, as they are at one moment, in private memory. */
  copy(call: string): Slots<K, V> {
    const { control, locks } = this;
    const newWords = (count: number): Int32Array => allocate("copying the table", MEND, () => new Int32Array(count));
    // Allocating may start a long collection of garbage, so it is done before the locks are taken, with some to spare.
    let copy = newWords(Math.min(Math.ceil(control[TOP] * COPY_SLACK), this.budget.words));
    return locks.withAll(call, () => {
      const slots = this.current();
      if (copy.length < control[TOP]) copy = newWords(control[TOP]);
      locks.inPieces(0, control[TOP], (from, to) => copy.set(slots.words.subarray(from, to), from));
      return slots.over(copy);
    });
  }

  // The rest need all the locks.

  /**
   * Like `take`, but it may move every slot, and throws if there is no room. `freed` words of records are about to be
   * replaced. It returns -1 if there is room only once they have gone.
   */
  makeRoom(call: string, shard: number, added: number, words: number, freed: number): number {
    const { control, budget } = this;
    const wanted = control[lockOf(shard) + COUNT] + added;
    const now = this.demand();
    const slots = this.current();
    const demand = {
      count: now.count + added,
      fullest: Math.max(now.fullest, wanted),
      recordWords: now.recordWords + words - freed,
    };
    const plan = planFor(budget, demand, control[SHARD_LIMIT] === 0, slots.length) ?? this.refuseFull(call, now.count);
    const fits =
      (mayCrowd(slots.length, wanted) || plan.slots <= slots.length) && control[TOP] + words <= slots.words.length;
    const staysTight = plan.shardLimit === 0 && control[SHARD_LIMIT] === 0;
    if (!(fits && staysTight)) {
      const needed = plan.slots * budget.shards * budget.stride + now.recordWords + words;
      // Dropping the old value first could not be undone.
      if (needed > budget.words && control[SUPERVISORS] > 0) this.refuseFull(call, now.count);
      const grown = this.grownTo(Math.min(Math.max(plan.words, needed), budget.words));
      if (needed > budget.words) return -1;
      this.rebuild(grown, plan, now.recordWords);
    }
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

  clear(): void {
    const plan = planFor(this.budget, { count: 0, fullest: 0, recordWords: 0 }, false, 0) as Plan;
    this.rebuilder.clear(this.grownTo(plan.words), plan);
  }

  /** Finishes the rebuild or the clearing that a dead thread began. It may have grown the buffer first. */
  resume(): void {
    this.rebuilder.resume(this.grownTo(0));
  }

  private refuseFull(call: string, count: number): never {
    const problem = `${count} keys leave no room in ${this.maxBytes} bytes`;
    throw codedError("ERR_FULL", call, `${problem}; delete some, or create it with a larger maxBytes`);
  }

  /** Whatever can fail for want of memory does so while the table is whole. */
  private rebuild(slots: Slots<K, V>, plan: Plan, recordWords: number): void {
    const withGaps = this.control[TOP] - slots.end;
    const [pointers, placed] = allocate(
      "growing the table",
      MEND,
      () => [new Int32Array(withGaps > recordWords ? withGaps : 0), new Uint8Array(plan.slots * slots.stride)] as const,
    );
    if (withGaps > recordWords) this.rebuilder.compact(slots, pointers);
    this.rebuilder.resize(slots, plan, placed);
  }

  /** Returns the present slots, over at least so many words. */
  private grownTo(words: number): Slots<K, V> {
    const bytes = this.start + 4 * words;
    if (this.buffer.byteLength < bytes) allocate("growing the table", MEND, () => this.buffer.grow(bytes));
    return this.slots.over(this.view(), this.control[SLOTS]);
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
