import { Ticket } from "./ticket.js";

/** The tickets of one key, as a ring through this one. */
class Level extends Ticket {
  position = 0;
}

/**
 * Tickets by key, and in the order they came within a key. Only the distinct keys are in a heap, and 0 is not, so a job
 * with no priority costs O(1). The heap is a plain binary one: those of `heap-core` would add a quarter to the bundle.
 */
export class PriorityLine {
  size = 0;
  readonly #plain: Level = new Level(0);
  /** The other levels that have tickets. No key is less than its parent's. */
  readonly #heap: Level[] = [];
  #byKey: Map<number, Level> | undefined;

  /** Returns the first ticket of a line that is not empty. */
  first(): Ticket {
    const plain = this.#plain;
    const heap = this.#heap;
    return (heap.length > 0 && (heap[0].key < 0 || plain.next === plain) ? heap[0] : plain).next;
  }

  push(ticket: Ticket): void {
    ticket.linkBefore(this.#levelOf(ticket.key));
    this.size++;
  }

  /** Puts a ticket before the others of its key. */
  unshift(ticket: Ticket): void {
    ticket.linkBefore(this.#levelOf(ticket.key).next);
    this.size++;
  }

  remove(ticket: Ticket): void {
    const { key, next } = ticket;
    ticket.unlink();
    this.size--;
    if (key === 0 || next.next !== next) return;
    this.#byKey?.delete(key);
    const last = this.#heap.pop() as Level;
    if (last !== next) this.#sift(last, (next as Level).position);
  }

  /** Returns the tickets, in no particular order. */
  all(): Ticket[] {
    return [this.#plain, ...this.#heap].flatMap((level) => level.others());
  }

  #levelOf(key: number): Level {
    if (key === 0) return this.#plain;
    this.#byKey ??= new Map();
    let level = this.#byKey.get(key);
    if (!level) {
      level = new Level(key);
      this.#byKey.set(key, level);
      this.#sift(level, this.#heap.push(level) - 1);
    }
    return level;
  }

  /** Puts `level` into `hole`, or above or below it. */
  #sift(level: Level, hole: number): void {
    const heap = this.#heap;
    const moveFrom = (position: number): void => {
      heap[hole] = heap[position];
      heap[hole].position = hole;
      hole = position;
    };
    while (hole > 0 && level.key < heap[(hole - 1) >> 1].key) moveFrom((hole - 1) >> 1);
    for (let child = 2 * hole + 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && heap[child + 1].key < heap[child].key) child++;
      if (level.key < heap[child].key) break;
      moveFrom(child);
    }
    heap[hole] = level;
    level.position = hole;
  }
}
