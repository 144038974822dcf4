import { type Buckets, CHUNK } from "./buckets.js";

/** The longest run. With its scratch space it fits a core's own cache. */
export const LONGEST_RUN = 4096;

/** An entry that moves further than this in the insertion sort is in a crowded cell. */
const LONG_MOVE = 12;
/** How often a crowded cell is spread again. Sums that differ only by rounding need it once. */
const MOST_RETRIES = 2;

/**
 * Empties a bucket of `size` entries into cells 1 to `size` of a run, the least key last and ties oldest first.
 * Returns false, with the run in no order, if the keys are too bunched for that. O(size).
 */
export type RunSorter = (
  buckets: Buckets,
  bucket: number,
  size: number,
  runKeys: number[],
  runHandles: number[],
) => boolean;

/**
 * A counting sort over evenly spaced cells, which leaves little for an insertion sort to do. It is a closure that is
 * made once, because V8 then compiles the addresses and lengths of the scratch arrays into the loops.
 */
export function createRunSorter(): RunSorter {
  const keys = new Float64Array(LONGEST_RUN);
  const handles = new Int32Array(LONGEST_RUN);
  const cells = new Int32Array(LONGEST_RUN);
  const ends = new Int32Array(2 * LONGEST_RUN + 2);

  /** Sorts the first `size` entries of the scratch arrays into the run, after position `before`. */
  const sort = (runKeys: number[], runHandles: number[], before: number, size: number, retries: number): boolean => {
    let lowest = keys[0];
    let highest = lowest;
    for (let i = 1; i < size; i = (i + 1) | 0) {
      const key = keys[i];
      if (key < lowest) lowest = key;
      if (key > highest) highest = key;
    }
    const lastCell = 2 * size;
    // With no range, or an infinite one, `| 0` puts every key in cell 0.
    const scale = lastCell / (highest - lowest);
    ends.fill(0, 0, lastCell + 1);
    for (let i = 0; i < size; i = (i + 1) | 0) {
      const cell = ((highest - keys[i]) * scale) | 0;
      cells[i] = cell;
      ends[cell]++;
    }
    for (let cell = 0, end = before; cell <= lastCell; cell = (cell + 2) | 0) {
      const middle = (end + ends[cell]) | 0;
      end = (middle + ends[(cell + 1) | 0]) | 0;
      ends[cell] = middle;
      ends[(cell + 1) | 0] = end;
    }
    for (let i = size - 1; i >= 0; i = (i - 1) | 0) {
      const position = ends[cells[i]]--;
      runKeys[position] = keys[i];
      runHandles[position] = handles[i];
    }

    // What lies before the first entry is no lower than it, and so ends the inner loop.
    const last = before + size;
    for (let next = before + 2; next <= last; next = (next + 1) | 0) {
      const key = runKeys[next];
      if (runKeys[(next - 1) | 0] >= key) continue;
      const handle = runHandles[next];
      let position = next;
      do {
        runKeys[position] = runKeys[position - 1];
        runHandles[position] = runHandles[position - 1];
      } while (runKeys[--position - 1] < key);
      runKeys[position] = key;
      runHandles[position] = handle;
      if (next - position <= LONG_MOVE) continue;

      if (retries === 0) return false;
      const cell = ((highest - key) * scale) | 0;
      while (position > before + 1 && (((highest - runKeys[position - 1]) * scale) | 0) === cell) position--;
      while (next < last && (((highest - runKeys[next + 1]) * scale) | 0) === cell) next++;
      if (!sortAgain(runKeys, runHandles, position - 1, next - position + 1, retries - 1)) return false;
    }
    return true;
  };

  const sortAgain: typeof sort = (runKeys, runHandles, before, size, retries) => {
    for (let i = 0; i < size; i++) {
      keys[i] = runKeys[before + 1 + i];
      handles[i] = runHandles[before + 1 + i];
    }
    return sort(runKeys, runHandles, before, size, retries);
  };

  return (buckets, bucket, size, runKeys, runHandles) => {
    const { keys: poolKeys, handles: poolHandles } = buckets;
    for (let end = size; end > 0; ) {
      const start = (end - 1) & -CHUNK;
      const offset = buckets.takeChunk(bucket) - start;
      for (let i = start; i < end; i = (i + 1) | 0) {
        keys[i] = poolKeys[(offset + i) | 0];
        handles[i] = poolHandles[(offset + i) | 0];
      }
      end = start;
    }
    return sort(runKeys, runHandles, 0, size, MOST_RETRIES);
  };
}
