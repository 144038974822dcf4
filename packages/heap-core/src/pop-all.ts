// A heap lists its items by popping a copy of the same layout, so ties are listed in the order they would leave.

interface Poppable<T> {
  readonly size: number;
  pop(): T | undefined;
}

/** Pops `count` items, or all if there are fewer. */
export function popItems<T>(copy: Poppable<T>, count: number): T[] {
  const items: T[] = [];
  while (items.length < count && copy.size > 0) items.push(copy.pop() as T);
  return items;
}

/** Pops every item, each with its priority. */
export function popEntries<T>(
  copy: Poppable<T> & { peekPriority(): number | undefined },
): IterableIterator<[T, number]> {
  const entries: [T, number][] = [];
  while (copy.size > 0) {
    const priority = copy.peekPriority() as number;
    entries.push([copy.pop() as T, priority]);
  }
  return entries.values();
}
