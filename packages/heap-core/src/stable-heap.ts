import { selfGetter } from "@heapworks/checks";
import { StableIdHeap } from "./id-heaps/stable-id-heap.js";
import { isFew, leadingPositions } from "./leading.js";
import { PADDING } from "./least-child.js";
import { popEntries, popItems } from "./pop-all.js";
import { CELLS, grownItems, grownKeys, growthOf, newItems, newKeys, trimmed } from "./storage.js";

/**
 * A heap of any items by numeric priority, from which ties leave in order of arrival. It cannot find an item, and so
 * is cheaper to make and to run than a `StableIdHeap`: key, arrival number and item move together, and no position is
 * tracked. The owner asks `canHold` before it adds, and takes only from a heap that is not empty.
 */
export class StableHeap<T> {
  size = 0;
  readonly sign: number;
  private nextArrival = 0;
  /** Laid out as `least-child.ts` says. An entry's arrival number and item are at the position of its key. */
  private keys: number[] = newKeys();
  private arrivals: number[] = newKeys();
  private items: T[] = newItems();
  private readonly raw: () => this = selfGetter(this);

  constructor(sign: number) {
    this.sign = sign;
  }

  /** Whether the priority is a number, and the next arrival number is still exact. */
  canHold(priority: unknown): boolean {
    return typeof priority === "number" && priority === priority && this.nextArrival < 2 ** 53;
  }

  push(item: T, priority: number): void {
    if (this.size === this.items.length) this.grow(growthOf("enqueue", this.size));
    this.keys[this.size] = priority * this.sign;
    this.rise(this.size++, item);
  }

  /** Adds an entry, and leaves the order to `heapify`. */
  addUnordered(item: T, priority: number): void {
    if (this.size === this.items.length) this.grow(growthOf("from", this.size));
    this.keys[this.size] = priority * this.sign;
    this.arrivals[this.size] = this.nextArrival++;
    this.items[this.size++] = item;
  }

  heapify(): void {
    for (let position = (this.size - 2) >> 2; position >= 0; position--) this.sink(position, position, this.items);
  }

  pop(): T {
    const { items } = this.raw();
    const top = items[0];
    const last = --this.size;
    if (last > 0) this.sink(0, last, items);
    this.keys[last] = Infinity;
    items[last] = undefined as T;
    return top;
  }

  peek(): T {
    return this.raw().items[0];
  }

  peekPriority(): number {
    return this.keys[0] * this.sign;
  }

  clear(): void {
    const { keys, items, size } = this;
    for (let position = 0; position < size; position++) {
      keys[position] = Infinity;
      items[position] = undefined as T;
    }
    this.size = 0;
  }

  /** Makes room for `cells` more entries. */
  grow(cells: number): void {
    const { keys, arrivals, items } = this.raw();
    this.keys = grownKeys(keys, cells);
    this.arrivals = grownKeys(arrivals, cells);
    this.items = grownItems(items, cells);
  }

  trim(): void {
    this.copy(this);
  }

  clone(): StableHeap<T> {
    return this.copy();
  }

  first(count: number): T[] {
    if (!isFew(count, this.size)) return popItems(this.copy(), count);
    const { items } = this.raw();
    return leadingPositions(count, this.size, 4, (a, b) => this.precedes(a, b)).map((position) => items[position]);
  }

  entries(): IterableIterator<[T, number]> {
    return popEntries(this.copy());
  }

  entriesByArrival(): [T, number][] {
    const { keys, arrivals, items, size, sign } = this.raw();
    return Array.from({ length: size }, (_, position) => position)
      .sort((a, b) => arrivals[a] - arrivals[b])
      .map((position) => [items[position], keys[position] * sign]);
  }

  unordered(): T[] {
    return this.raw().items.slice(0, this.size);
  }

  allPriorities(): number[] {
    return this.keys.slice(0, this.size).map((key) => key * this.sign);
  }

  isValid(): boolean {
    return this.unordered().every((_, position) => position === 0 || this.precedes((position - 1) >> 2, position));
  }

  /** Hands its arrays over to a heap of the same layout that can find an entry, whose id is its position here. O(n). */
  toIdHeap(): [heap: StableIdHeap, items: T[]] {
    const { keys, arrivals, items, size, nextArrival } = this.raw();
    const heap = Object.assign(new StableIdHeap(this.sign), { keys, arrivals, size, nextArrival });
    heap.growIds(items.length - CELLS);
    for (let id = 0; id < size; id++) heap.positions[id] = id;
    return [heap, items];
  }

  private precedes(a: number, b: number): boolean {
    const { keys, arrivals } = this;
    return keys[a] === keys[b] ? arrivals[a] < arrivals[b] : keys[a] < keys[b];
  }

  /** Puts a new item, whose key is at `hole`, there or above it. Being the latest, it passes none of its equals. */
  private rise(hole: number, item: T): void {
    const { keys, arrivals, items } = this.raw();
    const key = keys[hole];
    while (hole > 0) {
      const parent = (hole - 1) >> 2;
      const parentKey = keys[parent];
      if (key >= parentKey) break;
      keys[hole] = parentKey;
      arrivals[hole] = arrivals[parent];
      items[hole] = items[parent];
      hole = parent;
    }
    keys[hole] = key;
    arrivals[hole] = this.nextArrival++;
    items[hole] = item;
  }

  /** Puts the entry at `source` into `hole` or below it. It finds ties as `StableIdHeap` does. */
  private sink(hole: number, source: number, items: T[]): void {
    const { keys, arrivals, size } = this;
    const key = keys[source];
    const arrival = arrivals[source];
    const item = items[source];
    for (let first = (hole << 2) | 1; first < size; first = (hole << 2) | 1) {
      const a = keys[first];
      const b = keys[(first + 1) | 0];
      const c = keys[(first + 2) | 0];
      const d = keys[(first + 3) | 0];
      const inLeft = +(b < a);
      const right = (+(c < a) & +(c < b)) | (+(d < a) & +(d < b));
      let child = (first + right + right + (inLeft ^ ((inLeft ^ +(d < c)) & right))) | 0;
      let childKey = keys[child];
      if (childKey > key) break;
      if (+(a > childKey) + +(b > childKey) + +(c > childKey) + +(d > childKey) < 3) {
        for (let other = child + 1; other < first + 4 && other < size; other++) {
          if (keys[other] === childKey && arrivals[other] < arrivals[child]) child = other;
        }
        // Equal keys may still differ, as 0 and -0 do.
        childKey = keys[child];
      }
      const childArrival = arrivals[child];
      if (childKey >= key && childArrival >= arrival) break;
      keys[hole] = childKey;
      arrivals[hole] = childArrival;
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    arrivals[hole] = arrival;
    items[hole] = item;
  }

  /** Copies the arrays of this heap into `target`, with no more room than the entries need. */
  private copy(target = new StableHeap<T>(this.sign)): StableHeap<T> {
    const { keys, arrivals, items, size } = this.raw();
    target.keys = trimmed(keys, size, PADDING);
    target.arrivals = trimmed(arrivals, size);
    target.items = trimmed(items, size);
    target.size = size;
    target.nextArrival = this.nextArrival;
    return target;
  }
}
