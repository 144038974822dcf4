import { checkFunction, checkNotPromise, checkOptions, codedError, refuse } from "@heapworks/checks";
import type { Encoder, InputOf, TypeFor, ValueOf, ValueType } from "@heapworks/concurrent-core";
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
import type { Entry } from "./table/entry-cursor.js";
import type { Settings } from "./table/layout.js";
import { type Action, type Decide, ERASE, KEEP, PUT, putAlways, putIfAbsent, Table } from "./table/table.js";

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

/**
 * A hash map that any number of threads share, on one `SharedArrayBuffer` that grows by itself. Every call is atomic,
 * and calls on different keys run in parallel. Keys and values are copied in and out. `toArray()` and iteration yield
 * one snapshot of the `[key, value]` pairs, in no set order, and `scan()` goes through a large map without one.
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
    map.table.space.format(call);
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
    const { table, column } = this;
    return table.read("get", table.keys.stage("get", key as K), column) ? column.encoder.decode("get") : undefined;
  }

  /**
   * Gives `key` a value, and returns the map. Amortised O(1); the call that makes the table grow stops the others
   * for O(n).
   * @throws `ERR_FULL` at `maxBytes`, `ERR_OUT_OF_MEMORY`, or what {@link has} throws, for the key or the value.
   */
  set(key: InputOf<K>, value: InputOf<V>): this {
    this.table.write("set", this.stageEntry("set", key, value), putAlways);
    return this;
  }

  /**
   * Gives `key` a value if it has none, and returns whether it did: true for exactly one of the threads that race to.
   * Amortised O(1).
   * @throws What {@link set} throws.
   */
  setIfAbsent(key: InputOf<K>, value: InputOf<V>): boolean {
    return this.table.write("setIfAbsent", this.stageEntry("setIfAbsent", key, value), putIfAbsent) === PUT;
  }

  /**
   * Returns the value of `key`, which is `value` if it had none. Racing threads all get the winner's. Amortised O(1).
   * @throws What {@link set} throws.
   */
  getOrInsert(key: InputOf<K>, value: InputOf<V>): V {
    const { column } = this;
    const action = this.table.write("getOrInsert", this.stageEntry("getOrInsert", key, value), (slot, cells) => {
      if (slot < 0) return PUT;
      column.load(cells, slot);
      return KEEP;
    });
    return action === PUT ? (value as V) : column.encoder.decode("getOrInsert");
  }

  /**
   * Removes `key`, and returns the value that it had, or `undefined`. Exactly one of the threads that race to gets the
   * value. Expected O(1).
   * @throws What {@link has} throws.
   */
  take(key: InputOf<K>): V | undefined {
    const { column } = this;
    if (column.encoder.mayRefuse) {
      // A codec may throw, so it runs while the entry is still there.
      let taken: V | undefined;
      this.replace("take", key, ERASE, (old) => {
        taken = old;
        return undefined;
      });
      return taken;
    }
    const action = this.table.write("take", this.stageToWrite("take", key), (slot, cells) => {
      if (slot < 0) return KEEP;
      column.load(cells, slot);
      return ERASE;
    });
    return action === ERASE ? column.encoder.decode("take") : undefined;
  }

  /**
   * Replaces the value of `key`, or `undefined` if it has none, by what `next` makes of it, and returns the new value.
   * No lock is held while `next` runs; if another thread changes the value meanwhile, it runs again. Amortised O(1), each time.
   * @throws What {@link set} and `next` throw; `ERR_INVALID_ARGUMENT` if `next` changes the same key, or returns a promise.
   */
  update(key: InputOf<K>, next: (old: V | undefined) => InputOf<V>): V {
    checkFunction("update", "next", next);
    return this.replace("update", key, PUT, next) as V;
  }

  /**
   * Like {@link update}, but if `next` returns `undefined`, the key is deleted, or stays absent. So it also deletes on a
   * condition, updates only what is there, and counts references. Returns what `next` returned. Amortised O(1), each time.
   * @throws What {@link update} throws.
   *
   * @example
   * ```ts
   * import { ConcurrentHashMap } from "@heapworks/concurrent-set";
   *
   * const users = ConcurrentHashMap.create({
   *   keyType: "string",
   *   valueType: "int32",
   * });
   * users.increment("logo.png");
   * users.compute("logo.png", (n = 0) => (n > 1 ? n - 1 : undefined));
   * console.log(users.has("logo.png")); // false
   * ```
   */
  compute(key: InputOf<K>, next: (old: V | undefined) => InputOf<V> | undefined): V | undefined {
    checkFunction("compute", "next", next);
    return this.replace("compute", key, ERASE, next);
  }

  /**
   * Adds `by` to the number that `key` has, or to 0, and returns the sum. Amortised O(1).
   * @param by Default 1, or 1n for `"bigint64"`.
   * @throws `ERR_INVALID_ARGUMENT` if values are not `"int32"`, `"float64"` or `"bigint64"`, or the sum is outside
   * the type; or what {@link set} throws.
   */
  increment(key: InputOf<K>, by: V & (number | bigint) = this.one as V & number): V {
    const { one } = this;
    if (!one) throw codedError("ERR_INVALID_ARGUMENT", "increment", "this map's values are not numbers; use update");
    if (by !== one && typeof by !== typeof one) refuse("increment", "by", `a ${typeof one}`, by);
    const encoder = this.column.encoder as Encoder<number>;
    const { offset } = this.column;
    this.table.write("increment", this.stageToWrite("increment", key), (slot, { words }) => {
      if (slot >= 0) encoder.load(words, slot + offset);
      encoder.encode("increment", slot < 0 ? (by as number) : encoder.decode("increment") + (by as number));
      return PUT;
    });
    return encoder.decode("increment") as V;
  }

  /**
   * Asks `predicate` about each entry of a snapshot, with no lock held, then removes in one atomic step the accepted
   * ones that still have the same value. Returns how many. O(the most keys it has held).
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, or returns a promise.
   */
  deleteWhere(predicate: (key: K, value: V) => boolean): number {
    checkFunction("deleteWhere", "predicate", predicate);
    return this.deleteAccepted((entry) => predicate(entry.key(), entry.value()));
  }

  /** Iterates over one atomic snapshot of the values. O(the most keys it has held). */
  values(): IterableIterator<V> {
    return this.snapshotOf("values", (entry) => entry.value());
  }

  /** Iterates over one atomic snapshot of the `[key, value]` pairs. O(the most keys it has held). */
  entries(): IterableIterator<[K, V]> {
    return this.snapshotOf("entries", this.itemOf);
  }

  /**
   * Calls `visit(value, key, map)` for each entry of one atomic snapshot, with no lock held. O(the most keys it has held).
   * @throws `ERR_INVALID_ARGUMENT` if `visit` is not a function, or what it throws.
   */
  forEach(visit: (value: V, key: K, map: ConcurrentHashMap<K, V>) => void, thisArg?: unknown): void {
    checkFunction("forEach", "visit", visit);
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }

  protected itemOf(entry: Entry<K, V>): [K, V] {
    return [entry.key(), entry.value()];
  }

  protected override stageToWrite(call: string, key: InputOf<K>): number {
    const hash = this.table.keys.stage(call, key as K);
    if (this.updating.length > 0) this.checkNotUpdating(call);
    return hash;
  }

  /** Reads the value, asks `next`, and writes if the value is still the same. `ifUndefined` is done with that result. */
  private replace(
    call: string,
    key: InputOf<K>,
    ifUndefined: typeof PUT | typeof ERASE,
    next: (old: V | undefined) => unknown,
  ): V | undefined {
    const { table, column } = this;
    const hash = this.stageToWrite(call, key);
    const running = { handle: this, seed: this.seed, key: table.keys.encoder.save(), disturbed: false };
    for (let round = 0, selfDefeats = 0; ; round++) {
      const old = table.read(call, hash, column) ? column.encoder.save() : undefined;
      let value: V | undefined;
      let action: Action;
      this.updating.push(running);
      try {
        value = checkNotPromise(call, "next", next(old && column.encoder.decode(call))) as V | undefined;
        action = value === undefined ? ifUndefined : PUT;
        if (action === PUT) column.encoder.encode(call, value as V);
      } finally {
        this.updating.pop();
      }
      if (action === ERASE && !old) return undefined;
      table.keys.restore(running.key);
      const ifSame: Decide = (slot, cells) =>
        (old ? slot >= 0 && column.holds(cells, slot, old) : slot < 0) ? action : KEEP;
      if (table.write(call, hash, ifSame) !== KEEP) return value;
      if (!running.disturbed) backOff(round % 32);
      else if (++selfDefeats === MOST_SELF_DEFEATS) refuseOwnKey(call);
      running.disturbed = false;
    }
  }

  /** An update whose function changed its own key would run again for ever. */
  private checkNotUpdating(call: string): void {
    for (const update of updatesOf(this.updating, this.seed, this.table.keys.encoder)) {
      if (update.handle === this) refuseOwnKey(call);
      update.disturbed = true;
    }
  }

  /** Stages a key and a value, and returns the key's hash. */
  private stageEntry(call: string, key: InputOf<K>, value: InputOf<V>): number {
    const { encoder } = this.column;
    const hash = this.stageToWrite(call, key);
    const { stagings } = this.table.keys;
    encoder.encode(call, value as V);
    if (this.table.keys.stagings === stagings) return hash;
    // A codec or a `toJSON` has used this handle.
    const saved = encoder.save();
    const hashAgain = this.stageToWrite(call, key);
    encoder.load(saved, 0);
    return hashAgain;
  }
}

function refuseOwnKey(call: string): never {
  const problem = "the function of an update or a compute may not change its own key; return the new value";
  throw codedError("ERR_INVALID_ARGUMENT", call, problem);
}
