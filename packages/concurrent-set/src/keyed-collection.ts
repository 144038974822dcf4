import { Collection, checkNotPromise } from "@heapworks/checks";
import type { InputOf } from "@heapworks/concurrent-core";
import { RECOVERY, type Recovery } from "@heapworks/shared-memory/internal";
import { type Entry, iterate } from "./table/entry-cursor.js";
import { sample } from "./table/sample.js";
import { Scan } from "./table/scan.js";
import { Snapshot } from "./table/snapshot.js";
import { type Decide, ERASE, KEEP, type Table } from "./table/table.js";

const eraseIfThere: Decide = (slot) => (slot < 0 ? KEEP : ERASE);

/** What the set and the map share. `T` is what iteration yields. */
export abstract class KeyedCollection<K, V, T> extends Collection<T> {
  /** The memory to send to another thread, for `attach`. O(1). */
  readonly buffer: SharedArrayBuffer;
  protected readonly table: Table<K, V>;

  protected constructor(buffer: SharedArrayBuffer, table: Table<K, V>) {
    super();
    this.buffer = buffer;
    this.table = table;
  }

  /** The exact number of keys at one moment. O(1), but it stops every other call for about a microsecond. */
  get size(): number {
    const { locks, space } = this.table;
    return locks.withAll("size", () => space.demand().count);
  }

  /**
   * Whether `key` is there. It takes no lock unless writers keep disturbing it. Expected O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a key outside the type, `ERR_TOO_LARGE` for one over `maxBytes`, or what a
   * codec throws.
   */
  has(key: InputOf<K>): boolean {
    const { table } = this;
    return table.read("has", table.keys.stage("has", key as K));
  }

  /**
   * Removes `key`, and returns whether it was there: true for exactly one of the threads that race to. Expected O(1).
   * @throws What {@link has} throws.
   */
  delete(key: InputOf<K>): boolean {
    return this.table.write("delete", this.stageToWrite("delete", key), eraseIfThere) === ERASE;
  }

  /** Removes every key, atomically. The buffer keeps its length. O(the `capacity` option). */
  clear(): void {
    const { locks, space } = this.table;
    locks.changeAll("clear", () => space.clear());
  }

  /**
   * Iterates over the table as it changes, in no set order, and in memory that does not grow with it. A key that is there
   * throughout comes exactly once, and any other at most once. An entry is read when the scan reaches it, which holds up
   * only its shard. No lock is held between steps, so the loop may change the table, and may await. O(the most keys it has
   * held) in all.
   * @throws From a step, `ERR_LOCK_TIMEOUT`, after which the step may be made again, or what a codec throws.
   */
  scan(): IterableIterator<T> {
    return iterate(new Scan(this.table), this.itemOf);
  }

  /**
   * Iterates over one atomic snapshot, in no set order. It copies the table's bytes at once, which stops the other threads
   * for O(the most keys it has held), and decodes an entry when it is asked for. {@link scan} needs no copy.
   */
  override [Symbol.iterator](): IterableIterator<T> {
    return this.snapshotOf("iterating", this.itemOf);
  }

  /** Iterates over one atomic snapshot of the keys, in no set order. O(the most keys it has held). */
  keys(): IterableIterator<K> {
    return this.snapshotOf("keys", (entry) => entry.key());
  }

  /** @internal */
  [RECOVERY](): Recovery {
    return this.table.recovery();
  }

  /** Decodes what iteration yields. It does not use `this`. */
  protected abstract itemOf(entry: Entry<K, V>): T;

  /** Stages a key that is about to be changed, and returns its hash. */
  protected stageToWrite(call: string, key: InputOf<K>): number {
    return this.table.keys.stage(call, key as K);
  }

  protected snapshotOf<R>(call: string, read: (entry: Entry<K, V>) => R): IterableIterator<R> {
    return iterate(new Snapshot(call, this.table), read);
  }

  protected deleteAccepted(accepts: (entry: Entry<K, V>) => boolean): number {
    const snapshot = new Snapshot("deleteWhere", this.table);
    return snapshot.deleteWhere((entry) => checkNotPromise("deleteWhere", "predicate", accepts(entry)));
  }

  protected first(count: number): T[] {
    if (count < Infinity) return sample("toArray", this.table, count, this.itemOf);
    const items: T[] = [];
    for (const snapshot = new Snapshot("toArray", this.table); snapshot.advance(); ) items.push(this.itemOf(snapshot));
    return items;
  }
}
