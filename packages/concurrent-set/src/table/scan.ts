/*
 * A scan goes through each shard in the order of its tags. A key's shard and tag never change, so that position outlives
 * any rebuild, and the scan passes each key's position exactly once. A step takes one shard's lock, finds the least tag
 * that is still to come, and copies the entries that have it: nearly always one.
 *
 * Homes are in the order of the tags, and no empty slot lies between an entry and its home. So a walk from some tag's
 * home that reaches an empty slot has seen every later tag whose home it has passed.
 */
import { allocate } from "@heapworks/checks";
import type { Column } from "./column.js";
import type { EntryCursor } from "./entry-cursor.js";
import type { Slots } from "./slots.js";
import type { Table } from "./table.js";

/** Tags are compared without their sign, and are all less than this. */
const TAGS = 2 ** 32;
/** A step that has found nothing in this many slots lets go of its lock. */
const LONGEST_STEP = 1024;

/** A cursor over a table that other threads may change. */
export class Scan<K, V> implements EntryCursor<K, V> {
  private readonly table: Table<K, V>;
  private shard = 0;
  /** The least tag of the shard that is still to come. */
  private tag = 0;
  /** The stored forms that the last step copied, each key before its value, and where each of those starts. */
  private words: Int32Array = new Int32Array(16);
  private readonly starts: number[] = [];
  private copied = 0;
  /** The index in `starts` of the present entry's key. */
  private entry = 0;

  constructor(table: Table<K, V>) {
    this.table = table;
  }

  advance(): boolean {
    this.entry += this.table.values ? 2 : 1;
    while (this.entry >= this.copied) {
      if (this.shard === this.table.locks.shards) return false;
      this.entry = this.copied = 0;
      this.copied = this.step();
    }
    return true;
  }

  key(): K {
    const { keys } = this.table;
    keys.restore(this.words, this.starts[this.entry]);
    return keys.encoder.decode("scan");
  }

  value(): V {
    const { encoder } = this.table.values as Column<V>;
    encoder.load(this.words, this.starts[this.entry + 1]);
    return encoder.decode("scan");
  }

  /** Returns how many keys and values it copied. The position moves only once nothing more can throw. */
  private step(): number {
    const { locks, space } = this.table;
    const { shard } = this;
    locks.lock("scan", shard);
    try {
      const slots = space.current();
      const tag = this.nextTag(slots);
      const copied = tag < TAGS ? this.copyAll(slots, tag) : 0;
      this.tag = tag + 1 < TAGS ? tag + 1 : 0;
      if (this.tag === 0) this.shard++;
      return copied;
    } finally {
      locks.unlock(shard);
    }
  }

  /** Returns the least tag that is still to come, or else a number before which there is none. */
  private nextTag(slots: Slots<K, V>): number {
    const { words, stride, span } = slots;
    const first = slots.homeOf(this.tag);
    let least = TAGS;
    // The offset goes on past the shard's end, to the entries that have wrapped round to its start.
    for (let offset = first; ; offset += stride) {
      const tag = words[this.shard * span + (offset % span)] >>> 0;
      if (tag !== 0) {
        if (tag >= this.tag && tag < least && slots.homeOf(tag) <= offset) least = tag;
      } else if (least < TAGS || offset >= span - stride) {
        return least;
      } else if (offset - first > LONGEST_STEP * stride) {
        return Math.floor((offset / span) * TAGS);
      }
    }
  }

  private copyAll(slots: Slots<K, V>, tag: number): number {
    const { words, keys, values, stride, span } = slots;
    let copied = 0;
    this.starts[0] = 0;
    for (let offset = slots.homeOf(tag); ; offset += stride) {
      const slot = this.shard * span + (offset % span);
      if (words[slot] === 0) return copied;
      if (words[slot] >>> 0 !== tag) continue;
      keys.loadKey(slots, slot, this.shard);
      this.keep(keys, copied++);
      if (!values) continue;
      values.load(slots, slot);
      this.keep(values, copied++);
    }
  }

  /** Copies what a column has staged, as the stored form of that index. */
  private keep(column: Column<unknown>, index: number): void {
    const start = this.starts[index];
    const end = start + column.encoder.wordCount;
    if (end > this.words.length) {
      const longer = allocate("scan", "use smaller values", () => new Int32Array(2 * end));
      longer.set(this.words.subarray(0, start));
      this.words = longer;
    }
    column.storeAt(this.words, start);
    this.starts[index + 1] = end;
  }
}
