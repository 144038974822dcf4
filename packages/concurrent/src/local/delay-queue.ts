import { checkFunction, checkMaxSize, checkOptions, firstOf, refuse, selfGetter } from "@heapworks/checks";
import type { WaitOptions } from "@heapworks/concurrent-core";
import { Alarm, type Blocked, checkGlobal, NOT_YET, WaitLine } from "@heapworks/concurrent-core";
import { SimplePriorityQueue } from "@heapworks/priority-queue";
import type { Taken } from "../taken.js";
import type { AsyncQueueOptions } from "./async-queue.js";
import { DueClock, type DueOptions, SystemClock } from "./due-clock.js";
import { LocalQueue } from "./local-queue.js";

/** Options of {@link DelayQueue}. */
export interface DelayQueueOptions<T> extends AsyncQueueOptions {
  /** Items with the same key, as `Map` keys go, count as the same item. An item keeps the key it was added with. */
  key?: ((item: T) => unknown) | undefined;
  /**
   * With `"system"`, items follow the system clock, so one that fell due while the machine slept leaves within about a
   * second of waking. With `"monotonic"`, the default, setting the clock moves no item, and time asleep may not count.
   */
  clock?: "monotonic" | "system" | undefined;
}

const DUE_OPTIONS: readonly string[] = ["delay", "at"];
const ENQUEUE_OPTIONS: readonly string[] = ["delay", "at", "signal", "timeout"];

function ignore(): void {}

/** A line of consumers that reports when it gets its first waiter, loses its last, or serves any. */
class ReportingLine extends WaitLine {
  private report: () => void = ignore;
  private reportServed: () => void = ignore;

  reportTo(report: () => void, reportServed: () => void): void {
    this.report = report;
    this.reportServed = reportServed;
  }

  override serve(): Blocked | undefined {
    const { size } = this;
    const blocked = super.serve();
    if (this.size < size) this.reportServed();
    return blocked;
  }

  protected override checkHost(call: string): void {
    checkGlobal(call, "setTimeout", "use tryDequeue here");
  }

  protected override started(): void {
    this.report();
  }

  protected override emptied(): void {
    this.report();
  }
}

/**
 * A queue whose items can be dequeued only once they are due, the earliest first, and ties first in, first out. It is
 * a scheduler in which you can cancel and reschedule. After `close()`, queued items are still dequeued when due.
 * `size` and `toArray()` include the items that are not due yet.
 *
 * It has one timer, and only while a consumer waits for a queued item, which then keeps the process alive. Items match
 * as `Map` keys do, or by `key`, and a call that names one acts on its oldest copy.
 *
 * @example
 * ```ts
 * import { DelayQueue } from "@heapworks/concurrent";
 *
 * const reminders = new DelayQueue<string>();
 * await reminders.enqueue("stretch", { delay: 200 });
 * await reminders.enqueue("drink water", { delay: 10 });
 * reminders.close();
 * for await (const reminder of reminders) console.log(reminder);
 * // Prints: drink water, stretch
 * ```
 */
export class DelayQueue<T> extends LocalQueue<T, [T, number]> {
  private readonly queue: SimplePriorityQueue<T>;
  private readonly clock: DueClock;
  /** Behind a function, so that a reactive proxy around the queue does not wrap it. */
  private readonly alarm: () => Alarm;
  private isChanging = false;

  /**
   * Makes an empty queue. O(1).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a size above 2^24.
   */
  constructor(options: DelayQueueOptions<T> = {}) {
    checkOptions("DelayQueue", options, ["clock", "key", "maxSize"]);
    const { clock = "monotonic", key, maxSize } = options;
    if (clock !== "monotonic" && clock !== "system") refuse("DelayQueue", "clock", '"monotonic" or "system"', clock);
    if (key !== undefined) checkFunction("DelayQueue", "key", key);
    const consumers = new ReportingLine();
    super(checkMaxSize("DelayQueue", maxSize), consumers);
    consumers.reportTo(
      () => this.setTimer(),
      // Time alone makes an item due, so a consumer may be served by a call that has changed nothing.
      () => this.isChanging || this.changed(),
    );
    this.clock = clock === "system" ? new SystemClock() : new DueClock();
    this.alarm = selfGetter(new Alarm(this.clock, () => this.changed(), this.clock.longestSleep));
    this.queue = new SimplePriorityQueue(key && { key });
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "DelayQueue";
  }

  /** The number of items, due or not. O(1). */
  get size(): number {
    return this.queue.size;
  }

  /**
   * Adds an item if there is room, and returns whether it did. O(log n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad `delay` or `at`, `ERR_CLOSED`, `ERR_TOO_LARGE` past 2^24 items.
   */
  tryEnqueue(item: T, when: DueOptions): boolean {
    if (this.put("tryEnqueue", item, this.dueTime("tryEnqueue", when, DUE_OPTIONS)) === NOT_YET) return false;
    this.changed();
    return true;
  }

  /**
   * Waits for room, then adds an item. Its delay counts from this call. O(log n).
   * @throws What {@link tryEnqueue} throws, `ERR_TIMEOUT`, or the reason of `signal`.
   */
  enqueue(item: T, when: DueOptions & WaitOptions): Promise<void> {
    try {
      const time = this.dueTime("enqueue", when, ENQUEUE_OPTIONS);
      return this.wait("enqueue", this.producers, () => this.put("enqueue", item, time), when, ENQUEUE_OPTIONS);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Gives the oldest copy of `item` a new time, and returns whether there was one. O(log n).
   * @throws `ERR_INVALID_ARGUMENT` for a bad `delay` or `at`.
   */
  reschedule(item: T, when: DueOptions): boolean {
    return this.afterChange(this.queue.tryUpdatePriority(item, this.dueTime("reschedule", when, DUE_OPTIONS)));
  }

  /** Removes and returns the first item if it is due, and otherwise returns `undefined`. O(log n). */
  override tryDequeue(): T | undefined {
    return super.tryDequeue();
  }

  /**
   * Returns the next `[item, at]`, due or not, with `at` in epoch milliseconds, or `undefined` if the queue is empty.
   * O(1).
   */
  tryPeekEntry(): [T, number] | undefined {
    const first = this.queue.tryPeekEntry();
    return first && [first[0], Math.round(first[1] + this.clock.toEpoch())];
  }

  /** Whether `item` is queued. One whose `enqueue` is still waiting is not. O(1). */
  has(item: T): boolean {
    return this.queue.has(item);
  }

  /**
   * Returns the oldest queued item whose key is `key`, or `undefined`. Without the `key` option, an item is its own key.
   * To cancel by id, pass the result to {@link tryRemove}. O(1).
   */
  getByKey(key: unknown): T | undefined {
    return this.queue.getByKey(key);
  }

  /** Removes the oldest copy of `item`, and returns whether there was one. O(log n). */
  tryRemove(item: T): boolean {
    return this.afterChange(this.queue.tryRemove(item));
  }

  /**
   * Removes the items that `predicate` accepts, and returns how many. It asks about all before it removes any, and
   * passes the time that each is due, in epoch milliseconds. O(n).
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, or returns a promise.
   */
  removeWhere(predicate: (item: T, at: number) => boolean): number {
    checkFunction("removeWhere", "predicate", predicate);
    const epoch = this.clock.toEpoch();
    return this.afterChange(this.queue.removeWhere((item, time) => predicate(item, Math.round(time + epoch))));
  }

  clear(): void {
    this.afterChange(this.queue.clear());
  }

  /** Iterates over a snapshot of the `[item, at]` pairs, earliest first, with `at` in epoch milliseconds. O(n log n). */
  entries(): IterableIterator<[T, number]> {
    const epoch = this.clock.toEpoch();
    return Array.from(this.queue.entries(), ([item, time]): [T, number] => [item, Math.round(time + epoch)]).values();
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. O(n log n). */
  override toJSON(): [T, number][] {
    return [...this.entries()];
  }

  protected first(count: number): T[] {
    return firstOf(this.queue, count);
  }

  protected override findReady(): undefined | Blocked {
    const time = this.queue.tryPeekEntry()?.[1] ?? Infinity;
    // While a batch is due, the clock need not be read for each item.
    return time <= this.clock.latest || (time < Infinity && time <= this.clock.now()) ? undefined : NOT_YET;
  }

  protected take(): Taken<T> {
    return this.size === 0 ? this.nothing() : (this.findReady() ?? this.queue.dequeue());
  }

  protected override changed(): void {
    this.isChanging = true;
    super.changed();
    this.isChanging = false;
    if (this.consumers.size > 0) this.setTimer();
  }

  private afterChange<R>(result: R): R {
    this.changed();
    return result;
  }

  private dueTime(call: string, when: DueOptions, known: readonly string[]): number {
    checkOptions(call, when, known);
    return this.clock.dueTime(call, when);
  }

  private put(call: string, item: T, time: number): undefined | typeof NOT_YET {
    return this.addTo(call, this.queue, item, time) ? undefined : NOT_YET;
  }

  /** Makes sure that there is a timer if a consumer waits for a queued item, and none otherwise. */
  private setTimer(): void {
    this.alarm().set((this.consumers.size > 0 ? this.queue.tryPeekEntry()?.[1] : undefined) ?? Infinity);
  }
}
