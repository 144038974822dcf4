// All that these tests know of the package's private members.

/** Where a `QuickHeap` keeps its entries, and how much room it has. */
export function layoutOf(heap) {
  const { count, ladder, flat } = heap;
  return {
    onLadder: count,
    ladder,
    hasLadder: !ladder.isBlank,
    ladderRoom: ladder.buckets.room,
    flatRoom: flat.items.length,
  };
}

/** Counts the times that a `QuickHeap` puts an entry into a bucket or into its front, and pops the front's heap. */
export function countWork(heap) {
  const work = { moves: 0, heapPops: 0 };
  const { buckets, front } = heap.ladder;
  for (const [part, method, counter, amountOf] of [
    [buckets, "append", "moves", () => 1],
    [front, "insert", "moves", () => 1],
    [front, "load", "moves", (_, bucket) => buckets.sizeOf(bucket)],
    [front, "popHeap", "heapPops", () => 1],
  ]) {
    const original = part[method].bind(part);
    part[method] = (...args) => {
      work[counter] += amountOf(...args);
      return original(...args);
    };
  }
  return work;
}

export const hasReturningKeys = (keyMap) => keyMap.returning !== undefined;
export const sizeOfMainMap = (keyMap) => keyMap.main.size;
