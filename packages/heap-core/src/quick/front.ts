import { flatSiftDown, flatSiftUp } from "../kernels/flat.js";
import { EntryList } from "./entry-list.js";

/** The most entries that the front takes from a bucket at once. With its scratch space it fits a core's own cache. */
export const RUN_SIZE = 2048;

/** Scratch space for `load`, which calls no code of the user's and so is never entered twice. */
let cellEnds: Int32Array | undefined;

/** The entries that leave next: a sorted run taken from a bucket, and a small heap of those that came later. */
export class Front<T> {
  /** Where the owner puts entries for `load`. */
  readonly incoming: EntryList<T> = new EntryList();
  /** Sorted with the least key last. */
  private readonly run: EntryList<T> = new EntryList();
  /** A heap as in `kernels/flat.ts`. */
  private readonly late: EntryList<T> = new EntryList();

  get isEmpty(): boolean {
    return this.run.size + this.late.size === 0;
  }

  /** Whether the heap has grown past what stays in cache. */
  get isCrowded(): boolean {
    return this.late.size >= 2 * RUN_SIZE;
  }

  members(): T[] {
    return this.run.items.slice(0, this.run.size).concat(this.late.items.slice(0, this.late.size));
  }

  copyTo(empty: Front<T>): void {
    this.run.copyTo(empty.run);
    this.late.copyTo(empty.late);
  }

  insert(item: T, key: number): void {
    const { late } = this;
    late.reserve(late.size + 1);
    late.keys[late.size] = key;
    flatSiftUp(late.keys, late.items, late.size++, item);
  }

  topKey(): number {
    return this.runIsFirst() ? this.run.keys[this.run.size - 1] : this.late.keys[0];
  }

  top(): T {
    return this.runIsFirst() ? this.run.items[this.run.size - 1] : this.late.items[0];
  }

  pop(): T {
    if (!this.runIsFirst()) return this.popLate();
    const { run } = this;
    const item = run.items[--run.size];
    run.items[run.size] = undefined as T;
    return item;
  }

  /** Removes every entry, and shows each to `visit`. */
  unload(visit?: (key: number, item: T) => void): void {
    for (const part of [this.run, this.late]) {
      for (let i = 0; i < part.size; i++) visit?.(part.keys[i], part.items[i]);
      part.keys.fill(Infinity, 0, part.size);
      part.clear();
    }
  }

  /**
   * Sorts the `incoming` entries into an empty front, and returns their highest key.
   * Spreading them over evenly spaced cells leaves little for an insertion sort to do, unless the keys are bunched.
   */
  load(): number {
    const { keys, items, size: count } = this.incoming;
    let lowest = Infinity;
    let highest = -Infinity;
    for (let i = 0; i < count; i++) {
      if (keys[i] < lowest) lowest = keys[i];
      if (keys[i] > highest) highest = keys[i];
    }
    // With no range, or an infinite one, `| 0` puts every key in cell 0.
    const scale = (2 * count) / (highest - lowest);
    cellEnds ??= new Int32Array(2 * RUN_SIZE + 1);
    const ends = cellEnds.fill(0, 0, 2 * count + 1);
    for (let i = 0; i < count; i++) ends[((highest - keys[i]) * scale) | 0]++;
    for (let cell = 0, end = 0; cell <= 2 * count; cell++) {
      end = (end + ends[cell]) | 0;
      ends[cell] = end;
    }

    this.run.reserve(count);
    const { keys: runKeys, items: runItems } = this.run;
    for (let i = 0; i < count; i++) {
      const key = keys[i];
      const position = --ends[((highest - key) * scale) | 0];
      runKeys[position] = key;
      runItems[position] = items[i];
    }
    this.incoming.clear();
    this.run.size = count;
    if (!finishSort(this.run, 8 * count)) this.heapRun();
    return highest;
  }

  private runIsFirst(): boolean {
    const { run, late } = this;
    return late.size === 0 || (run.size > 0 && run.keys[run.size - 1] <= late.keys[0]);
  }

  private popLate(): T {
    const { keys, items } = this.late;
    const size = --this.late.size;
    const top = items[0];
    keys[0] = keys[size];
    keys[size] = Infinity;
    flatSiftDown(keys, items, size, 0, items[size]);
    items[size] = undefined as T;
    return top;
  }

  private heapRun(): void {
    const { late } = this;
    this.run.copyTo(late);
    this.run.clear();
    for (let position = (late.size - 2) >> 2; position >= 0; position--) {
      flatSiftDown(late.keys, late.items, late.size, position, late.items[position]);
    }
  }
}

/** An insertion sort, least key last, that gives up and returns false after `budget` moves. */
function finishSort<T>({ keys, items, size }: EntryList<T>, budget: number): boolean {
  for (let next = 1; next < size; next++) {
    const key = keys[next];
    if (keys[next - 1] >= key) continue;
    const item = items[next];
    let position = next;
    do {
      keys[position] = keys[position - 1];
      items[position] = items[position - 1];
    } while (--position > 0 && keys[position - 1] < key);
    keys[position] = key;
    items[position] = item;
    budget -= next - position;
    if (budget < 0) return false;
  }
  return true;
}
