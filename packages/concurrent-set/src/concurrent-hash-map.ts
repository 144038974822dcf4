import { checkFunction, checkOptions, codedError, refuse } from "@heapworks/checks";
import type { InputOf, TypeFor, ValueOf, ValueType } from "@heapworks/concurrent-core";
import { encoderFor, typeName } from "@heapworks/concurrent-core";
import {
  attachRegion,
  backOff,
  checkRegion,
  optionalEncoderFor,
  optionalTypeName,
  type Region,
} from "@heapworks/shared-memory/internal";
import { KeyedCollection } from "./keyed-collection.js";
import { createTableRegion, sizeLimitOf, TABLE_OPTIONS, type TableOptions } from "./options.js";
import { type RunningUpdate, runningUpdates, updatesOf } from "./running-updates.js";
import type { Column } from "./table/column.js";
import type { Settings } from "./table/layout.js";
import { Table } from "./table/table.js";

/** Options of {@link ConcurrentHashMap.attach}. A codec must be given; a built-in type is checked if it is. */
export interface MapAttachOptions<KT = ValueType, VT = ValueType> {
  /** The type that keys were created with. */
  keyType?: KT | undefined;
  /** The type that values were created with. */
  valueType?: VT | undefined;
}

/** Options of {@link ConcurrentHashMap.create}. */
export interface ConcurrentHashMapOptions<KT = ValueType, VT = ValueType> extends TableOptions {
  /**
   * How keys are stored: `"int32"`, `"float64"`, `"bigint64"`, `"string"`, `"bytes"`, `"json"` or a codec. Numbers match
   * as in a `Map`, and other keys by their bytes.
   */
  keyType: KT;
  /** How values are stored, as for `keyType`. Leave it out to copy them as `postMessage` does. */
  valueType: VT;
}

const ONE_OF: Record<string, number | bigint | undefined> = { int32: 1, float64: 1, bigint64: 1n };

/** An update gives up once its own function has made it start again this often. Other threads never count. */
const MOST_SELF_DEFEATS = 10_000;

const always = (): boolean => true;

/**
 * A hash map that any number of threads share, on one `SharedArrayBuffer` that grows by itself. Every call is atomic,
 * and calls on different keys run in parallel. Keys and values are copied in and out. `toArray()` and iteration yield
 * one snapshot of the `[key, value]` pairs, in no set order.
 *
 * A call throws `ERR_LOCK_TIMEOUT` if it needs a part of the table that a terminated thread was changing, unless
 * `supervise` is watching.
 *
 * @example
 * ```ts
 * import { ConcurrentHashMap } from "@heapworks/concurrent-set";
 *
 * const hits = ConcurrentHashMap.create({
 *   keyType: "string",
 *   valueType: "int32",
 * });
 * // Send hits.buffer with postMessage.
 * const inWorker = ConcurrentHashMap.attach<string, number>(hits.buffer);
 * hits.increment("/about");
 * console.log(inWorker.increment("/about")); // 2
 * ```
 */
export class ConcurrentHashMap<K, V> extends KeyedCollection<K, V, [K, V]> {
  private readonly column: Column<V>;
  /** The default step of `increment`, if values are numbers. */
  private readonly one: number | bigint | undefined;
  private readonly updating: RunningUpdate[] = runningUpdates();
  private readonly seed: number;

  private constructor(call: string, region: Region<Settings>, types: MapAttachOptions) {
    const { buffer, settings } = checkRegion("ConcurrentHashMap", region);
    const limit = sizeLimitOf(settings);
    const keys = encoderFor<K>(call, "keyType", settings.keyType, types.keyType, limit);
    const values = optionalEncoderFor<V>(
      call,
      "valueType",
      settings.valueType as string,
      types.valueType,
      limit,
      "value",
    );
    super(buffer, new Table(region, keys, values));
    this.seed = region.settings.seed;
    this.column = this.table.values as Column<V>;
    this.one = ONE_OF[region.settings.valueType as string];
  }

  /**
   * Makes an empty map in a new buffer, with the types that `keyType` and `valueType` imply. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` if `capacity` does not fit in `maxBytes`,
   * `ERR_OUT_OF_MEMORY`, `ERR_UNSUPPORTED` without shared memory.
   */
  static create<KT extends ValueType, VT extends ValueType>(
    options: ConcurrentHashMapOptions<KT, VT>,
  ): ConcurrentHashMap<ValueOf<KT>, ValueOf<VT>>;
  /** The same with the types named, as in `create<string, Job>({ keyType: "string", valueType: "json" })`. */
  static create<K, V>(options: ConcurrentHashMapOptions<TypeFor<K>, TypeFor<V>>): ConcurrentHashMap<K, V>;
  /** With no `valueType`, values are copied as `postMessage` does. The key type follows from `keyType`. */
  static create<KT extends ValueType>(
    options: Omit<ConcurrentHashMapOptions<KT>, "valueType"> & { valueType?: undefined },
  ): ConcurrentHashMap<ValueOf<KT>, unknown>;
  /** The same with the types named, as in `create<string, Job>({ keyType: "string" })`. */
  static create<K, V>(
    options: Omit<ConcurrentHashMapOptions<TypeFor<K>>, "valueType"> & { valueType?: undefined },
  ): ConcurrentHashMap<K, V>;
  static create(
    options: Omit<ConcurrentHashMapOptions, "valueType"> & { valueType?: ValueType | undefined },
  ): ConcurrentHashMap<unknown, unknown> {
    const call = "ConcurrentHashMap.create";
    checkOptions(call, options, ["keyType", "valueType", ...TABLE_OPTIONS]);
    const keyType = typeName(call, "keyType", options.keyType);
    const valueType = optionalTypeName(call, "valueType", options.valueType);
    const map = new ConcurrentHashMap(
      call,
      createTableRegion("ConcurrentHashMap", options, keyType, valueType),
      options,
    );
    map.table.format(call);
    return map;
  }

  /**
   * Makes another handle on a map's buffer, with the types that `keyType` and `valueType` imply. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer, another type, or a missing codec.
   */
  static attach<KT extends ValueType, VT extends ValueType>(
    buffer: SharedArrayBuffer,
    options: Required<MapAttachOptions<KT, VT>>,
  ): ConcurrentHashMap<ValueOf<KT>, ValueOf<VT>>;
  /** The same with the types named, as in `attach<string, number>(buffer)`. */
  static attach<K, V>(
    buffer: SharedArrayBuffer,
    options?: MapAttachOptions<TypeFor<K>, TypeFor<V>>,
  ): ConcurrentHashMap<K, V>;
  static attach(buffer: SharedArrayBuffer, options: MapAttachOptions = {}): ConcurrentHashMap<unknown, unknown> {
    const call = "ConcurrentHashMap.attach";
    checkOptions(call, options, ["keyType", "valueType"]);
    return new ConcurrentHashMap(call, attachRegion("ConcurrentHashMap", buffer), options);
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "ConcurrentHashMap";
  }

  /**
   * Returns a copy of the value of `key`, or `undefined`. Expected O(1).
   * @throws What {@link has} throws.
   */
  get(key: InputOf<K>): V | undefined {
    this.stageKey("get", key, false);
    return this.table.read("get", this.column) ? this.column.encoder.decode("get") : undefined;
  }

  /**
   * Gives `key` a value, and returns the map. Amortised O(1); the call that makes the table grow stops the others
   * for O(n).
   * @throws `ERR_FULL` at `maxBytes`, `ERR_OUT_OF_MEMORY`, or what {@link has} throws, for the key or the value.
   */
  set(key: InputOf<K>, value: InputOf<V>): this {
    this.stageEntry("set", key, value);
    this.table.write("set", always);
    return this;
  }

  /**
   * Returns the value of `key`, which is `value` if it had none. Racing threads all get the winner's. Amortised O(1).
   * @throws What {@link set} throws.
   */
  getOrInsert(key: InputOf<K>, value: InputOf<V>): V {
    const { column } = this;
    this.stageEntry("getOrInsert", key, value);
    const inserted = this.table.write("getOrInsert", (slot, words) => {
      if (slot >= 0) column.load(words, slot);
      return slot < 0;
    });
    return inserted ? (value as V) : column.encoder.decode("getOrInsert");
  }

  /**
   * Replaces the value of `key`, or `undefined` if it has none, by what `next` makes of it, and returns the new value.
   * No lock is held while `next` runs; if another thread changes the value meanwhile, it runs again. Amortised O(1), each time.
   * @throws What {@link set} and `next` throw; `ERR_INVALID_ARGUMENT` if `next` changes the same key.
   */
  update(key: InputOf<K>, next: (old: V | undefined) => InputOf<V>): V {
    checkFunction("update", "next", next);
    const { table, column } = this;
    this.stageKey("update", key, true);
    const savedKey = table.keys.encoder.save();
    const running = { handle: this, seed: this.seed, key: savedKey, disturbed: false };
    for (let round = 0, selfDefeats = 0; ; round++) {
      const old = table.read("update", column) ? column.encoder.save() : undefined;
      let value: V;
      this.updating.push(running);
      try {
        value = next(old && column.encoder.decode("update")) as V;
        column.encoder.encode("update", value);
      } finally {
        this.updating.pop();
      }
      table.keys.encoder.load(savedKey, 0);
      if (
        table.write("update", (slot, words) => (slot >= 0 && old ? column.holds(words, slot, old) : slot < 0 && !old))
      )
        return value;
      if (!running.disturbed) backOff(round % 32);
      else if (++selfDefeats === MOST_SELF_DEFEATS) refuseOwnKey("update");
      running.disturbed = false;
    }
  }

  /**
   * Adds `by` to the number that `key` has, or to 0, and returns the sum. Amortised O(1).
   * @param by Default 1, or 1n for `"bigint64"`.
   * @throws `ERR_INVALID_ARGUMENT` if values are not `"int32"`, `"float64"` or `"bigint64"`, or the sum is outside
   * the type; or what {@link set} throws.
   */
  increment(key: InputOf<K>, by: V & (number | bigint) = this.one as V & number): V {
    const { column, one } = this;
    if (!one) throw codedError("ERR_INVALID_ARGUMENT", "increment", "this map's values are not numbers; use update");
    if (typeof by !== typeof one) refuse("increment", "by", `a ${typeof one}`, by);
    this.stageKey("increment", key, true);
    this.table.write("increment", (slot, words) => {
      if (slot >= 0) column.load(words, slot);
      const sum = slot < 0 ? by : (column.encoder.decode("increment") as number) + (by as number);
      column.encoder.encode("increment", sum as V);
      return true;
    });
    return column.encoder.decode("increment");
  }

  /**
   * Asks `predicate` about each entry of a snapshot, with no lock held, then removes in one atomic step the accepted
   * ones that still have the same value. Returns how many. O(the most keys it has held).
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function.
   */
  deleteWhere(predicate: (key: K, value: V) => boolean): number {
    checkFunction("deleteWhere", "predicate", predicate);
    return this.table.deleteWhere("deleteWhere", (entry) => predicate(entry.key(), entry.value()));
  }

  /** Iterates over one atomic snapshot of the values. O(the most keys it has held). */
  values(): IterableIterator<V> {
    return this.table.list("values", (entry) => entry.value()).values();
  }

  /** Iterates over one atomic snapshot of the `[key, value]` pairs. O(the most keys it has held). */
  entries(): IterableIterator<[K, V]> {
    return this.toArray().values();
  }

  /**
   * Calls `visit(value, key, map)` for each entry of one atomic snapshot, with no lock held. O(the most keys it has held).
   * @throws `ERR_INVALID_ARGUMENT` if `visit` is not a function, or what it throws.
   */
  forEach(visit: (value: V, key: K, map: ConcurrentHashMap<K, V>) => void, thisArg?: unknown): void {
    checkFunction("forEach", "visit", visit);
    for (const [key, value] of this.toArray()) visit.call(thisArg, value, key, this);
  }

  protected first(count: number): [K, V][] {
    if (count < Infinity) return this.table.sample("toArray", count);
    return this.table.list("toArray", (entry) => [entry.key(), entry.value()]);
  }

  protected override stageKey(call: string, key: InputOf<K>, writing: boolean): void {
    this.table.stageKey(call, key as K);
    this.table.keys.restaged();
    if (writing && this.updating.length > 0) this.checkNotUpdating(call);
  }

  /** An update whose function changed its own key would run again for ever. */
  private checkNotUpdating(call: string): void {
    for (const update of updatesOf(this.updating, this.seed, this.table.keys.encoder)) {
      if (update.handle === this) refuseOwnKey(call);
      update.disturbed = true;
    }
  }

  private stageEntry(call: string, key: InputOf<K>, value: InputOf<V>): void {
    const { encoder } = this.column;
    this.stageKey(call, key, true);
    const { stagings } = this.table.keys;
    encoder.encode(call, value as V);
    if (this.table.keys.stagings === stagings) return;
    // A codec or a `toJSON` has used this handle.
    const saved = encoder.save();
    this.stageKey(call, key, true);
    encoder.load(saved, 0);
  }
}

function refuseOwnKey(call: string): never {
  throw codedError("ERR_INVALID_ARGUMENT", call, "update's function may not change its own key; return the new value");
}
