import { IndexedHeap } from "@heapworks/heap-core";
import { Link } from "./link.js";
import type { Waiter } from "./waiter.js";

const MOST_SPARE_LEVELS = 1024;

/** The waiters of one key, as a ring through this link. */
class Level extends Link {
  readonly id: number;

  constructor(id: number) {
    super();
    this.id = id;
  }
}

/** The levels that have waiters, in the order of their keys. */
class Levels {
  private readonly byKey: Map<number, Level> = new Map();
  private readonly byId: Level[] = [];
  /** Empty levels, which are used again. */
  private readonly spare: Level[] = [];
  private readonly heap: IndexedHeap = new IndexedHeap();

  first(): Level | undefined {
    return this.heap.size > 0 ? this.byId[this.heap.peek() as number] : undefined;
  }

  /** Returns the level of `key`, which it adds if need be. */
  of(key: number): Level {
    let level = this.byKey.get(key);
    if (level) return level;
    level = this.spare.pop() ?? new Level(this.byId.length);
    this.byId[level.id] = level;
    this.byKey.set(key, level);
    this.heap.push(level.id, key);
    return level;
  }

  remove(key: number, level: Level): void {
    this.byKey.delete(key);
    this.heap.remove(level.id);
    this.spare.push(level);
  }

  all(): Level[] {
    return [...this.byKey.values()];
  }

  /** Whether it is empty, and holds the memory of many levels. */
  get isSpent(): boolean {
    return this.heap.size === 0 && this.byId.length > MOST_SPARE_LEVELS;
  }
}

/**
 * Waiters by key, and in the order they came within a key. Only the distinct keys are in a heap, and 0 is not, so a job
 * with no priority costs O(1).
 */
export class PriorityLine {
  size = 0;
  /** How many of the waiters are of a counted kind. */
  counted = 0;
  private readonly plain: Link = new Link();
  private levels: Levels | undefined = undefined;

  /** Returns the first waiter of a line that is not empty. */
  first(): Waiter {
    const { plain } = this;
    const ranked = this.levels?.first()?.next as Waiter | undefined;
    return ranked && (ranked.key < 0 || plain.isAlone) ? ranked : (plain.next as Waiter);
  }

  push(waiter: Waiter): void {
    this.add(waiter, this.levelOf(waiter.key));
  }

  /** Puts a waiter before the others of its key. */
  unshift(waiter: Waiter): void {
    this.add(waiter, this.levelOf(waiter.key).next);
  }

  remove(waiter: Waiter): void {
    const { key, next } = waiter;
    waiter.unlink();
    this.size--;
    if (waiter.kind.isCounted) this.counted--;
    if (key === 0 || !next.isAlone) return;
    this.levels?.remove(key, next as Level);
    if (this.levels?.isSpent) this.levels = undefined;
  }

  /** Returns the waiters, in no particular order. */
  all(): Waiter[] {
    return [this.plain, ...(this.levels?.all() ?? [])].flatMap((level) => level.others() as Waiter[]);
  }

  private add(waiter: Waiter, next: Link): void {
    waiter.linkBefore(next);
    this.size++;
    if (waiter.kind.isCounted) this.counted++;
  }

  private levelOf(key: number): Link {
    if (key === 0) return this.plain;
    this.levels ??= new Levels();
    return this.levels.of(key);
  }
}
