import { checkLimit, checkOptions, refuse } from "@heapworks/checks";
import type {
  AttachOptions,
  InputOf,
  SyncWaitOptions,
  TypeFor,
  ValueOf,
  ValueType,
  WaitOptions,
} from "@heapworks/concurrent-core";
import {
  type Blocked,
  BUSY,
  checkWaitOptions,
  type NumberEncoder,
  SYNC_WAIT_OPTIONS,
} from "@heapworks/concurrent-core";
import {
  attachRegion,
  checkRegion,
  persist,
  RECOVERY,
  type Recovery,
  type Region,
} from "@heapworks/shared-memory/internal";
import type { Taken } from "../taken.js";
import { CrossThreadQueue } from "./cross-thread-queue.js";
import { CellRing, ringPlan } from "./ring/cell-ring.js";
import { NumberBatches } from "./ring/number-batches.js";
import { ValueBatches } from "./ring/value-batches.js";
import { type GivenOptions, itemEncoder, requestOf, type Settings, type SharedQueueOptions } from "./settings.js";
import { createQueueRegion } from "./sizing.js";

/**
 * A first-in-first-out queue for any number of producer and consumer threads, on one `SharedArrayBuffer`, in which
 * only producers of long items take a lock, and briefly. Items are copied in and out. `toArray()` may miss
 * those that are being added at that moment.
 *
 * A call that takes, clears or waits for room throws `ERR_LOCK_TIMEOUT` on reaching an item whose producer was
 * terminated while writing it, unless `supervise` is watching. If a codec cannot decode an item, the item leaves, and the call throws `ERR_INVALID_ARGUMENT` with
 * the codec's error as `cause` and the item as `bytes`.
 *
 * @example
 * ```ts
 * import { SharedQueue } from "@heapworks/concurrent";
 *
 * const jobs = SharedQueue.create<{ due: Date }>({ maxSize: 1024 });
 * // Send jobs.buffer with postMessage.
 * const inWorker = SharedQueue.attach<{ due: Date }>(jobs.buffer);
 * inWorker.enqueueSync({ due: new Date(5) });
 * console.log((await jobs.dequeue()).due.getTime()); // 5
 * ```
 */
export class SharedQueue<T> extends CrossThreadQueue<T> {
  private readonly ring: CellRing<T>;
  private readonly type: string;
  /** Only a queue of numbers has it. */
  private readonly numberBatches: NumberBatches | undefined;
  private readonly valueBatches: ValueBatches<T>;

  private constructor(call: string, region: Region<Settings>, type: ValueType | undefined) {
    const encoder = itemEncoder<T>(call, checkRegion("SharedQueue", region).settings, type);
    const ring = new CellRing(region, encoder);
    super(region, encoder, ring.parts, ring.cells);
    this.ring = ring;
    this.type = region.settings.type;
    this.numberBatches = "viewOf" in encoder ? new NumberBatches(ring, encoder as unknown as NumberEncoder) : undefined;
    this.valueBatches = new ValueBatches(ring, encoder);
  }

  /**
   * Makes an empty queue in a new buffer. With no `type`, as in `create<Job>({ maxSize })`, items are copied as
   * `postMessage` copies them, and may be of any size. O(maxSize).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` if `maxSize` does not fit in `maxBytes` or in 2 GiB,
   * `ERR_OUT_OF_MEMORY`, `ERR_UNSUPPORTED` without shared memory.
   */
  static create<T = unknown>(options: Omit<SharedQueueOptions, "type"> & { type?: undefined }): SharedQueue<T>;
  /** The same with a `type`, from which the item type follows. */
  static create<V extends ValueType>(options: SharedQueueOptions<V>): SharedQueue<ValueOf<V>>;
  /** The same with the item type named, as in `create<Job>({ type: "json", maxSize })`. */
  static create<T>(options: SharedQueueOptions<TypeFor<T>>): SharedQueue<T>;
  static create(options: GivenOptions): SharedQueue<unknown> {
    const call = "SharedQueue.create";
    return new SharedQueue(
      call,
      createQueueRegion("SharedQueue", requestOf(call, options), ringPlan, {}),
      options.type,
    );
  }

  /**
   * Makes another handle on a queue's buffer, with the item type that `type` implies. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer, another type, or a missing codec.
   */
  static attach<V extends ValueType>(
    buffer: SharedArrayBuffer,
    options: Required<AttachOptions<V>>,
  ): SharedQueue<ValueOf<V>>;
  /** The same with the item type named, as in `attach<Job>(buffer)`. */
  static attach<T>(buffer: SharedArrayBuffer, options?: AttachOptions<TypeFor<T>>): SharedQueue<T>;
  static attach(buffer: SharedArrayBuffer, options: AttachOptions = {}): SharedQueue<unknown> {
    checkOptions("SharedQueue.attach", options, ["type"]);
    return new SharedQueue("SharedQueue.attach", attachRegion("SharedQueue", buffer), options.type);
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "SharedQueue";
  }

  /**
   * Adds an item if there is room that no waiter has reserved, and no earlier enqueue of this handle is waiting, and returns whether it did. Amortised
   * O(1) beyond the copy.
   * @throws `ERR_CLOSED`, `ERR_INVALID_ARGUMENT` for an item that is outside the type or cannot be copied,
   * `ERR_TOO_LARGE` for one that could never fit, `ERR_OUT_OF_MEMORY`, or what a codec or a getter throws.
   */
  tryEnqueue(item: InputOf<T>): boolean {
    // Waiters use the encoder too, so they are served before the item is staged.
    this.producers.serve();
    this.encoder.encode("tryEnqueue", item as T);
    if (this.producers.size > 0) return false;
    const outcome = this.ring.put("tryEnqueue");
    return outcome === true || (outcome === BUSY && persist(() => this.ring.put("tryEnqueue")) === true);
  }

  /**
   * Waits for room, then adds the item as it was at the call. O(1).
   * @throws What {@link tryEnqueue} throws, `ERR_TIMEOUT`, the reason of `signal`, or `ERR_FULL` if jobs that are
   * kept for `onLost` have taken the room, and all wait to enqueue.
   */
  enqueue(item: InputOf<T>, options?: WaitOptions): Promise<void> {
    return this.putLater(() => {
      this.encoder.encode("enqueue", item as T);
      return () => {
        const outcome = this.ring.putOrWait("enqueue");
        return outcome === true ? undefined : outcome;
      };
    }, options);
  }

  /**
   * Blocks the thread until there is room, then adds an item. O(1).
   * @throws What {@link enqueue} throws, or `ERR_UNSUPPORTED` where the thread may not block.
   */
  enqueueSync(item: InputOf<T>, options?: SyncWaitOptions): void {
    const call = "enqueueSync";
    checkWaitOptions(call, options, SYNC_WAIT_OPTIONS);
    this.encoder.encode(call, item as T);
    if (this.producers.size === 0 && this.ring.put(call) === true) return;
    this.putSync(call, () => this.ring.putOrWait(call), options);
  }

  /**
   * Adds as many of `items` as fit, from the first, with no other thread's between them, and returns how many.
   * O(that many), and much less an item than single calls cost.
   * @throws What {@link tryEnqueue} throws, for any item that would fit; it then adds none.
   */
  tryEnqueueMany(items: ArrayLike<InputOf<T>>): number {
    if (typeof items !== "object" || !(Number.isInteger(items?.length) && items.length >= 0))
      refuse("tryEnqueueMany", "items", "an array", items);
    if (this.producers.serve()) return 0;
    return (this.numberBatches ?? this.valueBatches).put("tryEnqueueMany", items as ArrayLike<never>);
  }

  /**
   * Removes and returns up to `max` items, which may be `Infinity`; none if the queue is empty. O(that many).
   * @throws `ERR_INVALID_ARGUMENT` unless `max` is an integer from 0.
   */
  tryDequeueMany(max: number): T[] {
    if (checkLimit("tryDequeueMany", "max", max, 0) === 0) return [];
    return this.takeNow(() => this.takeMany("tryDequeueMany", max)) ?? [];
  }

  /**
   * Waits for at least one item, then removes and returns up to `max`, which may be `Infinity`. O(that many).
   * @throws `ERR_INVALID_ARGUMENT` unless `max` is an integer from 1, or what {@link dequeue} throws.
   */
  async dequeueMany(max: number, options?: WaitOptions): Promise<T[]> {
    checkLimit("dequeueMany", "max", max);
    const attempt = (): T[] | Blocked => this.unlessEnded("dequeueMany", this.takeMany("dequeueMany", max));
    return this.wait("dequeueMany", this.consumers, attempt, options);
  }

  /**
   * Moves as many numbers as fit to the start of `target`, and returns how many; 0 if the queue is empty. It allocates
   * no array. With several consumers, the elements past that count may have been overwritten. O(that many).
   * @throws `ERR_INVALID_ARGUMENT` unless `target` is a `Float64Array` and the type is `"float64"` or `"int32"`, or it
   * is an `Int32Array` and the type is `"int32"`.
   */
  tryDequeueInto(target: Int32Array | Float64Array): number {
    const call = "tryDequeueInto";
    const numbers = this.numberBatches ?? refuse(call, "the queue's type", '"int32" or "float64"', this.type);
    numbers.checkTarget(call, target);
    const { length } = target;
    return length === 0 ? 0 : (this.takeNow(() => numbers.takeInto(call, target, length)) ?? 0);
  }

  clear(): void {
    const tail = this.tickets.tail();
    persist(() => this.ring.clear("clear", tail));
  }

  /** @internal */
  [RECOVERY](): Recovery {
    return this.recoveryWith({ owners: () => [], repair: (isDead) => this.ring.repair(isDead) });
  }

  protected first(count: number): T[] {
    return this.valueBatches.read("toArray", count);
  }

  protected take(call: string): Taken<T> {
    const taken = this.ring.take(call);
    return taken === true ? this.encoder.decode(call) : taken;
  }

  protected checkNotStuck(call: string): void {
    this.ring.checkNotStuck(call);
  }

  protected takeAndKeep(call: string): Taken<number> {
    return this.ring.takeAndKeep(call);
  }

  private takeMany(call: string, max: number): Taken<T[]> {
    return (this.numberBatches ?? this.valueBatches).take(call, max) as Taken<T[]>;
  }
}
