import { Collection } from "@heapworks/checks";
import type { InputOf } from "@heapworks/concurrent-core";
import { RECOVERY, type Recovery } from "@heapworks/shared-memory/internal";
import type { Table } from "./table/table.js";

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
    return this.table.size();
  }

  /**
   * Whether `key` is there. It takes no lock unless writers keep disturbing it. Expected O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a key outside the type, `ERR_TOO_LARGE` for one over `maxBytes`, or what a
   * codec throws.
   */
  has(key: InputOf<K>): boolean {
    this.stageKey("has", key, false);
    return this.table.read("has", undefined);
  }

  /**
   * Removes `key`, and returns whether it was there: true for exactly one of the threads that race to. Expected O(1).
   * @throws What {@link has} throws.
   */
  delete(key: InputOf<K>): boolean {
    this.stageKey("delete", key, true);
    return this.table.delete("delete");
  }

  /** Removes every key, atomically. The buffer keeps its length. O(the `capacity` option). */
  clear(): void {
    this.table.clear();
  }

  /** Iterates over one atomic snapshot of the keys, in no set order. O(the most keys it has held). */
  keys(): IterableIterator<K> {
    return this.table.list("keys", (entry) => entry.key()).values();
  }

  /** @internal */
  [RECOVERY](): Recovery {
    return this.table.recovery();
  }

  protected stageKey(call: string, key: InputOf<K>, _writing: boolean): void {
    this.table.stageKey(call, key as K);
  }
}
