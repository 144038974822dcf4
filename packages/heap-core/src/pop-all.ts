// A heap lists its items by popping a copy of the same layout, so ties are listed in the order they would leave.

interface Poppable<T> {
  readonly size: number;
  pop(): T | undefined;
}

/** Pops `count` items, or all if there are fewer. */
export function popItems<T>(copy: Poppable<T>, count: number): T[] {
  return Array.from({ length: Math.min(count, copy.size) }, () => copy.pop() as T);
}

/** Pops every item, each with its priority. */
export function popEntries<T>(
  copy: Poppable<T> & { peekPriority(): number | undefined },
): IterableIterator<[T, number]> {
  return Array.from({ length: copy.size }, (): [T, number] => {
    const priority = copy.peekPriority() as number;
    return [copy.pop() as T, priority];
  }).values();
}
