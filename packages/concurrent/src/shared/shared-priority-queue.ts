import { checkFunction, checkNotPromise, checkOptions, checkPriority, codedError, signOf } from "@heapworks/checks";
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
  type Attempt,
  type Blocked,
  BUSY,
  checkWaitOptions,
  closedError,
  isBlocked,
  NOT_YET,
  randomSeed,
  SYNC_WAIT_OPTIONS,
} from "@heapworks/concurrent-core";
import type { Order } from "@heapworks/heap-core";
import {
  attachRegion,
  checkRegion,
  persist,
  RECOVERY,
  type Recovery,
  type Region,
} from "@heapworks/shared-memory/internal";
import type { Taken } from "../taken.js";
import {
  checkUnique,
  ENQUEUE_OPTIONS,
  type EnqueueOptions,
  SYNC_ENQUEUE_OPTIONS,
  type SyncEnqueueOptions,
  TRY_ENQUEUE_OPTIONS,
  type Unique,
  type UniqueOptions,
} from "../unique.js";
import { CrossThreadQueue } from "./cross-thread-queue.js";
import { heapRecovery } from "./heap/heap-repair.js";
import { type HeapSettings, heapPlan, SharedHeap } from "./heap/shared-heap.js";
import { type GivenOptions, itemEncoder, requestOf, type SharedQueueOptions } from "./settings.js";
import { createQueueRegion } from "./sizing.js";
import { ticketsBetween } from "./tickets/ticket-numbers.js";

/** Options of {@link SharedPriorityQueue.create}. */
export interface SharedPriorityQueueOptions<V = ValueType> extends SharedQueueOptions<V> {
  /** Which end leaves first. Default `"min"`. */
  order?: Order | undefined;
}

/**
 * A priority queue for any number of producer and consumer threads, on one `SharedArrayBuffer`. Order is strict,
 * ties leave first in, first out, and every call is atomic, `toArray()` too. Items are copied in and out, and match by
 * their bytes; the first call that names one builds an index, in O(n log n).
 *
 * An enqueue of a short item without `unique` takes no lock. The other calls take one briefly, and throw `ERR_LOCK_TIMEOUT` if a
 * thread was terminated while it held the lock or wrote an item, unless `supervise` is watching; `size`, `closed` and `close` always work. If a
 * codec cannot decode a dequeued item, the call throws `ERR_INVALID_ARGUMENT` with the item as `bytes`.
 *
 * @example
 * ```ts
 * import { SharedPriorityQueue } from "@heapworks/concurrent";
 *
 * const jobs = SharedPriorityQueue.create<string>({ maxSize: 100 });
 * await jobs.enqueue("backup", 9);
 * await jobs.enqueue("checkout", 1);
 * // Send jobs.buffer with postMessage.
 * const inWorker = SharedPriorityQueue.attach<string>(jobs.buffer);
 * console.log(inWorker.dequeueSync()); // checkout
 * ```
 */
export class SharedPriorityQueue<T> extends CrossThreadQueue<T, [T, number]> {
  private readonly heap: SharedHeap<T>;
  private readonly sign: number;

  private constructor(call: string, region: Region<HeapSettings>, type: ValueType | undefined) {
    const encoder = itemEncoder<T>(call, checkRegion("SharedPriorityQueue", region).settings, type);
    const heap = new SharedHeap(region, encoder);
    super(region, encoder, heap.parts, heap.cells);
    this.heap = heap;
    this.sign = region.settings.sign;
  }

  /**
   * Makes an empty queue in a new buffer. With no `type`, as in `create<Job>({ maxSize })`, items are copied as
   * `postMessage` copies them, and may be of any size. O(maxSize).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` if `maxSize` does not fit in `maxBytes` or in 2 GiB,
   * `ERR_OUT_OF_MEMORY`, `ERR_UNSUPPORTED` without shared memory.
   */
  static create<T = unknown>(
    options: Omit<SharedPriorityQueueOptions, "type"> & { type?: undefined },
  ): SharedPriorityQueue<T>;
  /** The same with a `type`, from which the item type follows. */
  static create<V extends ValueType>(options: SharedPriorityQueueOptions<V>): SharedPriorityQueue<ValueOf<V>>;
  /** The same with the item type named, as in `create<Job>({ type: "json", maxSize })`. */
  static create<T>(options: SharedPriorityQueueOptions<TypeFor<T>>): SharedPriorityQueue<T>;
  static create(options: GivenOptions<SharedPriorityQueueOptions>): SharedPriorityQueue<unknown> {
    const call = "SharedPriorityQueue.create";
    const request = requestOf(call, options, ["order"]);
    const region = createQueueRegion("SharedPriorityQueue", request, heapPlan, {
      sign: signOf(call, options.order),
      seed: randomSeed(),
    });
    const queue = new SharedPriorityQueue(call, region, options.type);
    queue.heap.format();
    return queue;
  }

  /**
   * Makes another handle on a queue's buffer, with the item type that `type` implies. O(1).
   * @throws `ERR_INVALID_BUFFER` for any other buffer, another type, or a missing codec.
   */
  static attach<V extends ValueType>(
    buffer: SharedArrayBuffer,
    options: Required<AttachOptions<V>>,
  ): SharedPriorityQueue<ValueOf<V>>;
  /** The same with the item type named, as in `attach<Job>(buffer)`. */
  static attach<T>(buffer: SharedArrayBuffer, options?: AttachOptions<TypeFor<T>>): SharedPriorityQueue<T>;
  static attach(buffer: SharedArrayBuffer, options: AttachOptions = {}): SharedPriorityQueue<unknown> {
    const call = "SharedPriorityQueue.attach";
    checkOptions(call, options, ["type"]);
    return new SharedPriorityQueue(call, attachRegion("SharedPriorityQueue", buffer), options.type);
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "SharedPriorityQueue";
  }

  /**
   * Adds an item if there is room that no waiter has reserved, `unique` allows and no earlier enqueue of this handle is waiting, and returns
   * whether it did. O(1); the next call that takes the lock spends O(log n) on it.
   * @throws `ERR_CLOSED`, `ERR_INVALID_PRIORITY`, `ERR_INVALID_ARGUMENT` for an item that is outside the type or
   * cannot be copied, `ERR_TOO_LARGE` for one that could never fit, `ERR_OUT_OF_MEMORY`, or what a codec or a getter throws.
   */
  tryEnqueue(item: InputOf<T>, priority: number, options?: UniqueOptions): boolean {
    checkWaitOptions("tryEnqueue", options as WaitOptions, TRY_ENQUEUE_OPTIONS);
    const put = this.prepare("tryEnqueue", item, priority, options);
    return persist(this.afterWaiters("tryEnqueue", put)) === true;
  }

  /**
   * Waits for room, then adds the item as it was at the call. Resolves to `false` only if `unique` forbids it. O(1);
   * the next call that takes the lock spends O(log n) on it.
   * @throws What {@link tryEnqueue} throws, `ERR_TIMEOUT`, the reason of `signal`, or `ERR_FULL` if jobs that are
   * kept for `onLost` have taken the room, and all wait to enqueue.
   */
  enqueue(item: InputOf<T>, priority: number, options?: EnqueueOptions): Promise<boolean> {
    return this.putLater(() => this.prepare("enqueue", item, priority, options), options, ENQUEUE_OPTIONS);
  }

  /**
   * Blocks the thread until there is room, then adds an item. Returns `false` only if `unique` forbids it. O(1);
   * the next call that takes the lock spends O(log n) on it.
   * @throws What {@link enqueue} throws, or `ERR_UNSUPPORTED` where the thread may not block.
   */
  enqueueSync(item: InputOf<T>, priority: number, options?: SyncEnqueueOptions): boolean {
    checkWaitOptions("enqueueSync", options, SYNC_ENQUEUE_OPTIONS);
    const put = this.prepare("enqueueSync", item, priority, options);
    const outcome = this.producers.size === 0 ? put() : NOT_YET;
    if (!isBlocked(outcome)) return outcome;
    this.checkOutsidePredicate("enqueueSync");
    return this.putSync("enqueueSync", put, options);
  }

  /** Removes the first item and returns `[item, priority]`, or `undefined` if there is none. O(log n). */
  tryDequeueEntry(): [T, number] | undefined {
    return this.takeNow(() => this.takeEntry("tryDequeueEntry"));
  }

  /**
   * Waits for an item, then removes it and returns `[item, priority]`. O(log n).
   * @throws What {@link dequeue} throws.
   */
  dequeueEntry(options?: WaitOptions): Promise<[T, number]> {
    return this.wait(
      "dequeueEntry",
      this.consumers,
      () => this.unlessEnded("dequeueEntry", this.takeEntry("dequeueEntry")),
      options,
    );
  }

  /**
   * Blocks the thread until there is an item, then removes it and returns `[item, priority]`. O(log n).
   * @throws What {@link dequeueSync} throws.
   */
  dequeueEntrySync(options?: SyncWaitOptions): [T, number] {
    checkWaitOptions("dequeueEntrySync", options, SYNC_WAIT_OPTIONS);
    return this.takeSync("dequeueEntrySync", () => this.takeEntry("dequeueEntrySync"), options);
  }

  /** Returns the first item, or `undefined` if there is none. O(1). */
  tryPeek(): T | undefined {
    return this.tryPeekEntry()?.[0];
  }

  /** Returns the first `[item, priority]`, or `undefined` if there is none. O(1). */
  tryPeekEntry(): [T, number] | undefined {
    const priority = this.reading("tryPeek", (heap) => (heap.size > 0 ? heap.load(heap.ids[0]) : undefined));
    return priority === undefined ? undefined : [this.encoder.decode("tryPeek"), priority];
  }

  /**
   * Whether `item` is queued. Expected O(1).
   * @throws `ERR_INVALID_ARGUMENT` for an item outside the type, `ERR_TOO_LARGE` for one that could never fit.
   */
  has(item: InputOf<T>): boolean {
    this.encoder.encode("has", item as T);
    return this.reading("has", (heap) => heap.findItem() >= 0);
  }

  /**
   * Returns the priority of the oldest copy of `item`, or `undefined` if there is none. Expected O(1).
   * @throws What {@link has} throws.
   */
  tryGetPriority(item: InputOf<T>): number | undefined {
    this.encoder.encode("tryGetPriority", item as T);
    return this.reading("tryGetPriority", (heap) => {
      const slot = heap.findItem();
      return slot < 0 ? undefined : heap.priorityOf(slot);
    });
  }

  /**
   * Moves the oldest copy of `item` to a new priority, and returns whether there was one. O(log n).
   * @throws `ERR_INVALID_PRIORITY`, or what {@link has} throws.
   */
  tryUpdatePriority(item: InputOf<T>, priority: number): boolean {
    checkPriority("tryUpdatePriority", priority);
    this.encoder.encode("tryUpdatePriority", item as T);
    return this.changing("tryUpdatePriority", (heap) => {
      const slot = heap.findItem();
      if (slot >= 0) heap.move(slot, priority);
      return slot >= 0;
    });
  }

  /**
   * Removes the oldest copy of `item`, and returns whether there was one. O(log n).
   * @throws What {@link has} throws.
   */
  tryRemove(item: InputOf<T>): boolean {
    this.encoder.encode("tryRemove", item as T);
    return this.changing("tryRemove", (heap) => {
      const slot = heap.findItem();
      return slot >= 0 && (heap.remove(slot) || BUSY);
    });
  }

  /**
   * Removes the items that `predicate` accepts, and returns how many. O(n), and O(log n) for each removed.
   * `predicate` runs under the lock, so keep it quick, and may be asked about an item twice. Through this handle it
   * may read the queue, and add to it without `unique` or blocking.
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, returns a promise, or makes any other change.
   */
  removeWhere(predicate: (item: T, priority: number) => boolean): number {
    checkFunction("removeWhere", "predicate", predicate);
    this.checkOutsidePredicate("removeWhere");
    this.heap.yieldToWaiter();
    try {
      return this.changing("removeWhere", (heap) => {
        const doomed = this.accepted(predicate);
        return heap.removeAll(doomed) ? doomed.length : BUSY;
      });
    } finally {
      this.consumers.serve();
      this.producers.serve();
    }
  }

  clear(): void {
    this.changing("clear", (heap) => heap.removeAll(heap.slots()) || BUSY);
  }

  /** Iterates over one atomic snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, number]> {
    return this.firstEntries("entries", Infinity).values();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [T, number][] {
    return [...this.entries()];
  }

  /** @internal */
  [RECOVERY](): Recovery {
    return this.recoveryWith(heapRecovery(this.heap));
  }

  protected first(count: number): T[] {
    return this.firstEntries("toArray", count).map(([item]) => item);
  }

  protected take(call: string): Taken<T> {
    const priority = this.stageFirst(call);
    return typeof priority === "number" ? this.encoder.decode(call) : priority;
  }

  protected checkNotStuck(call: string): void {
    this.heap.checkNotStuck(call);
  }

  protected takeAndKeep(call: string): Taken<number> {
    return this.underLock(call, (heap) => {
      if (heap.size === 0) return BUSY;
      const slot = heap.ids[0];
      const block = heap.cells.keep(call, slot, heap.load(slot), () => true);
      if (typeof block !== "number" || heap.remove(slot)) return block;
      heap.cells.jobs.end(block);
      return BUSY;
    });
  }

  private accepted(predicate: (item: T, priority: number) => boolean): number[] {
    const { heap } = this;
    this.setInPredicate(true);
    try {
      return heap.slots().filter((slot) => {
        heap.renew();
        const priority = heap.load(slot);
        return checkNotPromise("removeWhere", "predicate", predicate(this.encoder.decode("removeWhere"), priority));
      });
    } finally {
      this.setInPredicate(false);
    }
  }

  /** Whether this handle holds the lock and is running a predicate. */
  private get inPredicate(): boolean {
    return this.consumers.paused;
  }

  /** Waiters may need the lock, so they are not served meanwhile. */
  private setInPredicate(inside: boolean): void {
    this.producers.paused = inside;
    this.consumers.paused = inside;
  }

  private takeEntry(call: string): Taken<[T, number]> {
    const priority = this.stageFirst(call);
    return typeof priority === "number" ? [this.encoder.decode(call), priority] : priority;
  }

  /** Removes and stages the first item, and returns its priority. */
  private stageFirst(call: string): Taken<number> {
    const { heap, tickets } = this;
    this.checkOutsidePredicate(call);
    // HEAD is read first and never passes TAIL, so if they meet, the queue is empty, and needs no lock to say so.
    const head = tickets.head();
    const tail = tickets.tail();
    if (ticketsBetween(head, tail) === 0) return tickets.empty(tail);
    const locked = heap.lock(call);
    if (locked !== true) return locked;
    try {
      if (heap.size === 0) return BUSY;
      const slot = heap.ids[0];
      const priority = heap.load(slot);
      return heap.remove(slot) ? priority : BUSY;
    } finally {
      heap.unlock();
    }
  }

  private firstEntries(call: string, count: number): [T, number][] {
    const copies: { words: Int32Array; priority: number; arrival: number }[] = [];
    if (!this.inPredicate) this.heap.yieldToWaiter();
    this.reading(call, (heap) =>
      heap.each(heap.candidates(count), (slot) => {
        copies.push({ priority: heap.load(slot), words: this.encoder.save(), arrival: heap.arrivals[slot] });
      }),
    );
    copies.sort((a, b) => this.sign * (a.priority - b.priority) || a.arrival - b.arrival);
    return copies.slice(0, count).map(({ words, priority }) => {
      this.encoder.load(words, 0);
      return [this.encoder.decode(call), priority];
    });
  }

  /** Checks and stages an item, and returns the attempt to add it. */
  private prepare(
    call: string,
    item: InputOf<T>,
    priority: number,
    options: UniqueOptions | undefined,
  ): Attempt<boolean> {
    checkPriority(call, priority);
    const unique = checkUnique(call, options?.unique);
    this.encoder.encode(call, item as T);
    return () => (unique ? this.putUnique(call, priority, unique) : this.heap.put(call, priority));
  }

  private putUnique(call: string, priority: number, unique: Unique): boolean | Blocked {
    if (this.closed) throw closedError(call);
    return this.underLock(call, (heap) => {
      if (unique === "item" ? heap.findItem() >= 0 : heap.hasPriority(priority)) return false;
      return heap.putNext(call, priority);
    });
  }

  private underLock<R>(call: string, action: (heap: SharedHeap<T>) => R | Blocked): R | Blocked {
    this.checkOutsidePredicate(call);
    const locked = this.heap.lock(call);
    if (locked !== true) return locked;
    try {
      return action(this.heap);
    } finally {
      this.heap.unlock();
    }
  }

  private changing<R>(call: string, action: (heap: SharedHeap<T>) => R | typeof BUSY): R {
    return persist(() => this.underLock(call, action)) as R;
  }

  private reading<R>(call: string, action: (heap: SharedHeap<T>) => R): R {
    return this.inPredicate ? action(this.heap) : this.changing(call, action);
  }

  private checkOutsidePredicate(call: string): void {
    if (!this.inPredicate) return;
    throw codedError(
      "ERR_INVALID_ARGUMENT",
      call,
      "removeWhere's predicate may not make this call; make it afterwards",
    );
  }
}
