import { CELLS, itemsWithRoom, newItems } from "@heapworks/heap-core/internal";

const LONGEST_CHUNK = 1024;

let blankChunk: undefined[] | undefined;

class Chunk<T> {
  readonly items: T[];
  next: Chunk<T> | undefined = undefined;

  constructor(items: T[]) {
    this.items = items;
  }
}

/** A first-in-first-out list in linked chunks, so that it never copies, and shrinks as it drains. It checks nothing. */
export class Fifo<T> {
  size = 0;
  private front: Chunk<T> = new Chunk(newItems());
  private back: Chunk<T> = this.front;
  /** The first item is at `head` in `front`, and the next goes at `tail` in `back`. */
  private head = 0;
  private tail = 0;

  push(item: T): void {
    if (this.tail === this.back.items.length) this.addChunk();
    this.back.items[this.tail++] = item;
    this.size++;
  }

  /** Returns the first item, or `undefined`. */
  peek(): T {
    return this.front.items[this.head];
  }

  /** Removes and returns the first item of a list that is not empty. */
  shift(): T {
    const { items } = this.front;
    const item = items[this.head];
    items[this.head++] = undefined as T;
    if (--this.size === 0) {
      this.head = 0;
      this.tail = 0;
    } else if (this.head === items.length) {
      this.front = this.front.next as Chunk<T>;
      this.head = 0;
    }
    return item;
  }

  /** Returns the first `count` items. */
  toArray(count: number = Infinity): T[] {
    const items = Array<T>(Math.min(count, this.size));
    let { front, head } = this;
    for (let index = 0; index < items.length; index++) {
      if (head === front.items.length) [front, head] = [front.next as Chunk<T>, 0];
      items[index] = front.items[head++];
    }
    return items;
  }

  private addChunk(): void {
    // A copy of a blank chunk is the quickest way to an array with no holes.
    blankChunk ??= itemsWithRoom([], LONGEST_CHUNK);
    this.back.next = new Chunk(blankChunk.slice(0, this.size + CELLS) as T[]);
    this.back = this.back.next;
    this.tail = 0;
  }
}
