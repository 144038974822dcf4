import {
  checkCount,
  checkOptions,
  checkPriority,
  classOf,
  forEachEntry,
  MAX_SIZE,
  NO_OPTIONS,
  OrderedCollection,
  signOf,
  twinOf,
} from "@heapworks/checks";
import type { NumericHeapOptions } from "./array-heap.js";
import { FlatHeap } from "./flat-heap.js";
import { isFew } from "./leading.js";
import { popEntries, popItems } from "./pop-all.js";
import type { Front } from "./quick/front.js";
import { ItemTable } from "./quick/item-table.js";
import { Ladder } from "./quick/ladder.js";
import { EARLY_LIMIT, FEW, MANY, mostlyTie, popsToRepay, USUAL_LIMIT } from "./quick/moves.js";

/** A flat heap with more entries than this gives its room back when they move. */
const MOST_IDLE_CELLS = 65_536;
const LARGE_COUNTS: number = MAX_SIZE - FEW;

/** Stay empty for ever. With them in place of `undefined`, the ladder's calls need no test of whether it exists. */
let blanks!: { ladder: Ladder; items: ItemTable<never> };

/**
 * A heap with {@link FlatHeap}'s methods, for a thousand entries or more that stay in use. It is faster there from about
 * 16,000 pops on, or at once if it is given a `capacity`, and slower while it is small or short-lived. A push appends to
 * a bucket, and only the entries that are about to leave are sorted. Costs are amortised, on any input: one call can take
 * O(n), so check its longest call against a frame budget. Ties leave in any order, and `peekMany` may list them in
 * another.
 *
 * @example
 * ```ts
 * import { QuickHeap } from "@heapworks/heap-core";
 *
 * const heap = new QuickHeap<number>();
 * for (let id = 0; id < 1_000_000; id++)
 *   heap.push(id, Math.abs(id - 1234));
 * console.log(heap.pop()); // 1234
 * ```
 */
export class QuickHeap<T> extends OrderedCollection<T, [T, number]> {
  /** It has the entries unless the ladder has. `quick/moves.ts` says when they move. */
  private flat: FlatHeap<T>;
  /** These are the blanks until the heap needs its own. */
  private ladder: Ladder;
  /** That of `ladder`, one load nearer. */
  private front: Front;
  private items: ItemTable<T>;
  /** The number of entries on the ladder. */
  private count = 0;
  /** A push that takes the flat heap past this size moves its entries. */
  private flatLimit: number = MAX_SIZE;
  /** The pops of a flat heap of over MANY entries, since the last move. It starts below 0 to put the next one off. */
  private largeFlatPops = 0;
  /** The pushes to a ladder of under FEW entries, since the last move. */
  private smallLadderPushes = 0;
  private sign = 1;

  /**
   * Makes an empty heap. O(capacity).
   * @throws `ERR_INVALID_ARGUMENT` for a bad option, `ERR_TOO_LARGE` for a capacity above 2^24.
   */
  constructor(options: NumericHeapOptions = NO_OPTIONS) {
    super();
    blanks ??= { ladder: new Ladder(0, true), items: new ItemTable(0) };
    this.ladder = blanks.ladder;
    this.front = blanks.ladder.front;
    this.items = blanks.items;
    this.flat = options === NO_OPTIONS ? new FlatHeap() : this.configure(options);
  }

  /** Builds a heap from the entries of another heap or queue, at the cost of listing them. */
  static from<T>(other: Iterable<T> & { toJSON(): [T, number][] }, options?: NumericHeapOptions): QuickHeap<T>;
  /**
   * Builds a heap from `[item, priority]` pairs. O(n).
   * @throws What the constructor and {@link push} throw.
   */
  static from<T>(entries: Iterable<readonly [T, number]>, options?: NumericHeapOptions): QuickHeap<T>;
  static from<T>(entries: Iterable<unknown>, options?: NumericHeapOptions): QuickHeap<T> {
    const heap = new (classOf(this, QuickHeap))<T>(options);
    // The constructor of a subclass may have added some.
    if (heap.count > 0) heap.moveToFlat();
    heap.flat.load((append) => forEachEntry("from", entries as Iterable<[T, number]>, append));
    if (heap.size > heap.flatLimit) heap.moveToLadder();
    return heap;
  }

  /** The name of the class. O(1). */
  get [Symbol.toStringTag](): string {
    return "QuickHeap";
  }

  get size(): number {
    return this.count + this.flat.size;
  }

  /**
   * Adds an item. O(log n) amortised.
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number, `ERR_TOO_LARGE` past 2^24 entries.
   */
  push(item: T, priority: number): void {
    // The flat heap refuses a bad priority, wherever the entries are.
    if (this.count === 0 || typeof priority !== "number" || priority !== priority) {
      this.pushFlat(item, priority);
      return;
    }
    // V8 does not inline a call that was rare at first, as this one is, and would box a float that is passed to it.
    this.ladder.pendingKey = priority * this.sign;
    this.pushPending(item);
  }

  /** Removes and returns the first item, or `undefined` if there is none. O(log n) amortised. */
  pop(): T | undefined {
    const { front } = this;
    const { runSize } = front;
    if (!(front.runKeys[runSize] < front.heapTop)) return this.popSlowly();
    this.count--;
    front.runSize = runSize - 1;
    return this.items.take(front.runHandles[runSize]);
  }

  /** Returns the first item, or `undefined` if there is none. O(1), beyond work that the next `pop` is spared. */
  peek(): T | undefined {
    if (!this.isLadderReadable()) return this.standIn().peek();
    const { front } = this;
    return this.items.get(front.runIsFirst ? front.runHandles[front.runSize] : front.heapHandles[0]);
  }

  /** Returns the priority of the first item, or `undefined` if there is none. O(1), as {@link peek} is. */
  peekPriority(): number | undefined {
    const { front } = this;
    if (front.runSize === 0 && !this.isLadderReadable()) return this.standIn().peekPriority();
    const key = front.runKeys[front.runSize];
    // biome-ignore lint/complexity/useMathMinMax: 0 and -0 tie, and the heap's entry then leaves first
    return (key < front.heapTop ? key : front.heapTop) * this.sign;
  }

  /**
   * Pushes, then pops. Returns `item` itself unless another is strictly ahead of it. O(log n) amortised.
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  pushPop(item: T, priority: number): T {
    if (this.claim() === 0) return this.flat.pushPop(item, priority);
    checkPriority("pushPop", priority);
    return (this.peekPriority() as number) * this.sign < priority * this.sign
      ? (this.replace(item, priority) as T)
      : item;
  }

  /**
   * Pops, then pushes. Returns the popped item, or `undefined` if the heap was empty. O(log n) amortised.
   * @throws `ERR_INVALID_PRIORITY` for `NaN` or a non-number.
   */
  replace(item: T, priority: number): T | undefined {
    if (this.claim() === 0) return this.afterFlatPop(this.flat.replace(item, priority));
    checkPriority("replace", priority);
    const top = this.pop();
    this.push(item, priority);
    return top;
  }

  /** Removes every item and keeps the memory. O(n). */
  clear(): void {
    const count = this.claim();
    this.flat.clear();
    if (count === 0) return;
    // It was not emptied by pops, so the next filling may not be either.
    this.flatLimit = USUAL_LIMIT;
    this.clearLadder();
  }

  /** Gives back the memory that the present entries do not need. O(n). */
  trim(): void {
    this.claim();
    this.flat.trim();
    if (this.count === 0) {
      this.flatLimit = MAX_SIZE;
      this.use(blanks.ladder, blanks.items);
      return;
    }
    const [ladder, items] = [new Ladder(this.count), new ItemTable<T>(0)];
    this.ladder.forEach((key, handle) => void ladder.insertAt(key, items.add(this.items.get(handle))));
    this.use(ladder, items);
  }

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[] {
    if (this.count === 0) return this.flat.unordered();
    const items: T[] = [];
    this.ladder.forEach((_, handle) => void items.push(this.items.get(handle)));
    return items;
  }

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, number]> {
    return popEntries(this.copy());
  }

  /** Pops an item at each step until the heap is empty, items pushed meanwhile included. Amortised O(log n) a step. */
  *drain(): IterableIterator<T> {
    while (this.size > 0) yield this.pop() as T;
  }

  /** Returns what `JSON.stringify` writes: the pairs of {@link entries}, as an array. JSON has no infinity. O(n log n). */
  override toJSON(): [T, number][] {
    return [...this.entries()];
  }

  /**
   * Returns a copy with the same options and the same items, which are not themselves copied. From then on it does
   * exactly what this one would, ties included. O(n).
   */
  clone(): this {
    return this.copy(twinOf(this, QuickHeap)) as this;
  }

  protected first(count: number): T[] {
    if (this.count === 0 && isFew(count, this.size)) return this.flat.peekMany(count);
    // The ladder finds its first entries by insertion, which suits only so many.
    if (!isFew(count, this.size) || count > MANY) return popItems(this.copy(), count);
    // Readying the ladder spares the next pop its work, and leaves few entries to look through.
    if (!this.isLadderReadable()) return this.standIn().peekMany(count);
    return this.ladder.leading(count).map((handle) => this.items.get(handle));
  }

  /** Returns `count`, to a call that is about to move entries. It writes that first, so that a frozen heap throws in time. */
  private claim(): number {
    const { count } = this;
    this.count = count;
    return count;
  }

  /** Returns the flat heap for these options. */
  private configure(options: NumericHeapOptions): FlatHeap<T> {
    checkOptions("QuickHeap", options, ["capacity", "order"]);
    const { capacity = 0, order } = options;
    this.sign = signOf("QuickHeap", order);
    if (checkCount("QuickHeap", "capacity", capacity) <= MANY) return new FlatHeap({ capacity, order });
    this.use(new Ladder(capacity), new ItemTable(capacity));
    this.flatLimit = EARLY_LIMIT;
    return new FlatHeap({ capacity: USUAL_LIMIT + 1, order });
  }

  private pushFlat(item: T, priority: number): void {
    const { flat } = this;
    this.claim();
    flat.push(item, priority);
    if (flat.size > this.flatLimit) this.moveToLadder();
  }

  private pushPending(item: T): void {
    const { count } = this;
    // One unsigned test finds both rare cases: a count below FEW, or at the limit.
    if ((count - FEW) >>> 0 >= LARGE_COUNTS) {
      this.pushRarely(item);
      return;
    }
    this.count = (count + 1) | 0;
    this.ladder.insert(this.items.add(item));
  }

  private pushRarely(item: T): void {
    checkCount("push", "size", this.count + 1);
    this.count++;
    this.ladder.insert(this.items.add(item));
    if (++this.smallLadderPushes > MANY) this.moveToFlat();
  }

  private afterFlatPop(item: T | undefined): T | undefined {
    const { size } = this.flat;
    if (size <= MANY) return item;
    if (++this.largeFlatPops > popsToRepay(size, this.ladder.isBlank)) this.moveToLadder();
    return item;
  }

  private moveToLadder(): void {
    const { flat } = this;
    const { keys, items, size } = flat;
    if (mostlyTie(keys, size) || !this.tryRestartLadder(size)) {
      this.stayFlat(size);
      return;
    }
    const { ladder } = this;
    for (let position = 0; position < size; position++)
      ladder.insertAt(keys[position], this.items.add(items[position]));
    this.count = size;
    this.largeFlatPops = 0;
    this.smallLadderPushes = 0;
    this.flatLimit = USUAL_LIMIT;
    flat.clear();
    if (size > MOST_IDLE_CELLS) flat.trim();
  }

  /** Returns false if the engine refuses the memory. The call has had its effect by now, and must not throw. */
  private tryRestartLadder(size: number): boolean {
    try {
      if (this.ladder.isBlank) this.use(new Ladder(size), new ItemTable(0));
      this.ladder.restart(size);
      return true;
    } catch {
      return false;
    }
  }

  private moveToFlat(): void {
    const { ladder, items, sign, count } = this;
    this.flat.load((append) => ladder.forEach((key, handle) => void append(items.get(handle), key * sign)));
    this.clearLadder();
    this.stayFlat(count);
  }

  /** Puts the next move off for about as many pops as there are entries. */
  private stayFlat(size: number): void {
    this.flatLimit = size < USUAL_LIMIT && !this.ladder.isBlank ? USUAL_LIMIT : MAX_SIZE;
    this.largeFlatPops = -size;
  }

  private clearLadder(): void {
    this.count = 0;
    this.ladder.clear();
    this.items.clear();
  }

  /** Brings the first entry of a ladder into its front. Returns false if the entries are in the flat heap by then. */
  private isLadderReady(): boolean {
    return this.front.runSize + this.front.heapSize > 0 || this.refill();
  }

  /** The same for a call that only reads. It is false, too, if the heap is flat, or is frozen and needs a refill. */
  private isLadderReadable(): boolean {
    return this.count > 0 && (this.front.runSize + this.front.heapSize > 0 || (this.isWritable() && this.refill()));
  }

  /** `Object.isFrozen` would cost as much as several pops. */
  private isWritable(): boolean {
    try {
      this.claim();
      return true;
    } catch {
      return false;
    }
  }

  /** What answers a read that the ladder cannot. */
  private standIn(): FlatHeap<T> | QuickHeap<T> {
    return this.count === 0 ? this.flat : this.copy();
  }

  private refill(): boolean {
    const { front, count } = this;
    this.ladder.refill();
    // If one key fills the front twice in a row, the pushes tie with it too.
    const commonKey = count > MANY && 2 * (front.runSize + front.heapSize) > count ? front.soleKey : NaN;
    if (commonKey === this.ladder.commonKey) {
      this.moveToFlat();
      return false;
    }
    this.ladder.commonKey = commonKey;
    if (count > MANY) this.flatLimit = EARLY_LIMIT;
    this.items.prefetch(front.runHandles, front.runSize);
    return true;
  }

  /** Pops when the first entry is not waiting at the end of the run. */
  private popSlowly(): T | undefined {
    if (this.claim() === 0 || !this.isLadderReady()) return this.afterFlatPop(this.flat.pop());
    const { front } = this;
    this.count--;
    return this.items.take(front.runIsFirst ? front.runHandles[front.runSize--] : front.popHeap());
  }

  private use(ladder: Ladder, items: ItemTable<T>): void {
    this.ladder = ladder;
    this.front = ladder.front;
    this.items = items;
  }

  /** Gives an empty heap this one's state, so that it makes the same moves, and ties leave it in the same order. */
  private copy(copy: QuickHeap<T> = new QuickHeap()): QuickHeap<T> {
    if (!this.ladder.isBlank) copy.use(this.ladder.copy(this.count), this.items.copy());
    this.flat.copy(copy.flat);
    copy.count = this.count;
    copy.flatLimit = this.flatLimit;
    copy.largeFlatPops = this.largeFlatPops;
    copy.smallLadderPushes = this.smallLadderPushes;
    copy.sign = this.sign;
    return copy;
  }
}
