/** Whether `count` items are so few of `size` that they should be found without copying the heap. */
export function isFew(count: number, size: number): boolean {
  return 100 * count < size;
}

/** Pops that are only rehearsed: it notes which entry, named by its real position, would be at each position. */
export class Rehearsal {
  private readonly moved = new Map<number, number>();

  at(position: number): number {
    return this.moved.get(position) ?? position;
  }

  put(position: number, entry: number): void {
    this.moved.set(position, entry);
  }
}

/**
 * Returns the positions of the first few entries of a heap, in the order they would leave, ties included. The sifts of
 * four-way heaps stop at an equal child, and those of binary ones, which run bottom-up, pass it. O(count arity log n).
 */
export function leadingPositions(
  count: number,
  size: number,
  arity: 2 | 4,
  precedes: (a: number, b: number) => boolean,
): number[] {
  const heap = new Rehearsal();
  const leading: number[] = [];
  while (leading.length < count && size > 0) {
    if (leading.push(heap.at(0)) === count) break;
    const sinking = heap.at(--size);
    let hole = 0;
    for (let first = 1; first < size; first = arity * hole + 1) {
      let child = first;
      let least = heap.at(first);
      for (let other = first + 1; other < first + arity && other < size; other++) {
        const entry = heap.at(other);
        if (!precedes(entry, least)) continue;
        child = other;
        least = entry;
      }
      if (arity === 2 ? precedes(sinking, least) : !precedes(least, sinking)) break;
      heap.put(hole, least);
      hole = child;
    }
    heap.put(hole, sinking);
  }
  return leading;
}
