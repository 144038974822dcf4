import { UnstableIdHeap } from "@heapworks/heap-core/internal";
import { type Link, linkBefore, Ring, unlink } from "./ring.js";
import type { Waiter } from "./waiter.js";

const MOST_SPARE_LEVELS = 1024;

/** The waiters of one key. */
class Level extends Ring<Waiter> {
  readonly id: number;

  constructor(id: number) {
    super();
    this.id = id;
  }
}

/** The levels that have waiters, in the order of their keys. An empty one is used again, with its id. */
class Levels {
  private readonly byKey: Map<number, Level> = new Map();
  private readonly byId: Level[] = [];
  private readonly heap: UnstableIdHeap = new UnstableIdHeap(1);

  /** Whether it is empty, and holds the memory of many levels. */
  get isSpent(): boolean {
    return this.heap.size === 0 && this.byId.length > MOST_SPARE_LEVELS;
  }

  first(): Level | undefined {
    return this.heap.size > 0 ? this.byId[this.heap.ids[0]] : undefined;
  }

  /** Returns the level of `key`, which it adds if need be. */
  of(key: number): Level {
    return this.byKey.get(key) ?? this.add(key);
  }

  remove(key: number, level: Level): void {
    this.byKey.delete(key);
    this.heap.remove(level.id);
  }

  all(): Level[] {
    return [...this.byKey.values()];
  }

  private add(key: number): Level {
    const { heap, byId } = this;
    if (heap.size === heap.ids.length) heap.grow(heap.size);
    const id = heap.ids[heap.size];
    if (id === byId.length) byId.push(new Level(id));
    heap.place(id, key);
    this.byKey.set(key, byId[id]);
    return byId[id];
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
  private readonly plain: Ring<Waiter> = new Ring();
  private levels: Levels | undefined = undefined;

  /** Returns the first waiter of a line that is not empty. */
  first(): Waiter {
    const { plain } = this;
    const ranked = this.levels?.first()?.next as Waiter | undefined;
    return ranked && (ranked.key < 0 || plain.isEmpty) ? ranked : (plain.next as Waiter);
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
    unlink(waiter);
    this.size--;
    if (waiter.kind.isCounted) this.counted--;
    if (key === 0 || next.next !== next) return;
    this.levels?.remove(key, next as Level);
    if (this.levels?.isSpent) this.levels = undefined;
  }

  /** Returns the waiters, in no particular order. */
  all(): Waiter[] {
    return [this.plain, ...(this.levels?.all() ?? [])].flatMap((level) => level.members());
  }

  private add(waiter: Waiter, next: Link): void {
    linkBefore(waiter, next);
    this.size++;
    if (waiter.kind.isCounted) this.counted++;
  }

  private levelOf(key: number): Link {
    if (key === 0) return this.plain;
    this.levels ??= new Levels();
    return this.levels.of(key);
  }
}
