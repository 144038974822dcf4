import { checkFunction, checkOptions, ENTRIES } from "@heapworks/checks";
import type { AttachOptions, InputOf, TypeFor, ValueOf, ValueType } from "@heapworks/concurrent-core";
import { encoderFor, typeName } from "@heapworks/concurrent-core";
import { attachRegion, checkRegion, type Region } from "@heapworks/shared-memory/internal";
import { KeyedCollection } from "./keyed-collection.js";
import { createTableRegion, sizeLimitOf, TABLE_OPTIONS, type TableOptions } from "./options.js";
import type { Entry } from "./table/entry-cursor.js";
import type { Settings } from "./table/layout.js";
import { PUT, putIfAbsent, Table } from "./table/table.js";

/** Options of {@link ConcurrentHashSet.create}. */
export interface ConcurrentHashSetOptions<V = ValueType> extends TableOptions {
  /**
   * How keys are stored: `"int32"`, `"float64"`, `"bigint64"`, `"string"`, `"bytes"`, `"json"` or a codec. Numbers match
   * as in a `Set`, and other keys by their bytes.
   */
  type: V;
}

/**
 * A hash set that any number of threads share, on one `SharedArrayBuffer` that grows by itself. Every call is atomic,
 * and calls on different keys run in parallel. `toArray()` and iteration give one snapshot, in no set order, and
 * `scan()` goes through a large set without one.
 *
 * A call throws `ERR_LOCK_TIMEOUT` if it needs a part of the table that a terminated thread was changing, unless
 * `supervise` is watching.
 *
 * @example
 * ```ts
 * import { ConcurrentHashSet } from "@heapworks/concurrent-set";
 *
 * const seen = ConcurrentHashSet.create({ type: "string" });
 * // Send seen.buffer with postMessage.
 * const inWorker = ConcurrentHashSet.attach<string>(seen.buffer);
 * console.log(seen.add("/about"), inWorker.add("/about")); // true false
 * ```
 */
export class ConcurrentHashSet<T> extends KeyedCollection<T, never, T> {
  private constructor(call: string, region: Region<Settings>, type: ValueType | undefined) {
    const { buffer, settings } = checkRegion("ConcurrentHashSet", region);
    super(
      buffer,
      new Table(region, encoderFor(call, "type", settings.keyType, type, sizeLimitOf(settings)), undefined),
    );
  }

  /**
   * Makes an empty set in a new buffer, with the key type that `type` implies. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` if `capacity` does not fit in `maxBytes`,
   * `ERR_OUT_OF_MEMORY`, `ERR_UNSUPPORTED` without shared memory.
   */
  static create<V extends ValueType>(options: ConcurrentHashSetOptions<V>): ConcurrentHashSet<ValueOf<V>>;
  /** The same with the key type named, as in `create<Id>({ type: "string" })`. */
  static create<T>(options: ConcurrentHashSetOptions<TypeFor<T>>): ConcurrentHashSet<T>;
  static create(options: ConcurrentHashSetOptions): ConcurrentHashSet<unknown> {
    const call = "ConcurrentHashSet.create";
    checkOptions(call, options, ["type", ...TABLE_OPTIONS]);
    const region = createTableRegion("ConcurrentHashSet", options, typeName(call, "type", options.type));
    const set = new ConcurrentHashSet(call, region, options.type);
    set.table.space.format(call);
    return set;
  }

  /**
   * Makes another handle on a set's buffer, with the key type that `type` implies. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer, another type, or a missing codec.
   */
  static attach<V extends ValueType>(
    buffer: SharedArrayBuffer,
    options: Required<AttachOptions<V>>,
  ): ConcurrentHashSet<ValueOf<V>>;
  /** The same with the key type named, as in `attach<string>(buffer)`. */
  static attach<T>(buffer: SharedArrayBuffer, options?: AttachOptions<TypeFor<T>>): ConcurrentHashSet<T>;
  static attach(buffer: SharedArrayBuffer, options: AttachOptions = {}): ConcurrentHashSet<unknown> {
    const call = "ConcurrentHashSet.attach";
    checkOptions(call, options, ["type"]);
    return new ConcurrentHashSet(call, attachRegion("ConcurrentHashSet", buffer), options.type);
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "ConcurrentHashSet";
  }

  /**
   * Adds `key`, and returns whether it was new: true for exactly one of the threads that race to add it. Amortised
   * O(1); the call that makes the table grow stops the others for O(n).
   * @throws `ERR_FULL` at `maxBytes`, `ERR_OUT_OF_MEMORY`, or what {@link has} throws.
   */
  add(key: InputOf<T>): boolean {
    const { table } = this;
    return table.write("add", table.keys.stage("add", key as T), putIfAbsent) === PUT;
  }

  /**
   * Asks `predicate` about each key of a snapshot, with no lock held, then removes the accepted ones in one atomic
   * step. Returns how many of them were still there. O(the most keys it has held).
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, or returns a promise.
   */
  deleteWhere(predicate: (key: T) => boolean): number {
    checkFunction("deleteWhere", "predicate", predicate);
    return this.deleteAccepted((entry) => predicate(entry.key()));
  }

  /** The same as {@link keys}, as in a `Set`. */
  values(): IterableIterator<T> {
    return this.keys();
  }

  /** Iterates over one atomic snapshot of `[key, key]` pairs, as a `Set` does. O(the most keys it has held). */
  entries(): IterableIterator<[T, T]> {
    return this.snapshotOf("entries", (entry) => {
      const key = entry.key();
      return [key, key];
    });
  }

  /**
   * Calls `visit(key, key, set)` for each key of one atomic snapshot, with no lock held. O(the most keys it has held).
   * @throws `ERR_INVALID_ARGUMENT` if `visit` is not a function, or what it throws.
   */
  forEach(visit: (value: T, key: T, set: ConcurrentHashSet<T>) => void, thisArg?: unknown): void {
    checkFunction("forEach", "visit", visit);
    for (const key of this) visit.call(thisArg, key, key, this);
  }

  /** @internal Its `entries()` are only each key twice. */
  override [ENTRIES](): Iterable<T> {
    return this;
  }

  protected itemOf(entry: Entry<T, never>): T {
    return entry.key();
  }
}
